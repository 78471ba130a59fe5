import {
  ADAPTIVE_PATH_OPTIONS,
  FIXED_PATH_OPTIONS,
  InputError,
  pathCount,
  PathEnsemble,
  quote,
  readWiener,
  TIGHTEN_ADAPTIVE_PATHS,
  TIGHTEN_FIXED_PATHS,
  WIENER_NAMES,
  WILKIE_2005,
} from '@rholab/core';
import type { Context, Method, PathOptions, Solution } from '@rholab/core';
import { CapacityError, compile, Drive, Machine, MOST_STEPS } from '@rholab/numerics';
import type { Piece, Program, Real } from '@rholab/numerics';
import * as z from 'zod';
import { drivesOf } from './graph';
import { sdeSampler } from './sampler';
import type { SdeSystem } from './system';

/** A trajectory has at least this many steps, unless the options say otherwise. */
const LEAST_STEPS = 100;

const spanOf = ({ times }: SdeSystem): number => times[times.length - 1];
const fieldsOf = ({ drift, noise }: SdeSystem): Real[] => [
  ...drift,
  ...noise.map(({ value }) => value),
];

/** From the fastest rates of the drift and of the noise, at the initial state. */
function standardStep(system: SdeSystem, fields: Program): number {
  const { initial, noise } = system;
  const machine = new Machine(fields);
  const at = (state: Float64Array): Float64Array => {
    const registers = machine.run(0, state);
    return Float64Array.from(fields.outputs, (place) => registers[place]);
  };
  const base = at(initial);
  const slopes = new Float64Array(base.length);
  initial.forEach((value, k) => {
    const shift = 1e-3 * (Math.abs(value) || 1);
    at(initial.with(k, value + shift)).forEach((moved, j) => {
      if (Number.isFinite(moved - base[j])) slopes[j] += Math.abs(moved - base[j]) / shift;
    });
  });
  const rates = slopes.slice(0, initial.length).map((slope) => slope / 0.1);
  noise.forEach(({ variable }, k) => {
    const slope = slopes[initial.length + k];
    rates[variable] += (slope * slope) / 0.05;
  });
  return 1 / rates.reduce((a, b) => Math.max(a, b), LEAST_STEPS / spanOf(system));
}

function piecesOf(system: SdeSystem): Piece[] {
  const signals = drivesOf(fieldsOf(system));
  const drive = new Drive(
    signals,
    signals.map(() => 1),
  );
  const pieces: Piece[] = [];
  for (let time = 0; signals.length > 0 && time < spanOf(system);) {
    const { end, last, constant } = drive.reach(time, spanOf(system));
    if (pieces.push({ end: (time = end), constant, jumps: last < end }) > MOST_STEPS / 4)
      throw new CapacityError('The coefficients change too often. Shorten the times.');
  }
  return pieces;
}

function solve(system: SdeSystem, options: PathOptions, context: Context): Solution {
  const { variables, initial, noise, observables, times } = system;
  const names = [...observables.keys()];
  const fields = compile(fieldsOf(system), variables);
  const paths = new PathEnsemble(
    {
      sampler: sdeSampler,
      model: {
        initial,
        fields,
        targets: Int32Array.from(noise, ({ variable }) => variable),
        processes: Int32Array.from(noise, ({ process }) => process),
        observables: compile([...observables.values()], variables),
        names,
        times,
      },
      channels: system.processes,
      width: names.length * times.length,
      stops: times,
      step: options.step ?? (spanOf(system) > 0 ? standardStep(system, fields) : 1),
      pieces: piecesOf(system),
      kept: names,
      summarise: (moments) => ({
        coords: { t: { values: times } },
        data: Object.fromEntries(
          names.map((name, k) => [name, moments.variable(['t'], k * times.length, times.length)]),
        ),
      }),
    },
    options,
    context,
  );
  const { coords, data, errorEstimate, statistics } = paths.solve();
  return { coords, data, errorEstimate, statistics };
}

const SHARED = {
  version: 2,
  citations: [WILKIE_2005],
  tasks: [sdeSampler.name],
  equation: () => ({ name: 'stochastic differential equation', exact: true }),
  memory: ({ observables, times, initial }, options) =>
    200 * initial.length +
    observables.size *
      times.length *
      (400 + 32 * Math.min(options.keepTrajectories, pathCount(options))),
  refusal(system, options) {
    readWiener(options, system.processes, spanOf(system));
    const { observables } = system;
    const added = [...WIENER_NAMES, ...[...observables.keys()].map((n) => `${n}Trajectories`)];
    const clash = options.keepTrajectories > 0 && added.find((name) => observables.has(name));
    if (!clash) return null;
    throw new InputError(`This option reports ${quote(clash)}, a name that the problem uses too.`, {
      path: ['options', 'keepTrajectories'],
      hint: 'Choose another name in the problem.',
    });
  },
  seconds(system, options) {
    const steps =
      system.times.length + (options.step ? spanOf(system) / options.step : LEAST_STEPS);
    const stage = 3e-8 * fieldsOf(system).length;
    return pathCount(options) * steps * (options.pair ? 20 : 5) * stage;
  },
  solve,
} satisfies Partial<Method<SdeSystem, PathOptions>>;

export const sdeRk4: Method<SdeSystem, PathOptions> = {
  ...SHARED,
  id: 'sde-rk4',
  title: 'Stochastic Runge–Kutta, fixed steps',
  description:
    'Classical Runge–Kutta steps along the noise. Pathwise its order is 2 where the drift and the noises commute, and else 1 or ½.',
  options: z.strictObject(FIXED_PATH_OPTIONS),
  tighten: TIGHTEN_FIXED_PATHS,
};

export const sdeAdaptive: Method<SdeSystem, PathOptions> = {
  ...SHARED,
  id: 'sde-adaptive',
  title: 'Stochastic Runge–Kutta, adaptive steps',
  description:
    'An embedded pair on a Brownian tree: a rejected step is halved and keeps its noise. Its order is high only where the drift and the noises commute, so it measures the bias of its step.',
  options: z.strictObject(ADAPTIVE_PATH_OPTIONS),
  tighten: TIGHTEN_ADAPTIVE_PATHS,
};
