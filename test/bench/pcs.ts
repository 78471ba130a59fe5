// Pseudocontact shifts: npx tsx test/bench/pcs.ts [fit] [grids] [density] [threads]
import { toProblem } from '@rholab/core';
import { Random } from '@rholab/numerics';
import { solve } from '@rholab/registry';
import { timeProblem } from './measure';

const random = new Random(1, 0);
const cloud = (count, size) =>
  Array.from({ length: count }, () => [0, 1, 2].map(() => size * (random.uniform() - 0.5)));
const chi = { axial: -45, rhombic: -10, euler: [30, 50, 110] };
const forward = (sources, more) => ({ model: 'pcs', parameters: { chi, sources, ...more } });

function fitOf(sources, nuclei, noise, more = {}) {
  const { re } = solve(toProblem(forward(sources, { nuclei }))).data.pcs;
  const shifts = nuclei.map((position, k) => ({ position, pcs: re[k] + noise * random.normal() }));
  return { model: 'pcs-fit', parameters: { shifts, ...more } };
}

function time(title, problem, flags = ['--threads', '1']) {
  const { result, seconds, bytes } = timeProblem(problem, 1, flags);
  const error = result.diagnostics.errorEstimate.toPrecision(2);
  console.log(
    `${title}: ${seconds.toPrecision(2)} s, ${Math.round(bytes / 2 ** 20)} MiB, error estimate ${error}`,
  );
}

const point = fitOf([{ position: [18, 3, -2] }], cloud(100, 26), 0.03);
const prolate = [{ position: [0, 0, 0], sigma: [1, 1, 2] }];
const peaks = [
  [2, 0, 0],
  [0, 2, 0],
  [0, 0, 2],
].map((position) => ({ position, sigma: 1 }));
const density = fitOf(peaks, cloud(400, 10), 1, { chi, region: { center: [0, 0, 0], size: 10 } });

const PARTS = {
  fit() {
    time('point fit of 100 shifts, with no start', point);
    time('rank 2 fit of them', { ...point, options: { rank: 2 } });
  },
  grids() {
    const problem = forward(prolate, { nuclei: cloud(100, 12) });
    for (const method of ['pcs-exact', 'pcs-harmonic']) time(method, { ...problem, method });
    for (const method of ['pcs-fft', 'pcs-finite-difference'])
      time(`${method} on 96³`, { ...problem, method, options: { box: 48 } });
  },
  density() {
    time('11³ density from 400 shifts', { ...density, options: { regularization: 100 } });
    time('with its L-curve', density);
  },
  threads() {
    const field = forward(prolate, { field: { center: [0, 0, 0], size: 40 } });
    for (const flags of [['--threads', '1'], []]) {
      const on = flags.length > 0 ? 'one thread' : 'all threads';
      time(`41³ field, ${on}`, field, flags);
      time(`1,000 bootstrap fits, ${on}`, { ...point, options: { resamples: 1000 } }, flags);
    }
  },
};
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
  PARTS[part]();
