// The ensembles of a run, and their cost. With `multilevel`, the mean at the full depth is that at depth 1
// plus the mean difference that each further tier makes, and each of these gets about the same time.
import { MEBIBYTE } from '@rholab/numerics';
import type { HopsPlan } from './plan';
import type { Hierarchy } from './sampling/sampler';

/** How a method holds Ψ. A *level* is its depth, or its largest occupation. */
export interface Representation {
  readonly level: number;
  readonly isCompressed: boolean;
  /** What to change if the truncation is too coarse. */
  readonly advice: string;
  /** `finer` divides the threshold of a compression. */
  hierarchy(level: number, finer?: number): Hierarchy;
  bytes(level: number): number;
  /** For one step of one branch. */
  seconds(level: number): number;
}

export interface Variant {
  readonly level: number;
  readonly finer?: number;
  /** Into how many steps each is cut. */
  readonly split?: number;
}

/** The mean of `run`, or of its difference from `baseline` under the same noise. */
export interface Batch {
  readonly run: Variant;
  readonly baseline?: Variant;
  readonly count: number;
}

export interface Schedule {
  /** Their means add up to the result. */
  readonly levels: readonly Batch[];
  readonly stepCheck: Batch | null;
  /** Null also where the last level serves as the check. */
  readonly truncationCheck: Batch | null;
}

const LEAST_PER_LEVEL = 16;
/** A check takes about this share of the run's time, but has between so many samples. */
const CHECK = { share: 0.1, least: 4, most: 200 };
/** A deeper hierarchy that costs more than this many runs is checked by a shallower one. */
const COSTLIEST_CHECK = 8;

export function sampleSeconds(
  plan: HopsPlan,
  form: Representation,
  { run, baseline }: Omit<Batch, 'count'>,
): number {
  const { samples, modes } = plan.noiseSize;
  const noise = plan.equation.baths.length * (8e-8 * samples + 4e-9 * modes * plan.stepCount);
  const of = ({ level, finer, split = 1 }: Variant): number =>
    plan.stepCount * split * form.seconds(level) * (finer && form.isCompressed ? 1.5 : 1);
  return 2e-6 + plan.branches * (noise + of(run) + (baseline ? of(baseline) : 0));
}

export function scheduleOf(plan: HopsPlan, form: Representation): Schedule {
  const { trajectories, multilevel, targetStderr, checkError, memoryLimit } = plan.options;
  const { level } = form;
  const count = plan.isRandom ? trajectories : 1;
  const cost = (batch: Omit<Batch, 'count'>): number => sampleSeconds(plan, form, batch);
  const isLayered = multilevel && plan.isRandom && plan.modes > 0 && level > 1;
  const first = { run: { level: isLayered ? 1 : level }, count };
  const lasting = (
    seconds: number,
    least: number,
    most: number,
    batch: Omit<Batch, 'count'>,
  ): Batch => ({
    ...batch,
    count: Math.min(count, most, Math.max(least, Math.round(seconds / cost(batch)))),
  });
  const whole = count * cost(first);
  const levels = [
    first,
    ...Array.from({ length: isLayered ? level - 1 : 0 }, (_, k) =>
      lasting(targetStderr ? Infinity : whole, LEAST_PER_LEVEL, count, {
        run: { level: k + 2 },
        baseline: { level: k + 1 },
      }),
    ),
  ];
  if (!checkError) return { levels, stepCheck: null, truncationCheck: null };
  const check = (run: Variant, baseline: Variant): Batch =>
    lasting(CHECK.share * whole, CHECK.least, CHECK.most, { run, baseline });
  // Twice the steps are compressed twice as often.
  const stepCheck = check({ ...first.run, split: 2, finer: 2 }, first.run);
  if (plan.modes === 0) return { levels, stepCheck, truncationCheck: null };
  const { isCompressed } = form;
  if (isLayered && !isCompressed) return { levels, stepCheck, truncationCheck: null };
  const deeper = check({ level: level + 1, finer: 10 }, { level });
  const isAffordable =
    form.bytes(level) + form.bytes(level + 1) < 0.5 * memoryLimit * MEBIBYTE &&
    deeper.count * cost(deeper) < Math.max(1, COSTLIEST_CHECK * whole);
  const truncationCheck =
    isAffordable || isCompressed || level === 0 ? deeper : check({ level }, { level: level - 1 });
  return { levels, stepCheck, truncationCheck };
}

export const batchesOf = ({ levels, stepCheck, truncationCheck }: Schedule): Batch[] => [
  ...levels,
  ...[stepCheck, truncationCheck].filter((batch) => batch !== null),
];
