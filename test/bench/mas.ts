// Lineshapes with jumps: npx tsx test/bench/mas.ts [threads] [length] [automatic] [sites]
import { timeProblem } from './measure';

const paper = (more = {}, fold = 2) => ({
  model: 'mas-exchange',
  parameters: {
    sites: [{ quadrupole: { cq: 2e5, eta: 0.1, angles: [0, 54.7356, 0] }, fold }],
    exchange: { kind: 'ring', rate: 100 },
    spinRate: 5000,
    times: { to: 1998, points: 1000 },
    frequencies: { from: -250000, to: 250000, points: 2001 },
    ...more,
  },
});
const FIXED = { method: 'mas-rk4', options: { step: 0.2, orientations: 1000, gammaAngles: 100 } };

function time(title, problem, flags = ['--threads', '1']) {
  const { result, seconds, bytes } = timeProblem(problem, 1, flags);
  const { errorEstimate, orientations, steps } = result.diagnostics;
  console.log(
    `${title}: ${seconds.toPrecision(2)} s, ${Math.round(bytes / 2 ** 20)} MiB, ${result.method}, ${orientations} orientations, ${steps} steps, error estimate ${errorEstimate.toPrecision(2)}`,
  );
}

const PARTS = {
  threads() {
    time('1,000 orientations, one thread', { ...paper(), ...FIXED });
    time('1,000 orientations, all threads', { ...paper(), ...FIXED }, []);
  },
  length() {
    time('4,000 points', { ...paper({ times: { to: 7998, points: 4000 } }), ...FIXED });
    time('no common grid', { ...paper({ spinRate: 5137.3 }), ...FIXED });
  },
  automatic() {
    for (const rate of [1e2, 1e5, 1e9])
      time(`auto at ${rate}/s`, paper({ exchange: { kind: 'ring', rate } }), []);
  },
  sites() {
    for (const fold of [3, 6]) time(`${fold} sites`, { ...paper({}, fold), ...FIXED });
  },
};
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
  PARTS[part]();
