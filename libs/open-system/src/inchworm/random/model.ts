import { ensembleSize, positiveInteger, positiveNumber, register } from '@rholab/core';
import type { Context, Dataset, Method, Model, Solution } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { countUpTo } from '../../outputs/outputs';
import { CAI_2023 } from '../citations';
import { TIME_LIMIT } from '../options';
import {
  estimatorSampler,
  exactStates,
  FINE_ANGLE,
  resolvedRoute,
  rungeKutta,
  SCHEMES,
  uniformRoute,
} from './solvers';
import type { EstimatorSetup, Scheme } from './solvers';
import { RandomHamiltonian, randomSchema } from './system';
import type { RandomParameters } from './system';

/** The default step, in radians. */
const ANGLE = 0.05;
/** A standard error of the unit ket that spoils it, and an error of the steps that does. */
const [NOISY, COARSE] = [0.1, 0.05];
/** Beyond this rate·t, the square of e^(rate·t) nears overflow. */
const MOST_FACTORS = 300;

interface Options {
  readonly samples: number;
  readonly replicas: number;
  readonly timeLimit: number;
}

const coordsOf = ({ times, space }: RandomHamiltonian): Dataset['coords'] => ({
  t: { values: times },
  level: { values: countUpTo(space.dimension) },
});

const memory = ({ space, times }: RandomHamiltonian): number =>
  space.dimension * (500 * space.parts.length + 400 * times.length);

const exactError = ({ terms, duration }: RandomHamiltonian): number =>
  1e-10 * (1 + terms.norm * duration);

/** For so many draws and products in each replica, and the exact solution. */
function secondsOf(
  { terms, duration }: RandomHamiltonian,
  draws: number,
  products: number,
): number {
  const entries = terms.matrices.reduce((sum, { entries, rows }) => sum + entries + rows, 0);
  const fine = (4 * terms.norm * duration) / FINE_ANGLE;
  return (
    draws * (5e-8 + 3e-8 * terms.matrices.length) + (products + fine) * (1e-7 + 3e-9 * entries)
  );
}

const tooLong = (seconds: number, { timeLimit }: Options): string | null =>
  seconds <= timeLimit
    ? null
    : `it would take about ${seconds.toPrecision(2)} s on one core, and timeLimit is ${timeLimit} s. Lower samples, replicas or the last time, or raise timeLimit.`;

function average(
  system: RandomHamiltonian,
  { samples, replicas }: Options,
  setup: Pick<EstimatorSetup, 'rule' | 'reference'>,
  bias: number,
  context: Context,
): Solution {
  const { times, parameters, space } = system;
  const { length } = setup.reference;
  const { coords, data, statistics } = context.average({
    sampler: estimatorSampler,
    setup: { ...setup, parameters, samples },
    width: length + times.length,
    count: replicas,
    summarise: (moments) => ({
      coords: coordsOf(system),
      data: {
        state: moments.variable(['t', 'level'], 0, length / 2, true),
        meanSquareError: moments.variable(['t'], length, times.length),
      },
    }),
  });
  const first = data.state.stderr?.findIndex((stderr) => stderr > NOISY) ?? -1;
  if (first >= 0) {
    context.warn({
      code: 'sign-problem',
      message: `From t = ${Number(times[Math.floor(first / space.dimension)].toPrecision(3))} on, the result cannot be trusted: its standard error is above ${NOISY}. Raise samples, or stop earlier.`,
    });
  }
  // An exact solver has no mean square error, so all of that is numerical error too.
  const errorEstimate = Math.max(bias + exactError(system), maxAbs(data.meanSquareError.re));
  return { coords, data, errorEstimate, statistics: { ...statistics, bias } };
}

const COMMON = {
  version: 1,
  citations: [CAI_2023],
  tasks: [estimatorSampler.name],
  equation: () => ({ name: 'Schrödinger equation of the mean Hamiltonian', exact: true }),
  memory,
};

const sampling = (samples: string): z.ZodRawShape => ({
  samples: positiveInteger.default(100).describe(samples),
  replicas: ensembleSize(
    1000,
    'Independent whole solves, which give the means and their standard errors.',
  ),
  timeLimit: TIME_LIMIT,
});

const sampledRk: Method<RandomHamiltonian, Options & { scheme: Scheme; step?: number }> = {
  ...COMMON,
  id: 'sampled-rk',
  title: 'Runge–Kutta with a sampled Hamiltonian',
  description:
    'Each stage averages fresh draws of A. The mean square error is measured from the same steps on E[A].',
  options: z.strictObject({
    scheme: z
      .enum(['heun', 'euler', 'rk4'])
      .default('heun')
      .describe('The rule of the time steps.'),
    step: positiveNumber
      .optional()
      .describe('The time step. By default 0.05/‖A‖, and shorter where A changes.'),
    ...sampling('The draws that each stage averages.'),
  }),
  tighten: {
    step: (_, statistics) => Number(statistics.step) / 2 || undefined,
    samples: ({ samples }) => 4 * samples,
  },
  refusal: (system, options) => tooLong(sampledRk.seconds(system, options), options),
  seconds(system, { scheme, step = ANGLE / system.terms.norm, samples, replicas }) {
    const stages =
      replicas * SCHEMES[scheme].b.length * (system.duration / step + system.times.length);
    return secondsOf(system, samples * stages, stages);
  },
  solve(system, options, context) {
    const { scheme, step } = options;
    const route = step ? uniformRoute(system, step) : resolvedRoute(system, ANGLE);
    const reference = rungeKutta(system.terms, scheme, route, system.terms.mean);
    const bias = Math.SQRT2 * maxAbs(exactStates(system).map((value, k) => value - reference[k]));
    if (!(bias <= COARSE)) {
      context.warn({
        code: 'long-step',
        message: `Without any noise, these steps miss the state by ${bias.toPrecision(2)}. Shorten the step, or take scheme: rk4.`,
      });
    }
    const solution = average(
      system,
      options,
      { rule: { scheme, route }, reference },
      bias,
      context,
    );
    const legs = route.flat().filter(({ steps }) => steps > 0);
    const statistics = {
      ...solution.statistics,
      steps: legs.reduce((sum, { steps }) => sum + steps, 0),
      step: maxAbs(legs.map(({ from, to, steps }) => (to - from) / steps)),
    };
    return { ...solution, statistics };
  },
};

const rateOf = ({ terms }: RandomHamiltonian, { rate }: { rate?: number }): number =>
  rate ?? (terms.norm || 1);

const sampledDyson: Method<RandomHamiltonian, Options & { rate?: number }> = {
  ...COMMON,
  id: 'sampled-dyson',
  title: 'Dyson series with a Poisson number of factors',
  description: 'It has no step and no bias, but its variance grows exponentially with time.',
  options: z.strictObject({
    rate: positiveNumber
      .optional()
      .describe(
        'The mean number of factors in a unit of time. By default, the largest ‖A‖ among 512 draws.',
      ),
    ...sampling('The terms that one replica averages, at each time.'),
  }),
  tighten: { samples: ({ samples }) => 4 * samples },
  onRequest: true,
  refusal(system, options) {
    const factors = rateOf(system, options) * system.duration;
    if (factors > MOST_FACTORS)
      return `its terms would be of the size e^${factors.toPrecision(3)}. Use sampled-rk.`;
    return tooLong(sampledDyson.seconds(system, options), options);
  },
  seconds(system, options) {
    const factors = system.times.reduce((sum, time) => sum + 1 + rateOf(system, options) * time, 0);
    const draws = options.replicas * options.samples * factors;
    return secondsOf(system, draws, draws);
  },
  solve: (system, options, context) =>
    average(
      system,
      options,
      { rule: { rate: rateOf(system, options) }, reference: exactStates(system) },
      0,
      context,
    ),
};

function exactSolution(system: RandomHamiltonian): Solution {
  const states = exactStates(system);
  const [re, im] = [0, 1].map((part) => states.filter((_, k) => k % 2 === part));
  return {
    coords: coordsOf(system),
    data: {
      state: { dims: ['t', 'level'], re, im },
      meanSquareError: { dims: ['t'], re: new Float64Array(system.times.length) },
    },
    errorEstimate: exactError(system),
  };
}

const randomHamiltonian: Model<RandomHamiltonian, RandomParameters> = {
  id: 'random-hamiltonian',
  title: 'Randomly sampled Hamiltonian',
  description:
    'A ket under a Hamiltonian that is known only through random samples, as when its terms are drawn one at a time. It shows how sampling errors grow.',
  equations: {
    'Equation of motion': String.raw`\dot u = -i\, \mathbb{E}[A(t, X)]\, u`,
    'Mean square error': String.raw`e(t) = \mathbb{E}\, \lVert u(t) - u_\text{ref}(t) \rVert^2`,
  },
  parameters: randomSchema,
  build: (parameters) => new RandomHamiltonian(parameters),
  check: (system) => system.terms.warnings,
  candidates: () => [{ method: sampledRk.id, reason: 'its error grows the most slowly with time' }],
  exactSolutions: [
    {
      name: 'the evolution under the mean Hamiltonian',
      version: 1,
      memory,
      recognise: (system) => () => exactSolution(system),
    },
  ],
};

export const RANDOM_HAMILTONIAN = register(randomHamiltonian, [sampledRk, sampledDyson]);
