import type { Method, Model } from '@rholab/core';
import { maxAbs, MEBIBYTE } from '@rholab/numerics';
import * as z from 'zod';
import { GUPTA_2021 } from '../citations';
import { MHZ } from '../model/constants';
import { anisotropyOf } from '../model/scales';
import { GMRES_OPTIONS, gmresSolver, RATIONAL_OPTIONS, rationalSolver } from '../solvers/options';
import { isPointwise } from '../solvers/solver';
import type { Solver } from '../solvers/solver';
import { converge } from '../truncation/converge';
import { loadsOf, sharedParts, sharedRefusal } from '../truncation/declare';
import type { Algorithm, Load, OptionsOf } from '../truncation/declare';
import { TRUNCATION_OPTIONS } from '../truncation/options';
import { EldorExperiment } from './experiment';
import { eldorSchema, EldorSystem } from './system';
import type { EldorParameters } from './system';

export const eldor2d: Model<EldorSystem, EldorParameters> = {
  id: 'eldor-2d',
  title: 'Two-dimensional ELDOR',
  description:
    'The signal of three ideal pulses on a tumbling radical, over two times or two frequencies, for each mixing time. Its cross peaks show rotation, spin exchange, nuclear relaxation and exchange between sites.',
  equations: {
    'The signal of three pulses, on either pathway': String.raw`S(t_1, T, t_2) = v^\dagger\, e^{-\mathcal L_\mp t_2}\, \Pi^\dagger\, e^{-\mathcal L_0 T}\, \Pi\, e^{-\mathcal L_+ t_1}\, v`,
    'The stochastic Liouville operator': String.raw`\mathcal L = \Gamma + i[H(\Omega), \cdot\,], \qquad \Gamma \sqrt{P} = 0, \qquad P \propto e^{-u(\Omega)}`,
    'The spin Hamiltonian at an orientation': String.raw`\hbar H(\Omega) = \mu_B\, \mathbf B \cdot g(\Omega) \cdot \mathbf S + \sum_n \big( \mathbf S \cdot A_n(\Omega) \cdot \mathbf I_n - g_n \mu_N B\, I_{nz} \big)`,
  },
  parameters: eldorSchema,
  build: (parameters) => new EldorSystem(parameters),
  check: (system) => system.warnings(),
  candidates: () => [
    { method: 'rational-arnoldi', reason: 'it propagates a few vectors, whatever the grids' },
  ],
};

/** The dimension of a usual Krylov space, and the shifts of a usual average over a Gaussian. */
const USUAL = { krylov: 40, shifts: 100 };

function secondsOf(
  { acquisition, size: values }: EldorSystem,
  { species, size, entries, limits }: Load,
  kind: Solver['kind'],
): number {
  const { axes, mixingTimes, inTime } = acquisition;
  const [site] = species.sites;
  const shifts = site.relaxation.spread > 0 && !inTime ? USUAL.shifts : 1;
  if (kind === 'dense')
    return 2e-7 * size * size * size * mixingTimes.length + 1e-9 * size * values * shifts;
  const longest = maxAbs(mixingTimes);
  const stiffness = Math.max(...site.diffusion) * limits[0] * limits[0];
  const terms =
    50 + longest * anisotropyOf(site, species.field) + 5 * Math.sqrt(longest * stiffness);
  const vector = (1e-9 * entries + 1e-8 * size) * (40 + 12 * limits[0] + 2 * terms);
  if (kind === 'rational') return USUAL.krylov * (vector + 2e-9 * values * shifts) + 0.02;
  return 2 * shifts * vector * Math.max(axes[0].length, axes[1].length);
}

function eldorMethod<Shape extends z.ZodRawShape>(
  algorithm: Algorithm<EldorSystem, Shape>,
): Method<EldorSystem, OptionsOf<Shape>> {
  return {
    ...sharedParts(algorithm),
    options: z.strictObject({ ...TRUNCATION_OPTIONS, ...algorithm.options }),
    memory(system, options) {
      const solver = algorithm.solver(options, system);
      const [first, second] = system.acquisition.axes;
      const vectors = isPointwise(solver) ? first.length + second.length : 0;
      const loads = loadsOf(system, options, solver);
      return (
        (120 + 16 * loads.length) * system.size +
        Math.max(...loads.map(({ bytes, size }) => 3 * bytes + 150 * size * vectors))
      );
    },
    refusal(system, options) {
      const solver = algorithm.solver(options, system);
      if (isPointwise(solver) && system.acquisition.inTime)
        return 'it solves at frequencies, and the grids are times.';
      return sharedRefusal(system, options, solver, () => 'populations');
    },
    seconds(system, options) {
      const solver = algorithm.solver(options, system);
      return loadsOf(system, options, solver).reduce(
        (sum, load) =>
          sum +
          load.solved * secondsOf(system, load, solver.kind) +
          load.scouted * secondsOf(system, load, 'rational'),
        0,
      );
    },
    solve(system, options, context) {
      const solver = algorithm.solver(options, system);
      const experiments = system.species.map(
        (species) =>
          new EldorExperiment(
            system,
            species,
            solver,
            options.tolerance,
            options.memoryLimit * MEBIBYTE,
          ),
      );
      const { parts, details, errorEstimate, statistics } = converge(
        experiments,
        solver,
        options,
        context,
      );
      const shifts = details?.shifts && {
        shifts: details.shifts.map((shift) => -shift / MHZ),
        residuals: details.residuals,
      };
      return {
        ...system.dataset(parts[0]),
        errorEstimate,
        statistics: { ...statistics, ...shifts },
      };
    },
  };
}

export const ELDOR_METHODS = [
  eldorMethod({
    id: 'rational-arnoldi',
    title: 'Rational Arnoldi',
    description:
      'Solves at a few shifts, each where the residual is largest, and takes only those solutions through the mixing time.',
    version: 2,
    citations: [GUPTA_2021],
    options: RATIONAL_OPTIONS,
    solver: rationalSolver,
  }),
  eldorMethod({
    id: 'gmres-sweep',
    title: 'GMRES at each frequency',
    description:
      'Solves at every frequency by restarted GMRES, and takes every solution through the mixing time.',
    version: 2,
    citations: [GUPTA_2021],
    options: GMRES_OPTIONS,
    solver: gmresSolver,
  }),
  eldorMethod({
    id: 'dense-resolvent',
    title: 'Dense resolvent',
    description:
      'Solves and exponentiates the whole matrices. It is the baseline, for up to 3,000 states of the populations.',
    version: 1,
    citations: [GUPTA_2021],
    options: {},
    solver: () => ({ kind: 'dense' }),
  }),
];
