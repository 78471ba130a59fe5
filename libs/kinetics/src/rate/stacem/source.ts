// The short flux that `stacem` continues: the user's, or that of a path sum.
import type { Context } from '@rholab/core';
import { maxAbs, NumericalError } from '@rholab/numerics';
import { dvrPimc, sampledFindings } from '../dvr/dvr-pimc';
import type { SamplingOptions } from '../dvr/dvr-pimc';
import { dvrQuapi, PATHS_PER_SECOND, summedFindings, totalPaths } from '../dvr/dvr-quapi';
import type { QuadratureOptions } from '../dvr/dvr-quapi';
import { Reaction } from '../model/reaction';
import type { Estimate, Findings } from '../outputs';
import type { Window } from './continuation';

/** A sum that takes no longer than this is preferred even to quicker sampling. */
const AFFORDABLE_SECONDS = 30;

export type SourceOptions = Omit<QuadratureOptions & SamplingOptions, 'refine'> & {
  source?: 'dvr-quapi' | 'dvr-pimc';
  dataTime?: number;
  dataPoints: number;
  noise: number;
};

export interface ShortFlux {
  readonly window: Window;
  /** The relative error of the data that no error bar of theirs shows. */
  readonly bias: number;
  readonly partitions: Findings;
  readonly statistics: Record<string, unknown>;
}

const known = new WeakMap<Reaction, Map<string, Reaction>>();

/** The same problem at the times of the data, and its options. Each is built once, since it keeps its levels. */
export function shortProblem(
  reaction: Reaction,
  options: SourceOptions,
): [Reaction, QuadratureOptions & SamplingOptions] {
  const times = {
    to: options.dataTime ?? reaction.units.hbar / reaction.kT,
    points: options.dataPoints,
  };
  const key = Object.values(times).join();
  const byTimes = known.get(reaction) ?? new Map<string, Reaction>();
  const short = byTimes.get(key) ?? new Reaction({ ...reaction.parameters, times });
  known.set(reaction, byTimes.set(key, short));
  return [short, { ...options, refine: 1 }];
}

export function sourceOf(
  reaction: Reaction,
  options: SourceOptions,
): typeof dvrQuapi | typeof dvrPimc {
  if (options.source) return options.source === 'dvr-quapi' ? dvrQuapi : dvrPimc;
  const problem = shortProblem(reaction, options);
  const seconds = Math.max(AFFORDABLE_SECONDS, dvrPimc.seconds(...problem));
  return totalPaths(...problem) <= Math.min(options.maxPaths, seconds * PATHS_PER_SECOND)
    ? dvrQuapi
    : dvrPimc;
}

export function shortFlux(reaction: Reaction, options: SourceOptions, context: Context): ShortFlux {
  const { system } = reaction;
  if (system.kind === 'data') {
    const { t, value, stderr = value.map(() => options.noise * value[0]) } = system;
    return { window: { t, value, stderr }, bias: 0, partitions: {}, statistics: {} };
  }
  const source = sourceOf(reaction, options);
  const problem = shortProblem(reaction, options);
  const { findings, statistics } = (source === dvrQuapi ? summedFindings : sampledFindings)(
    ...problem,
    {
      ...context,
      // The data are not integrated here. Times that are too coarse show in the spectrum.
      warn: (warning) => warning.code !== 'coarse-times' && context.warn(warning),
    },
  );
  const { flux, runningRate, ...partitions } = findings;
  const { values, errors, stderr } = flux as Estimate;
  if (!(values[0] > 0))
    throw new NumericalError(
      'The flux at t = 0 is not positive, so there is nothing to continue. Check that the reactants are coupled to the products, and raise states or samples.',
    );
  const { refine: _, ...budget } = statistics.errorBudget as Record<string, number>;
  const integralError = Object.values(budget).reduce((sum, each) => sum + each);
  return {
    window: {
      t: problem[0].times,
      value: values,
      stderr: values.map((_, k) => Math.max(options.noise * values[0], stderr?.[k] ?? 0)),
    },
    bias: Math.max(errors[0] / values[0], integralError / maxAbs(runningRate?.values ?? [])),
    partitions,
    statistics: { ...statistics, source: source.id },
  };
}
