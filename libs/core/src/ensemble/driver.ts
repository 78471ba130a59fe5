// The one driver of every stochastic method. Sample k comes from the stream (seed, k), on any thread,
// and samples are added up in the order of k. So the state after n samples depends on nothing but
// n, and a run that goes on from a checkpoint gives the bits of one that never stopped.
import { MEBIBYTE, NumericalError, runTask } from '@rholab/numerics';
import type { Sampler } from '@rholab/numerics';
import type { Context } from '../declarations';
import type { Dataset, Variable } from '../result';
import { Checkpoints } from './checkpoint';
import type { Tally } from './checkpoint';
import { Moments } from './moments';

export interface Ensemble<Setup> {
  readonly sampler: Sampler<Setup>;
  /** All that a sample depends on, besides its stream. It must not depend on `count`. */
  readonly setup: Setup;
  /** The numbers in a sample's row. */
  readonly width: number;
  readonly count: number;
  readonly targetStderr?: number;
  /** The variables that are means of the samples. It is called often, and should be quick. */
  summarise(moments: Moments): Dataset;
  /** Variables that are functions of the means of the first `columns`. They get jackknife errors. */
  readonly derived?: {
    readonly columns: number;
    evaluate(means: Float64Array): Record<string, Variable>;
  };
  /** False while the standard errors cannot be trusted to meet a target, as when rare events are unseen. */
  isRepresentative?(moments: Moments): boolean;
  /** The share of the run's progress that it spans; all of it by default. */
  readonly progress?: readonly [from: number, to: number];
  /** True for one that only serves an estimate of error. It shows no partial results. */
  readonly auxiliary?: boolean;
  /** Draws the samples in place of `sampler`, in a run on a GPU. */
  onDevice?(): DeviceSampler;
}

/** Adds at most so many further samples to the moments, and meanwhile reports how many are done. */
export type DrawBatch = (
  moments: Moments,
  most: number,
  onShare: (drawn: number) => void,
) => Promise<void>;

export interface DeviceReport {
  /** The rows of the first few samples, to be held against f64. */
  readonly firstRows: readonly Float32Array[];
  readonly statistics: Record<string, number>;
}

/** Sets a device up, and lends `use` the means to draw batches on it. */
export type DeviceSampler = (
  device: GPUDevice,
  use: (draw: DrawBatch) => Promise<void>,
) => Promise<DeviceReport>;

export interface Average extends Dataset {
  readonly moments: Moments;
  readonly device?: DeviceReport;
  /** For the diagnostics. */
  readonly statistics: { samples: number; largestStderr: number | null; resumedFrom?: number };
}

/** An ensemble's result so far. */
export interface PartialResult extends Dataset {
  readonly samples: number;
  readonly largestStderr: number;
}

/** What the caller of a solve may ask of its ensembles. None of it changes the numbers. */
export interface EnsembleHost {
  /** A checkpoint to go on from: one of `onCheckpoint`, or a result's `checkpoint`. */
  readonly resume?: string;
  /** The least time between checkpoints; 10 by default. */
  readonly checkpointSeconds?: number;
  readonly onCheckpoint?: (checkpoint: string) => void;
  /** Called about twice a second. */
  readonly onPartial?: (partial: PartialResult) => void;
}

/** A target is first tested at this count, and then whenever the count has grown by a sixteenth. */
const FIRST_TEST = 100;
const PARTIAL_SECONDS = 0.5;
const CHECKPOINT_SECONDS = 10;
/** An ensemble with more numbers than this has no checkpoints. */
const CHECKPOINT_BYTES = 32 * MEBIBYTE;

const nextTest = (count: number): number => count + Math.ceil(count / 16);

export class EnsembleDriver {
  private readonly checkpoints: Checkpoints;
  private readonly save: () => void;

  constructor(
    owner: string,
    private readonly host: EnsembleHost,
    private readonly context: Omit<Context, 'average'>,
  ) {
    this.checkpoints = new Checkpoints(owner, host.resume);
    this.save = occasionally(host.checkpointSeconds ?? CHECKPOINT_SECONDS, () => {
      const text = host.onCheckpoint && this.checkpoints.text(CHECKPOINT_BYTES);
      if (text) host.onCheckpoint?.(text);
    });
  }

  /** What lets a later run extend this one. */
  finalCheckpoint(): string | undefined {
    return this.checkpoints.text(CHECKPOINT_BYTES);
  }

  average<Setup>(ensemble: Ensemble<Setup>): Average {
    const { sampler, setup, width, count, targetStderr: target, derived } = ensemble;
    const { context } = this;
    const moments = new Moments(width, derived?.columns);
    if (context.gpu && ensemble.onDevice) {
      const drawn = context.gpu.offload(() => {
        const sample = ensemble.onDevice!();
        return async (device) => ({
          moments,
          device: await sample(device, (draw) => this.drawBatches(ensemble, moments, draw)),
        });
      });
      return { ...this.conclude(ensemble, drawn.moments), device: drawn.device };
    }
    const tally: Tally = { moments, unmet: Infinity };
    const job = { seed: context.seed, setup };
    this.checkpoints.track(
      [sampler.name, job, width, derived?.columns],
      tally,
      (saved, unmet) => saved <= count && (target ?? 0) <= unmet,
    );
    const resumedFrom = moments.count;
    let test = FIRST_TEST;
    while (test < resumedFrom) test = nextTest(test);
    let expected = count;
    // A test is entered in the tally only by the next sample, so that a stopped run resumes as stopped.
    let unmet = tally.unmet;
    const isDone = (): boolean => {
      if (moments.count < test) return false;
      test = nextTest(test);
      const stderr = largestStderr(ensemble.summarise(moments));
      unmet = Math.min(unmet, Math.max(target ?? 0, stderr * (1 - 1e-12)));
      if (target === undefined) return false;
      expected = Math.min(
        count,
        Math.max(test, moments.count * (stderr / target) * (stderr / target)),
      );
      return stderr <= target && meets(ensemble, moments, target);
    };
    const show = this.partials(ensemble, moments);
    const [low, high] = ensemble.progress ?? [0, 1];
    if (!isDone()) {
      runTask(sampler, job, { from: resumedFrom, to: count, width }, (index, row) => {
        requireFinite(index, row);
        tally.unmet = unmet;
        moments.add(row);
        if (isDone()) return true;
        context.progress(
          low + (high - low) * ((index + 1 - resumedFrom) / (expected - resumedFrom)),
        );
        show();
        this.save();
        return false;
      });
    }
    return this.conclude(ensemble, moments, resumedFrom);
  }

  /** A target is tested after each batch. A GPU keeps no checkpoints. */
  private async drawBatches<Setup>(
    ensemble: Ensemble<Setup>,
    moments: Moments,
    draw: DrawBatch,
  ): Promise<void> {
    const { count, targetStderr: target, progress: [low, high] = [0, 1] } = ensemble;
    const show = this.partials(ensemble, moments);
    let wanted = target === undefined ? count : Math.min(count, FIRST_TEST);
    while (moments.count < count) {
      const first = moments.count;
      const whole = first === 0 ? count : wanted;
      await draw(moments, wanted - first, (drawn) =>
        this.context.progress(low + ((high - low) * (first + drawn)) / whole),
      );
      requireFinite(`One of the first ${moments.count} samples`, moments.mean);
      show();
      if (target === undefined || moments.count < Math.min(count, FIRST_TEST)) continue;
      if (meets(ensemble, moments, target)) return;
      const ratio = largestStderr(datasetOf(ensemble, moments)) / target;
      const needed = Math.ceil(moments.count * ratio * ratio);
      wanted = Math.min(count, Math.max(nextTest(moments.count), needed));
    }
  }

  private partials<Setup>(ensemble: Ensemble<Setup>, moments: Moments): () => void {
    const { host } = this;
    return occasionally(PARTIAL_SECONDS, () => {
      if (!host.onPartial || ensemble.auxiliary || moments.count < 2) return;
      const dataset = datasetOf(ensemble, moments);
      host.onPartial({ ...dataset, samples: moments.count, largestStderr: largestStderr(dataset) });
    });
  }

  private conclude<Setup>(ensemble: Ensemble<Setup>, moments: Moments, resumedFrom = 0): Average {
    const dataset = datasetOf(ensemble, moments);
    const stderr = moments.count > 1 ? largestStderr(dataset) : null;
    if (!ensemble.auxiliary) this.judge(moments.count, stderr, ensemble.targetStderr);
    const statistics = { samples: moments.count, largestStderr: stderr };
    return {
      ...dataset,
      moments,
      statistics: { ...statistics, ...(resumedFrom > 0 && { resumedFrom }) },
    };
  }

  private judge(count: number, stderr: number | null, target?: number): void {
    if (target === undefined || (stderr !== null && stderr <= target)) return;
    const needed = stderr && Number((count * (stderr / target) * (stderr / target)).toPrecision(2));
    this.context.warn({
      code: 'not-converged',
      message: stderr
        ? `After ${count} samples the largest standard error is ${stderr.toPrecision(2)}, above the target of ${target}. That needs about ${needed} samples.`
        : 'One sample has no standard error, so the target is not met.',
    });
  }
}

function meets<Setup>(ensemble: Ensemble<Setup>, moments: Moments, target: number): boolean {
  if (!(ensemble.isRepresentative?.(moments) ?? true)) return false;
  return largestStderr(datasetOf(ensemble, moments)) <= target;
}

function datasetOf<Setup>(ensemble: Ensemble<Setup>, moments: Moments): Dataset {
  const { coords, data } = ensemble.summarise(moments);
  const { derived } = ensemble;
  return {
    coords,
    data: { ...data, ...(derived && moments.jackknife((means) => derived.evaluate(means))) },
  };
}

/** Values that do not exist are left out. */
function largestStderr({ data }: Dataset): number {
  let largest = 0;
  for (const { stderr = [] } of Object.values(data)) {
    for (let k = 0; k < stderr.length; k++)
      if (stderr[k] > largest && stderr[k] < Infinity) largest = stderr[k];
  }
  return largest;
}

function requireFinite(sample: number | string, row: Float64Array): void {
  let sum = 0;
  for (let k = 0; k < row.length; k++) sum += row[k];
  if (Number.isFinite(sum)) return;
  throw new NumericalError(
    `${typeof sample === 'number' ? `Sample ${sample}` : sample} is not finite, so there is no mean. Shorten the step or the span of the times.`,
  );
}

/** Does the task at most once in `seconds`, and for at most a twentieth of the time. */
function occasionally(seconds: number, task: () => void): () => void {
  let due = performance.now() + 1000 * seconds;
  return () => {
    const now = performance.now();
    if (now < due) return;
    task();
    due = now + Math.max(1000 * seconds, 20 * (performance.now() - now));
  };
}
