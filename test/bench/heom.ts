// `npx tsx test/bench/heom.ts [growth] [filter]` measures how the hierarchy's time and memory grow
// with its auxiliaries, and what a filter saves.
import { readFileSync } from 'node:fs';
import { Source } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { timeProblem } from './measure';

const wanted = (name) => process.argv.length === 2 || process.argv.includes(name);
const rounded = (value) => Number(value.toPrecision(3));

function timeExample(name, options) {
  const example = new Source(
    readFileSync(installedPath('examples', `${name}.yaml`), 'utf8'),
  ).read();
  const { result, seconds, bytes } = timeProblem({ ...example, method: 'heom', options }, 1);
  return { ...result.diagnostics, seconds, bytes };
}

/** Seven baths of two exponentials. The time includes the smaller runs of the error estimate. */
function growth() {
  const [least, ...runs] = [1, 4, 5, 6, 7].map((depth) =>
    timeExample('fmo', { decomposition: 'matsubara', terms: 1, depth }),
  );
  return runs.map(({ depth, auxiliaries, applications, seconds, bytes }) => ({
    depth,
    auxiliaries,
    applications,
    seconds: rounded(seconds),
    MB: Math.round(bytes / 1e6),
    'ns for each, applied once': rounded((1e9 * seconds) / auxiliaries / applications),
    'kB for each': rounded((bytes - least.bytes) / auxiliaries / 1e3),
  }));
}

function filtering() {
  return [0, 1e-7].map((filter) => {
    const run = timeExample('fast-cold-bath', {
      decomposition: 'matsubara',
      terms: 12,
      depth: 9,
      filter,
    });
    return {
      filter,
      stored: run.storedAuxiliaries ?? run.auxiliaries,
      surviving: run.survivingAuxiliaries ?? run.auxiliaries,
      seconds: rounded(run.seconds),
      MB: Math.round(run.bytes / 1e6),
    };
  });
}

if (wanted('growth')) console.table(growth());
if (wanted('filter')) console.table(filtering());
