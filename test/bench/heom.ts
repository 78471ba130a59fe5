// `npx tsx test/bench/heom.ts` measures how the hierarchy's time and memory grow with its
// auxiliaries, and what a filter saves. The times include the smaller runs of the error estimate.
import { loadCases, problemOf } from '../support/cases';
import { timeProblem } from './measure';

const fmo = loadCases('workloads').find(({ name }) => name === 'fmo');
const full = problemOf(fmo, fmo.runs[0]);
const problem = { ...full, parameters: { ...full.parameters, times: { to: 100, points: 11 } } };
const rounded = (value) => Number(value.toPrecision(3));

function time(depth, filter = 0) {
  const options = { ...problem.options, depth, filter };
  const { result, seconds, bytes } = timeProblem({ ...problem, options }, 1);
  return { ...result.diagnostics, population: result.data.p1.re, seconds, bytes };
}

const [least, ...runs] = [1, 4, 5, 6, 7].map((depth) => time(depth));
console.table(
  runs.map(({ depth, auxiliaries, applications, seconds, bytes }) => ({
    depth,
    auxiliaries,
    applications,
    seconds: rounded(seconds),
    MB: Math.round(bytes / 1e6),
    'ns for each, applied once': rounded((1e9 * seconds) / auxiliaries / applications),
    'kB for each': rounded((bytes - least.bytes) / auxiliaries / 1e3),
  })),
);

const whole = runs.at(-1);
console.table(
  [1e-5, 1e-6].map((filter) => {
    const { storedAuxiliaries, population, seconds, bytes } = time(whole.depth, filter);
    const changes = population.map((value, k) => Math.abs(value - whole.population[k]));
    return {
      filter,
      stored: storedAuxiliaries,
      seconds: rounded(seconds),
      MB: Math.round(bytes / 1e6),
      change: Math.max(...changes).toExponential(0),
    };
  }),
);
