// What the methods that average wave functions share: options, refusals, and the ensemble itself.
import { BLOCKS, numeric, TIGHTEN_TRAJECTORIES, TRAJECTORY_OPTIONS } from '@rholab/core';
import type { Context, Dataset, GpuSupport, Moments, Solution } from '@rholab/core';
import { ketSampler } from '@rholab/gpu';
import type { KetStepper } from '@rholab/gpu';
import type { Sampler } from '@rholab/numerics';
import * as z from 'zod';
import { TIGHTEN } from '../master/declare';
import { Redfield, REDFIELD_OPTIONS } from '../master/redfield/redfield';
import type { State } from '../model/state';
import type { OpenSystem } from '../model/system';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { countUpTo, joinOutputs } from '../outputs/outputs';
import { Columns } from './columns';
import { ketMemory, measureRefusal } from './cost';
import { mixtureOf } from './mixture';
import { checkRecordNames, keptTrajectories, readHistogram, RECORD_OPTIONS } from './records';
import { roundingError } from './rounding';
import type { Follow, TrajectorySetup } from './sampling/trajectory';
import { driftOf, unravel, unravelingRefusal } from './unraveling';
import type { Unraveling } from './unraveling';

export const ENSEMBLE_OPTIONS = {
  ...TRAJECTORY_OPTIONS,
  tolerance: numeric(z.number().min(1e-15).max(0.01))
    .default(1e-6)
    .describe('The error allowed in one step between jumps, as a share of the norm of ψ.'),
  ...RECORD_OPTIONS,
  ...REDFIELD_OPTIONS,
};
export type EnsembleOptions = z.output<z.ZodObject<typeof ENSEMBLE_OPTIONS>> & {
  memoryLimit?: number;
};

export const TIGHTEN_ENSEMBLE = { ...TIGHTEN_TRAJECTORIES, tolerance: TIGHTEN.tolerance };

/** With fewer jumps than this in a channel, the spread of the trajectories says little. */
const FEW_JUMPS = 10;
/** The jumps in all before a target counts as met. */
const ENOUGH_JUMPS = 30;

export function ensembleMemory(system: OpenSystem, options: EnsembleOptions, kets: number): number {
  const observables = Object.keys(system.parameters.observables ?? {}).length;
  const kept = Math.min(options.keepTrajectories, options.trajectories);
  return ketMemory(system, kets) + 64 * kept * observables * system.times.length;
}

export function ensembleRefusal(system: OpenSystem, options: EnsembleOptions): string | null {
  const refusal =
    unravelingRefusal(system, options) ?? measureRefusal(system, BLOCKS + 16, options.memoryLimit);
  if (refusal) return refusal;
  checkRecordNames(system, options);
  readHistogram(system, options);
  return null;
}

/** What a method declares if it has a `KetStepper`. */
export const ENSEMBLE_ON_GPU: GpuSupport<OpenSystem, EnsembleOptions> = {
  refusal: ({ parameters }) => (parameters.wigner ? 'it gives no Wigner function.' : null),
  tolerance: (_, { tolerance }) => tolerance,
};

/** An ensemble of wave functions for one problem. */
export class WaveEnsemble {
  readonly columns: Columns;
  readonly unraveling: Unraveling;
  readonly setup: TrajectorySetup;
  /** What each channel is called in a message. */
  private readonly channels: string[];

  constructor(
    private readonly system: OpenSystem,
    private readonly options: EnsembleOptions,
    private readonly context: Context,
  ) {
    const { operators, parameters, times } = system;
    const { jumps, baths, initial } = operators;
    for (const warning of Redfield.of(system, options)?.warnings() ?? []) context.warn(warning);
    const columns = (this.columns = new Columns(system));
    const { stack, schedule } = (this.unraveling = unravel(system, options, options.tolerance));
    this.channels = [...jumps.map((_, k) => `jump ${k}`), ...baths.map((_, k) => `bath ${k}`)];
    const counted = parameters.countJumps ? jumps.length : 0;
    const histogram = readHistogram(system, options);
    const tallies = {
      error: columns.reserve(1),
      fired: columns.reserve(this.channels.length),
      counts: {
        column: columns.reserve(counted * times.length),
        channels: counted,
        times: times.length,
      },
      histogram: histogram && {
        column: columns.reserve(histogram.edges.length - 1),
        of: columns.observables[histogram.observable].column + histogram.time,
        edges: histogram.edges,
      },
    };
    this.setup = {
      drift: driftOf(this.unraveling),
      stack,
      schedule,
      initial: mixtureOf(initial as State),
      layout: columns.layout,
      tallies,
      tolerance: options.tolerance,
    };
  }

  /** `setup` extends this one's. `start` is what the sampler does, and `stepper` does it on a GPU. */
  solve<Setup>(
    sampler: Sampler<Setup>,
    start: (setup: Setup) => Follow,
    setup: Setup,
    stepper?: KetStepper,
  ): Solution & { moments: Moments } {
    const { system, options, context, columns } = this;
    const { tallies, stack } = this.setup;
    const { moments, statistics, device, ...means } = context.average({
      sampler,
      setup,
      width: columns.width,
      count: options.trajectories,
      targetStderr: options.targetStderr,
      summarise: (moments) => this.summarise(moments),
      onDevice:
        stepper &&
        (() =>
          ketSampler({
            problem: this.setup,
            stepper,
            seed: context.seed,
            width: columns.width,
            count: options.trajectories,
          })),
      ...(system.operators.formulas.length > 0 && {
        derived: { columns: columns.formulaColumns, evaluate: (row) => columns.formulas(row) },
      }),
      isRepresentative: (moments) =>
        stack.partners.length === 0 || this.fired(moments).reduce((a, b) => a + b) >= ENOUGH_JUMPS,
    });
    this.warnOfRareJumps(moments);
    this.warnOfBins(moments);
    const kept = Math.min(options.keepTrajectories, moments.count);
    const rounding = device
      ? roundingError(device.firstRows, start(setup), columns, tallies.error, context)
      : 0;
    const stateError = moments.mean[tallies.error] + rounding;
    const { errors, ...dataset } = joinOutputs([
      lowestEigenvalues(system),
      { ...means, errors: columns.finish(moments.mean, stateError, context) },
      keptTrajectories(system, columns, kept, context.seed, () => start(setup)),
    ]);
    return {
      ...dataset,
      moments,
      errorEstimate: Math.max(0, ...Object.values(errors)),
      statistics: {
        ...statistics,
        jumps: this.fired(moments),
        errorEstimates: errors,
        ...(device && { gpu: { ...device.statistics, sampleDeviation: rounding } }),
      },
    };
  }

  summarise(moments: Moments): Dataset {
    const { counts, histogram } = this.setup.tallies;
    const { coords, data }: Dataset = { coords: { ...this.columns.coords }, data: {} };
    for (const { name, dims, column, length, complex } of this.columns.fields)
      data[name] = moments.variable(dims, column, length, complex);
    if (counts.channels > 0) {
      coords.channel = { values: countUpTo(counts.channels) };
      data.jumpCount = moments.variable(
        ['channel', 't'],
        counts.column,
        counts.channels * counts.times,
      );
    }
    if (histogram) {
      const { column, edges } = histogram;
      coords.bin = { values: edges.subarray(1).map((edge, k) => (edges[k] + edge) / 2) };
      data.histogram = moments.variable(['bin'], column, edges.length - 1);
    }
    return { coords, data };
  }

  /** How often each channel has fired, in all trajectories together. */
  private fired({ mean, count }: Moments): number[] {
    return this.channels.map((_, k) => Math.round(count * mean[this.setup.tallies.fired + k]));
  }

  private warnOfRareJumps(moments: Moments): void {
    const { stack } = this.setup;
    const active = new Set(stack.channels);
    const rare = this.fired(moments).flatMap((count, k) =>
      active.has(k) && count < FEW_JUMPS ? [`${this.channels[k]} fired ${count} times`] : [],
    );
    if (rare.length > 0) {
      this.context.warn({
        code: 'few-jumps',
        message: `In ${moments.count} trajectories, ${rare.slice(0, 4).join(', ')}${rare.length > 4 ? `, and ${rare.length - 4} more channels as rarely` : ''}. The standard errors miss most of what so rare a jump does. Run more trajectories if it matters.`,
      });
    }
  }

  warnOfBins(moments: Moments): void {
    const { tallies } = this.setup;
    if (!tallies.histogram) return;
    const { column, edges, of } = tallies.histogram;
    const inside = moments.mean.subarray(column, column + edges.length - 1).reduce((a, b) => a + b);
    const outside = Math.round(moments.count * (1 - inside));
    if (outside === 0) return;
    this.context.warn({
      code: 'outside-bins',
      message: `${outside} of ${moments.count} trajectories fall outside the histogram's bins. Their values run from ${moments.least[of].toPrecision(3)} to ${moments.most[of].toPrecision(3)}.`,
    });
  }
}
