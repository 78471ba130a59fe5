// Three spin pairs in three dimensions: npx tsx test/bench/mri.ts [COUNT…]
import { timeProblem } from './measure';

const pair = (shift, j, x) => ({
  spins: [{ shift: -shift }, { shift }],
  couplings: [[0, 1, j]],
  concentration: `exp(-((x - (${x}))^2 + y^2 + z^2)/0.012^2)`,
  diffusion: 2.6e-9,
});
const tilted = [0.001, 0.0005, -0.0003];
const parameters = {
  field: 3,
  sample: { size: [0.15, 0.15, 0.15] },
  species: [pair(1, 30, -0.03), pair(2, 20, 0), pair(3, 10, 0.03)],
  sequence: [
    { duration: 1e-4, gradient: tilted, rf: { amplitude: 2500 } },
    { acquire: 4, dwell: 5e-5 },
  ],
};

for (const count of process.argv.length > 2
  ? process.argv.slice(2).map(Number)
  : [24, 32, 48, 64]) {
  const options = { points: count, checkGrid: false };
  const problem = { model: 'spatial-nmr', parameters, method: 'mri-polyadic', options };
  const { result, seconds, bytes } = timeProblem(problem, 1);
  const { applications, dimension, openedNonzeros, unopenedNonzeros } = result.diagnostics;
  console.log(
    `${count}³: ${seconds.toPrecision(2)} s, ${Math.round(bytes / 2 ** 20)} MiB, ${((1e9 * seconds) / applications / count ** 3).toPrecision(3)} ns a product and point;`,
    `dimension ${dimension}, ${openedNonzeros} nonzeros opened, ${unopenedNonzeros} unopened`,
  );
}
