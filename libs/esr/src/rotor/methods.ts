import { positiveNumber } from '@rholab/core';
import type { Method, Model } from '@rholab/core';
import * as z from 'zod';
import { MORO_1981, SCHNEIDER_1989 } from '../citations';
import { steps } from '../solvers/options';
import { MOST_DENSE } from '../solvers/solver';
import type { Solver } from '../solvers/solver';
import { autoOr, checkBasis, given, half, tenth, tolerance, whole } from '../truncation/options';
import { changeBetween, settle } from '../truncation/settle';
import type { Knob } from '../truncation/settle';
import { freeRotor } from './free';
import type { RotorBasis } from './kramers';
import { rotorSpectra } from './spectra';
import { rotorSchema, RotorSystem } from './system';
import type { RotorParameters } from './system';

export const planarRotor: Model<RotorSystem, RotorParameters> = {
  id: 'planar-rotor',
  title: 'Planar rotor',
  description:
    'Spectral densities of a rotor with inertia and friction in a periodic potential, from the Fokker–Planck equation in angle and velocity.',
  equations: {
    'The Fokker–Planck equation': String.raw`\partial_t P = -v\, \partial_\gamma P + w^2 u'(\gamma)\, \partial_v P + \beta\, \partial_v \big( v + w^2 \partial_v \big) P, \qquad w^2 = k_B T / I`,
    'A spectral density': String.raw`J_{fh}(\omega) = \int_0^\infty e^{-i\omega t}\, \langle \delta f(t)\, \delta h(0) \rangle\, dt`,
  },
  parameters: rotorSchema,
  build: (parameters) => new RotorSystem(parameters),
  check: () => [],
  exactSolutions: [freeRotor],
  candidates: () => [
    { method: 'cs-lanczos', reason: 'one recursion gives all frequencies' },
    { method: 'cs-cg', reason: 'it takes these options' },
  ],
};

const MOST = [2000, 300];
/** The search for a basis stops at this many states. */
const MOST_STATES = 30_000;

const SHARED = {
  tolerance,
  basis: autoOr(
    z.tuple([whole(2, MOST[0]), whole(1, MOST[1])]),
    '[Hermite functions, Fourier order]',
  ).describe(
    'The number of Hermite functions of the velocity, and the highest Fourier order of the angle.',
  ),
  checkBasis,
};
type Options = z.output<z.ZodObject<typeof SHARED>> & { steps?: number | 'auto'; shift?: number };

const sizeOf = ([levels, order]: RotorBasis): number => levels * (2 * order + 1);
const highestOrder = ({ parameters }: RotorSystem): number =>
  Math.max(1, ...parameters.potential.map(({ n }) => n));

function firstBasis(system: RotorSystem, { basis }: Options): RotorBasis {
  const { potential, friction, thermalFrequency } = system.parameters;
  const curvature = potential.reduce(
    (sum, { n, cos, sin }) => sum + n * n * (Math.abs(cos) + Math.abs(sin)),
    0,
  );
  const levels = 6 + Math.ceil(Math.min(100, (4 * thermalFrequency) / friction));
  return (
    given(basis) ?? [
      levels,
      Math.min(MOST[1], 4 + highestOrder(system) + Math.ceil(2 * Math.sqrt(curvature))),
    ]
  );
}

const knobsOf = (system: RotorSystem): Knob<RotorBasis>[] => [
  {
    name: 'Hermite functions',
    raise: ([levels, order]) => [levels + Math.max(4, 2 * Math.round(levels / 6)), order],
  },
  {
    name: 'Fourier order',
    raise: ([levels, order]) => [
      levels,
      order + Math.max(2, highestOrder(system), Math.ceil(order / 3)),
    ],
  },
];

const fractionTolerance = (options: Options): number => options.tolerance / 40;

function rotorMethod(
  declared: Pick<Method, 'id' | 'title' | 'description' | 'version' | 'citations'>,
  own: z.ZodRawShape,
  solverOf: (options: Options, system: RotorSystem) => Solver,
): Method<RotorSystem, Options> {
  const isDense = declared.id === 'dense-resolvent';
  return {
    ...declared,
    options: z.strictObject({ ...SHARED, ...own }),
    tighten: {
      tolerance: (options) => tenth(options.tolerance),
      basis: ({ basis }) => given(basis)?.map(half),
      ...('steps' in own && { steps: (options: Options) => half(options.steps!) }),
    },
    pin: (_, { basis }) => ({ basis, checkBasis: false }),
    equation: () => ({ name: 'Fokker–Planck equation', exact: true }),
    memory(system, options) {
      const size = sizeOf(firstBasis(system, options));
      const dense = isDense ? Math.min(size, MOST_DENSE) : 0;
      return (
        size * (300 + 300 * system.parameters.potential.length) +
        64 * dense * dense +
        400 * system.frequencies.length
      );
    },
    refusal(system, options) {
      const size = sizeOf(firstBasis(system, options));
      return isDense && size > MOST_DENSE
        ? `the basis has ${size} states, and the limit is ${MOST_DENSE}.`
        : null;
    },
    seconds(system, options) {
      const [size, points] = [sizeOf(firstBasis(system, options)), system.frequencies.length];
      return (
        system.correlations.length *
        (2e-4 * (size + points) + (isDense ? 2e-8 * size * size * (size + points) : 0))
      );
    },
    solve(system, options, context) {
      const solver = solverOf(options, system);
      const scout: Solver = { kind: 'lanczos', tolerance: fractionTolerance(options) };
      const first = firstBasis(system, options);
      let runs = 0;
      const found =
        options.basis === 'auto' || options.checkBasis
          ? settle(first, rotorSpectra(system, first, scout), {
              knobs: knobsOf(system),
              tolerance: options.basis === 'auto' ? 0.7 * options.tolerance : Infinity,
              evaluate(basis) {
                context.progress(++runs / (runs + 6));
                const fits =
                  options.basis !== 'auto' ||
                  (sizeOf(basis) <= MOST_STATES && basis.every((x, k) => x <= MOST[k]));
                return fits ? rotorSpectra(system, basis, scout) : null;
              },
            })
          : undefined;
      const basis = found?.setting ?? first;
      const isScout = solver.kind === 'lanczos' && !solver.steps;
      const outcome = found && isScout ? found.outcome : rotorSpectra(system, basis, solver);
      const { steps, dimension, applications } = outcome.tally;
      const own =
        found && given(options.steps ?? 'auto')
          ? changeBetween(found.outcome, outcome)
          : outcome.tally.error;
      const error = own + (found?.error ?? 0);
      if (!(error <= options.tolerance)) {
        const size = `The error is about ${error.toExponential(1)} of the peak, above the tolerance`;
        context.warn(
          found && found.error > own
            ? {
                code: 'basis-too-small',
                message: `${size}: the basis [${basis.join(', ')}] is too small, most of all in its ${found.worst}.`,
              }
            : { code: 'not-converged', message: `${size}: the recursion stopped early.` },
        );
      }
      const variables = system.correlations.map(({ name }, k) => {
        const [re, im] = [0, 1].map((offset) =>
          system.frequencies.map((_, j) => outcome.parts[k][2 * j + offset]),
        );
        return [name, { dims: ['omega'], re, im }] as const;
      });
      return {
        coords: { omega: { values: system.frequencies } },
        data: Object.fromEntries(variables),
        errorEstimate: found ? error * Math.max(...outcome.peaks) : null,
        statistics: {
          basis,
          dimension,
          ...(steps > 0 && { steps, applications }),
          ...(found && { basisError: found.error, relativeError: error }),
        },
      };
    },
  };
}

export const ROTOR_METHODS = [
  rotorMethod(
    {
      id: 'cs-lanczos',
      title: 'Complex symmetric Lanczos',
      description:
        'Reduces the operator to a tridiagonal matrix, whose continued fraction gives all frequencies at once.',
      version: 1,
      citations: [MORO_1981],
    },
    { steps },
    (options) => ({
      kind: 'lanczos',
      tolerance: fractionTolerance(options),
      steps: given(options.steps!),
    }),
  ),
  rotorMethod(
    {
      id: 'cs-cg',
      title: 'Complex symmetric conjugate gradients',
      description:
        'Builds the same tridiagonal matrix from one solve, whose residual shows when to stop.',
      version: 1,
      citations: [SCHNEIDER_1989],
    },
    {
      steps,
      shift: positiveNumber
        .optional()
        .describe('The damping at which it solves; the friction if left out.'),
    },
    (options, { parameters }) => ({
      kind: 'gradients',
      tolerance: fractionTolerance(options),
      steps: given(options.steps!),
      shift: options.shift ?? parameters.friction,
    }),
  ),
  rotorMethod(
    {
      id: 'dense-resolvent',
      title: 'Dense resolvent',
      description:
        'Reduces the whole operator to Hessenberg form, and solves directly at each frequency.',
      version: 1,
      citations: [MORO_1981],
    },
    {},
    () => ({ kind: 'dense' }),
  ),
];
