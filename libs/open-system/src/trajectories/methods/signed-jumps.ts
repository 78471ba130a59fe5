// Jumps of pairs of wave functions, whose trace may be negative, for Redfield equations that have no
// Lindblad form. sampling/signed-jumps.ts follows one pair.
import { positiveNumber } from '@rholab/core';
import type { Context, Method, Moments } from '@rholab/core';
import { expm, maxAbs, multiply, TAYLOR_VECTORS, valuesAt } from '@rholab/numerics';
import type { Matrix, SparseMatrix } from '@rholab/numerics';
import * as z from 'zod';
import { masterEquation, TIGHTEN } from '../../master/declare';
import type { OpenSystem } from '../../model/system';
import { withoutRounding } from '../baths';
import { KONDOV_2003 } from '../citations';
import { ketWorkload } from '../cost';
import {
  ENSEMBLE_OPTIONS,
  ensembleMemory,
  ensembleRefusal,
  TIGHTEN_ENSEMBLE,
  WaveEnsemble,
} from '../declare';
import type { EnsembleOptions } from '../declare';
import { dividing, followSignedJumps, signedJumpSampler } from '../sampling/signed-jumps';
import type { SignedSetup } from '../sampling/signed-jumps';
import type { TrajectorySetup } from '../sampling/trajectory';
import type { Unraveling } from '../unraveling';

type Options = EnsembleOptions & { rates: 'norm' | 'trace'; step?: number };

const STEPS_PER_PERIOD = 20;
const MOST_HALVINGS = 16;
/** e^(A·step) is kept for this many lengths of step, up to this dimension. */
const CACHED_STEPS = 4;
const CACHED_DIMENSION = 1024;
const LARGEST_SHARE = 0.1;
/** With a larger standard error of the trace, the noise has swamped the result. */
const LARGEST_NOISE = 0.2;

export const signedJumps: Method<OpenSystem, Options> = {
  id: 'signed-jumps',
  title: 'Signed jumps',
  description:
    'Averages pairs of wave functions that may count negatively, and so unravels the full Redfield equation. Its variance grows with time.',
  version: 1,
  citations: [KONDOV_2003],
  options: z.strictObject({
    ...ENSEMBLE_OPTIONS,
    rates: z
      .enum(['norm', 'trace'])
      .default('norm')
      .describe(
        'Whether a jump keeps the norms of the pair, or the size of its trace, which gives heavy tails.',
      ),
    step: positiveNumber
      .optional()
      .describe(
        'The longest time for which the jump rates stay frozen. By default it follows the rates and the main Bohr frequency.',
      ),
  }),
  tighten: { ...TIGHTEN_ENSEMBLE, step: TIGHTEN.step },
  onRequest: true,
  tasks: [signedJumpSampler.name],
  equation: masterEquation,
  memory: (system, options) => ensembleMemory(system, options, 2 * TAYLOR_VECTORS + 12),
  refusal: (system, options) =>
    system.parameters.countJumps
      ? 'its jumps are no physical events, so countJumps needs the method jumps.'
      : ensembleRefusal(system, options),
  seconds(system, { trajectories, targetStderr, step }) {
    const { product, angle } = ketWorkload(system);
    const steps = system.times.length + (step ? system.duration / step : angle / 2);
    return (targetStderr ? Math.min(trajectories, 1000) : trajectories) * 12 * product * steps;
  },
  solve(system, options, context) {
    const ensemble = new WaveEnsemble(system, options, context);
    const { columns, unraveling } = ensemble;
    const trace = columns.addTrace();
    const steps = bohrFrequencies(system, unraveling).map(
      (frequency) => options.step ?? (2 * Math.PI) / (STEPS_PER_PERIOD * frequency),
    );
    const halvings = options.step ? 0 : MOST_HALVINGS;
    const setup: SignedSetup = {
      ...ensemble.setup,
      rates: options.rates,
      steps,
      halvings,
      exponentials: exponentialsFor(ensemble.setup, steps[0], halvings),
      negative: columns.reserve(1),
    };
    const { moments, ...solution } = ensemble.solve(signedJumpSampler, followSignedJumps, setup);
    if (options.rates === 'trace' && system.operators.baths.length > 0 && !options.secular) {
      context.warn({
        code: 'heavy-tails',
        message:
          'With rates: trace, rare trajectories carry much weight, and the standard errors may be far too small. Check with rates: norm.',
      });
    }
    const last = system.times.length - 1;
    const watched = [trace, ...columns.observables.map(({ column }) => column)].map(
      (first) => first + last,
    );
    const statistics = {
      ...solution.statistics,
      negativeShare: moments.mean[setup.negative],
      ...(last >= 0 && moments.count > 1 && judgeWeights(moments, watched, context)),
    };
    return { ...solution, statistics };
  },
};

/** The statistics of the last trace, and of the heaviest trajectory in the `watched` columns, which start with it. */
function judgeWeights(
  moments: Moments,
  watched: readonly number[],
  context: Context,
): Record<string, number> {
  const [meanTrace, traceStderr] = [moments.mean[watched[0]], moments.stderr(watched[0])];
  // A column that varies by less than a hundredth of the trace does, or by rounding, has no tail that matters.
  const spread = watched.filter(
    (column) => moments.stderr(column) > Math.max(1e-9, 0.01 * traceStderr),
  );
  const largestShare = maxAbs(spread.map((column) => moments.largestShare(column)));
  if (largestShare > LARGEST_SHARE) {
    context.warn({
      code: 'heavy-tails',
      message: `One trajectory holds ${Math.round(100 * largestShare)}% of a variance at the last time, so the standard errors are uncertain. Run more trajectories, or stop earlier.`,
    });
  }
  if (traceStderr > LARGEST_NOISE) {
    context.warn({
      code: 'not-converged',
      message: `The standard error of the trace has grown to ${traceStderr.toPrecision(2)}, and the variance keeps growing with time. Stop earlier, run far more trajectories, or use a propagator.`,
    });
  }
  if (Math.abs(meanTrace - 1) > 4 * traceStderr + 1e-6) {
    context.warn({
      code: 'trace',
      message: `The mean trace ends at ${meanTrace.toPrecision(4)} ± ${traceStderr.toPrecision(2)} instead of 1, so the ensemble misses important trajectories. Run more, shorten the step, or stop earlier.`,
    });
  }
  return { meanTrace, traceStderr, largestShare };
}

/** How fast the couplings C turn under H, by ‖[H, C]‖/‖C‖, in each piece of the schedule. */
function bohrFrequencies(
  { operators }: OpenSystem,
  { hamiltonian, schedule }: Unraveling,
): Float64Array {
  const norm = ({ re, im }: SparseMatrix): number =>
    Math.sqrt(re.reduce((sum, value, k) => sum + value * value + im[k] * im[k], 0));
  const couplings = [
    ...operators.jumps.flatMap((jump) => jump.terms.map(({ matrix }) => matrix)),
    ...operators.baths.map(({ coupling }) => coupling),
  ];
  const under = (h: SparseMatrix): number =>
    maxAbs(couplings.map((c) => norm(h.times(c).plus(c.times(h), -1)) / norm(c) || 0));
  const { edges, functions } = schedule;
  const frequencies = new Float64Array(edges.length - 1).fill(under(hamiltonian.constant));
  const values = new Float64Array(functions);
  for (const { shape, matrix } of hamiltonian.driven) {
    const frequency = under(matrix);
    for (let piece = 0; piece < frequencies.length; piece++) {
      const ends = [edges[piece], edges[piece + 1]].map(
        (time) => valuesAt(schedule, time, values, piece)[shape],
      );
      frequencies[piece] += frequency * maxAbs(ends);
    }
  }
  return frequencies;
}

/** For the steps between the last two stops, where one dense product is cheaper than a series. */
function exponentialsFor(
  { drift, layout }: TrajectorySetup,
  longest: number,
  halvings: number,
): SignedSetup['exponentials'] {
  const { stops, dimension } = layout;
  const span = stops[stops.length - 1] - (stops[stops.length - 2] ?? 0);
  const isDense = dimension * dimension <= 8 * drift.constant.entries + 256;
  if (drift.driven.length > 0 || dimension > CACHED_DIMENSION || !isDense || span === 0) return [];
  const steps = [dividing(span, longest)];
  while (steps.length < Math.min(CACHED_STEPS, halvings + 1)) steps.unshift(steps[0] / 2);
  let power: Matrix | undefined;
  return steps.map((step) => {
    power = power ? multiply(power, power) : expm(drift.constant.toDense().scaled(step));
    return { step, matrix: withoutRounding(power) };
  });
}
