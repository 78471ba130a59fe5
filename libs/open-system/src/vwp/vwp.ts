// Variational wave packets: ρ as a few weighted wave functions. equations.ts has their motion.
import { numeric, positiveInteger, positiveNumber } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { hermitianEigensystem, KetSpace, multiply } from '@rholab/numerics';
import type { Vector } from '@rholab/numerics';
import * as z from 'zod';
import { masterEquation } from '../master/declare';
import { Redfield, REDFIELD_OPTIONS } from '../master/redfield/redfield';
import { countingRefusal } from '../model/needs';
import type { State } from '../model/state';
import type { OpenSystem } from '../model/system';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { countUpTo, joinOutputs } from '../outputs/outputs';
import { GERDTS_1997 } from '../trajectories/citations';
import { Columns, variableIn } from '../trajectories/columns';
import { ketMemory, ketWorkload, measureRefusal } from '../trajectories/cost';
import { mixtureOf } from '../trajectories/mixture';
import { takenName } from '../trajectories/records';
import { Recorder } from '../trajectories/sampling/recorder';
import { unravel, unravelingRefusal } from '../trajectories/unraveling';
import { PacketEquations } from './equations';
import { PacketEvolution, STEP_SHARE } from './evolution';
import { STEP_VECTORS } from './stepper';

const DEFAULT_MAX_RANK = 64;
const TIGHTEST_TOLERANCE = 1e-11;
/** The thin matrices that one slope holds at once, roughly. */
const SLOPE_MATRICES = 16;

const options = z.strictObject({
  tolerance: numeric(z.number().min(TIGHTEST_TOLERANCE).max(0.1))
    .default(1e-4)
    .describe('The loss of trace aimed at. Each step is a hundred times as accurate.'),
  rank: positiveInteger
    .optional()
    .describe('Fixes the number of wave functions, which otherwise grows as needed.'),
  maxRank: positiveInteger
    .default(DEFAULT_MAX_RANK)
    .describe('The most wave functions that it may grow to.'),
  regularization: positiveNumber
    .default(1e-8)
    .describe('ε, where a weight s is inverted as s/(s² + ε²).'),
  ...REDFIELD_OPTIONS,
});
type Options = z.output<typeof options> & { memoryLimit?: number };

const mostFunctions = ({ space }: OpenSystem, { rank, maxRank }: Options): number =>
  Math.min(space.dimension, rank ?? maxRank);

export const vwp: Method<OpenSystem, Options> = {
  id: 'vwp',
  title: 'Variational wave packets',
  description:
    'Keeps ρ as a few weighted wave functions, and adds more as they are needed. It is deterministic, and suits large systems that stay nearly pure.',
  version: 1,
  citations: [GERDTS_1997],
  options,
  tighten: {
    tolerance: ({ tolerance }) => Number((tolerance / 10).toPrecision(12)),
    rank: ({ rank }, { dimension }) => (rank && rank < Number(dimension) ? rank + 1 : undefined),
    maxRank: ({ rank, maxRank }, found) =>
      !rank && found.rank === maxRank && maxRank < Number(found.dimension)
        ? 2 * maxRank
        : undefined,
    regularization: ({ regularization, tolerance }) =>
      regularization > tolerance / 1000 ? Number((regularization / 10).toPrecision(12)) : undefined,
  },
  onRequest: true,
  equation: masterEquation,
  memory: (system, given) =>
    ketMemory(system, (STEP_VECTORS + SLOPE_MATRICES) * mostFunctions(system, given)),
  refusal(system, given) {
    const { dimension } = system.space;
    if (given.rank && given.rank > dimension)
      return `the rank ${given.rank} is above the ${dimension} states of the space.`;
    const clash = takenName(system, ['naturalPopulations', 'packet']);
    if (clash) return `it reports "${clash}", a name that the problem uses too.`;
    return (
      countingRefusal(system.parameters) ??
      unravelingRefusal(system, given) ??
      measureRefusal(system, 3, given.memoryLimit)
    );
  },
  seconds(system, given) {
    const { product, angle } = ketWorkload(system);
    const { jumps, baths } = system.operators;
    const rank = given.rank ?? Math.min(8, mostFunctions(system, given));
    const products =
      (6 + 3 * jumps.length + 6 * baths.length) * system.space.dimension * rank * rank;
    return (
      7 * (100 + system.times.length + angle / 4) * (1e-4 + 4 * rank * product + 2e-9 * products)
    );
  },
  solve,
};

function solve(system: OpenSystem, given: Options, context: Context): Solution {
  const { tolerance, rank, regularization } = given;
  const { space, times, operators } = system;
  for (const warning of Redfield.of(system, given)?.warnings() ?? []) context.warn(warning);
  const columns = new Columns(system);
  const { stops, outputs } = columns.layout;
  const [span, maxRank] = [stops[stops.length - 1] || 1, mostFunctions(system, given)];
  const unraveling = unravel(system, given, STEP_SHARE * tolerance);
  const evolution = new PacketEvolution(
    new PacketEquations(unraveling, regularization),
    unraveling.schedule,
    mixtureOf(operators.initial as State),
    { tolerance, rank, maxRank, span },
  );
  const [recorder, kets] = [new Recorder(columns.layout), new KetSpace(space.dimension)];
  const vectors: Vector[] = [];
  const row = new Float64Array(columns.width);
  const populations: Float64Array[] = [];
  let traceLoss = 0;
  stops.forEach((time, stop) => {
    evolution.advance(time, (now) => context.progress(now / span));
    const { functions, weights } = evolution.packets;
    const { values, vectors: turn } = hermitianEigensystem(weights);
    const { re, im } = multiply(functions, turn);
    const dyads = Array.from(values, (weight, k) => {
      const ket = (vectors[k] ??= kets.vector());
      for (let level = 0; level < space.dimension; level++) {
        ket.values[2 * level] = re[level * values.length + k];
        ket.values[2 * level + 1] = im?.[level * values.length + k] ?? 0;
      }
      return { ket, bra: ket, weight };
    });
    recorder.record(stop, dyads, row);
    for (let index = outputs[stop]; index < outputs[stop + 1]; index++)
      populations.push(values.slice().reverse());
    traceLoss = 1 - weights.trace().re;
  });
  const { discardedWeight, otherError, steps } = evolution;
  const loss = Math.max(Math.abs(traceLoss), discardedWeight);
  if (evolution.rank === maxRank && maxRank < space.dimension && loss > tolerance) {
    context.warn({
      code: 'not-converged',
      message: `At the rank ${maxRank}, a weight of ${loss.toPrecision(2)} is lost, which is above the tolerance of ${tolerance}. Raise ${rank ? 'rank' : 'maxRank'}.`,
    });
  }
  const stateError = loss + otherError + evolution.rank * regularization;
  const natural = new Float64Array(times.length * evolution.rank);
  populations.forEach((values, index) =>
    values.forEach((value, k) => (natural[k * times.length + index] = value)),
  );
  const { errors, ...dataset } = joinOutputs([
    lowestEigenvalues(system),
    {
      coords: columns.coords,
      data: {
        ...Object.fromEntries(columns.fields.map((field) => [field.name, variableIn(row, field)])),
        ...columns.formulas(row),
      },
      errors: columns.finish(row, stateError, context),
    },
    times.length === 0
      ? {}
      : {
          coords: { packet: { values: countUpTo(evolution.rank) } },
          data: { naturalPopulations: { dims: ['packet', 't'], re: natural } },
          errors: { naturalPopulations: stateError },
        },
  ]);
  return {
    ...dataset,
    errorEstimate: Math.max(0, ...Object.values(errors)),
    statistics: {
      rank: evolution.rank,
      dimension: space.dimension,
      steps,
      traceLoss,
      discardedWeight,
      errorEstimates: errors,
    },
  };
}
