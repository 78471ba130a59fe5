// Radical pairs: npx tsx test/bench/cidep.ts [race] [protons] [threads]
import { toProblem } from '@rholab/core';
import { solve } from '@rholab/registry';
import { timeProblem } from './measure';

const liquid = (radicals, more) => ({
  model: 'radical-pair',
  parameters: {
    contact: 6,
    diffusion: 2e-6,
    radicals: radicals.map((couplings, k) => ({
      g: 2.0026 + 0.0019 * k,
      nuclei: couplings.map((hyperfine) => ({ hyperfine })),
    })),
    exchange: { j0: -2e10, decay: 1.4 },
    reaction: { singlet: 3e9 },
    initial: 'triplet',
    ...more,
  },
});

/** A mesh that ends at 10⁹ d. `fineness` divides the length of every element. */
function meshOf(fineness) {
  const [innerStep, growth] = [0.04 / fineness, 2 ** (1 / fineness)];
  const nodes = 2 + Math.ceil(Math.log((1e9 * (growth - 1)) / innerStep) / Math.log(growth));
  return { nodes, innerStep, growth };
}

/** The result, and the least CPU seconds of three runs. */
function timed(problem) {
  const runs = [0, 1, 2].map(() => {
    const before = process.cpuUsage();
    const result = solve(toProblem(problem));
    const { user, system } = process.cpuUsage(before);
    return { result, seconds: (user + system) / 1e6 };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

function time(title, problem, flags = ['--threads', '1']) {
  const { result, seconds } = timeProblem(problem, 1, flags);
  const error = result.diagnostics.errorEstimate.toPrecision(2);
  console.log(`${title}: ${seconds.toPrecision(2)} s, error estimate ${error}`);
}

const PARTS = {
  race() {
    const problem = liquid([[2.5], []], { field: 2 });
    const [elements, differences] = ['sle-finite-element', 'sle-finite-difference'];
    const options = { ...meshOf(12), degree: 4 };
    const exact = solve(toProblem({ ...problem, method: elements, options }));
    const errorOf = ({ data }) =>
      Math.max(
        ...Object.keys(data).map((name) => Math.abs(data[name].re[0] - exact.data[name].re[0])),
      );
    for (const [method, more] of [
      [differences, {}],
      ...[1, 2, 3].map((degree) => [elements, { degree }]),
    ]) {
      const targets = [1e-4, 1e-6, 1e-8];
      for (let fineness = 1; targets.length > 0 && fineness < 400; fineness *= Math.SQRT2) {
        const run = { ...problem, method, options: { ...meshOf(fineness), ...more } };
        const error = errorOf(solve(toProblem(run)));
        while (error < targets[0]) {
          const cost = `${run.options.nodes} nodes, ${(1e3 * timed(run).seconds).toFixed(0)} ms of CPU`;
          console.log(
            `${method} ${more.degree ?? ''} within ${targets.shift().toExponential()}: ${cost}`,
          );
        }
      }
    }
  },
  protons() {
    const couplings = Array.from({ length: 12 }, (_, k) => Math.sqrt(k + 2) / 3);
    const twelve = [couplings.slice(0, 6), couplings.slice(6)];
    const field = { from: 100, to: 1000, points: 50 };
    time('twelve protons at high field, 50 fields', liquid(twelve, { field, highField: true }));
    time('two protons at 1 mT', liquid([[2.5], [1]], { field: 1 }));
    time('three protons at 1 mT', liquid([[2.5, 0.6], [1]], { field: 1 }));
  },
  threads() {
    const curve = liquid([[2.5], []], { field: { to: 20, points: 100 } });
    time('one proton at 100 fields, one thread', curve);
    time('one proton at 100 fields, all threads', curve, []);
  },
};
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
  PARTS[part]();
