// The step and the memory of a run that is given none. They follow from the problem alone.
import { log, pow } from '@rholab/numerics';
import { stepsIn } from './influence';
import type { PathProblem } from './march';

/** The most that one step may turn the system, and the strongest influence of a step on itself. */
const ANGLE = 0.2;
const STRENGTH = 0.1;
const FEWEST_STEPS = 16;
/** How much longer a step may be, to fit between two outputs. */
const STRETCH = 1.15;
/** The error that such a step typically leaves. */
const STEP_ERROR = 2e-3;
/** The most entries of a dense tensor, and the most times its steps, that a run chooses by itself. */
export const DENSE_ENTRIES = 1.1e6;
const DENSE_WORK = 1e8;
/** The lags that judge a memory. */
const HORIZON = 128;

/** A step that resolves the system's motion and the baths' strength. */
export function resolvingStep(problem: PathProblem): number {
  const { duration } = problem.system;
  if (duration === 0) return 1;
  let step = Math.min(duration / FEWEST_STEPS, ANGLE / problem.motion.frequency());
  for (let turn = 0; turn < 200 && problem.influence.strength(step, 0) > STRENGTH; turn++)
    step *= 0.9;
  return fitted(problem, step);
}

/** A step near this one that divides the spacing of the outputs, or is a multiple of it. */
function fitted({ system: { times, duration } }: PathProblem, step: number): number {
  const spacing =
    (times.length > 1 && (times[times.length - 1] - times[0]) / (times.length - 1)) || duration;
  return step < spacing
    ? spacing / Math.ceil(spacing / (STRETCH * step))
    : spacing * stepsIn(step, spacing);
}

/** The lags that a run has, counting a last, shorter step. A memory of this many cuts nothing. */
export const wholeHistory = (duration: number, step: number): number =>
  Math.max(1, Math.ceil(duration / step - 1e-9) - 1);

/** The shortest memory that leaves out less influence than `negligible`, summed over the run. */
export function sufficientMemory(
  { influence, system }: PathProblem,
  step: number,
  negligible: number,
): number {
  const steps = wholeHistory(system.duration, step) + 1;
  return Math.max(
    1,
    influence.tails(step, steps).findIndex((tail) => tail * steps <= negligible),
  );
}

/** The longest memory that a dense tensor can afford. */
export function affordableMemory(
  { paths, system }: PathProblem,
  step: number,
  entries: number,
): number {
  const whole = wholeHistory(system.duration, step);
  const room = Math.min(entries, DENSE_WORK / whole) / paths.pairOf.length;
  const memory = paths.pairs.length > 1 ? 1 + Math.floor(log(room) / log(paths.pairs.length)) : 1;
  return Math.max(1, Math.min(whole, memory));
}

/** With few steps of memory, a longer step sees further back. This one balances the two errors. */
export function balancedStep(problem: PathProblem, memoryAt: (step: number) => number): number {
  const { influence, system, motion } = problem;
  const finest = resolvingStep(problem);
  if (system.duration === 0) return finest;
  const frequency = motion.frequency();
  let best = { step: finest, error: Infinity };
  for (let notch = 0; notch < 8; notch++) {
    const step = fitted(problem, finest * pow(1.3, notch));
    const memory = memoryAt(step);
    const steps = wholeHistory(system.duration, step);
    let [cut, total] = [0, 0];
    for (let lag = 0; lag <= Math.min(steps, HORIZON); lag++) {
      const strength = influence.strength(step, lag);
      total += strength;
      // A folded tail is wrong only as far as the system has moved within it.
      if (lag > memory) cut += strength * Math.min(1, frequency * (lag - memory) * step);
    }
    const error =
      STEP_ERROR * (step / finest) * (step / finest) + 0.3 * cut * Math.min(steps, 1 / total);
    if (error < best.error) best = { step, error };
  }
  return best.step;
}
