// `npx tsx test/bench/gpu.ts [NAME…]` times each GPU kernel beside the CPU, on this machine's adapter,
// and sets its true error beside its estimate. A run's time includes the twin and the check in f64.
import { differenceAt } from '@rholab/core';
import { loadCases, problemOf } from '../support/cases';
import { measure, timeProblem } from './measure';

const [workloads, cases] = [loadCases('workloads'), loadCases('cases')];
function named(list, name, changes = {}) {
  const found = list.find((each) => each.name === name);
  return problemOf(found, { ...found.runs[0], ...changes });
}

const kerr = (levels, method, more = {}) => ({
  ...{ model: 'open-system', method },
  parameters: {
    space: [{ name: 'c', levels }],
    hamiltonian: `n(c)^2/${levels} + 2*(a(c) + dag(a(c)))`,
    jumps: ['0.3*a(c)'],
    initial: 'ket(0)',
    observables: { photons: 'n(c)' },
    times: { to: 1, points: 11 },
    ...more,
  },
});
const grid = { from: -6, to: 6, points: 401 };

const PROBLEMS = {
  jumps: named(workloads, 'jumps'),
  'qsd-rk4': { ...kerr(30, 'qsd-rk4'), options: { trajectories: 2000 } },
  rk4: { ...kerr(128, 'rk4'), options: { step: 0.002 } },
  faber: kerr(256, 'faber'),
  chebyshev: kerr(256, 'chebyshev'),
  heom: named(workloads, 'fmo', { options: { ...named(workloads, 'fmo').options, depth: 2 } }),
  expm: kerr(12, 'expm'),
  wigner: kerr(40, 'faber', { wigner: { part: 'c', x: grid, p: grid } }),
  powder: named(cases, 'esr/rigid-limit'),
};

const adapter = JSON.parse(measure(['devices', '--json']).stdout).at(-1);
if (adapter.backend !== 'gpu') throw new Error('No GPU adapter was found.');
console.log(
  `${adapter.name}${adapter.software ? ': software, so its times say nothing of a GPU' : ''}`,
);

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROBLEMS);
console.table(
  names.map((name) => {
    const [cpu, gpu] = ['cpu', 'gpu'].map((backend) =>
      timeProblem(PROBLEMS[name], 1, ['--backend', backend]),
    );
    let difference = 0;
    for (const [key, variable] of Object.entries(cpu.result.data)) {
      for (let k = 0; k < variable.re.length; k++)
        difference = Math.max(difference, differenceAt(variable, gpu.result.data[key], k));
    }
    return {
      name,
      'CPU, s': Number(cpu.seconds.toPrecision(2)),
      'GPU, s': Number(gpu.seconds.toPrecision(2)),
      'from f64': difference.toExponential(0),
      estimate: gpu.result.diagnostics.errorEstimate?.toExponential(0),
    };
  }),
);
