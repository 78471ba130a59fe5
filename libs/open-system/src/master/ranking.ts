import { validate } from '@rholab/core';
import type { Candidate, Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { frameRefusal } from './frames';
import { dop853 } from './methods/embedded-pairs';
import { expm } from './methods/expm';
import { faber } from './methods/faber';

/** Below this many seconds, speed does not matter, and the exact method is taken. */
const QUICK = 2e-3;
/** A rotating frame is taken if it is forecast to be this many times as fast. */
const FRAME_GAIN = 2;
const ROTATING = { frame: 'rotating' } as const;

/** The propagators in the order in which `auto` tries them, by their forecasts at default options. */
export function rankPropagators(system: OpenSystem, given: Record<string, unknown>): Candidate[] {
  const seconds = <Options>(method: Method<OpenSystem, Options>, options = {}): number =>
    method.seconds(system, validate(method.options, options, []) as Options);
  const [method, reason] = system.isDriven
    ? [dop853, 'the generator depends on time']
    : seconds(expm) <= Math.max(QUICK, seconds(faber))
      ? [expm, 'the generator is constant, and small enough to exponentiate once']
      : [faber, 'the generator is constant, and a series is cheaper than a dense exponential'];
  const best: Method<OpenSystem, never> = method;
  const rotates =
    best.id !== expm.id &&
    given.frame === undefined &&
    frameRefusal(system, ROTATING) === null &&
    seconds(best) > Math.max(QUICK, FRAME_GAIN * seconds(best, ROTATING));
  return [
    rotates
      ? {
          method: best.id,
          reason: `${reason}; a rotating frame allows longer steps`,
          options: ROTATING,
        }
      : { method: best.id, reason },
    ...[faber, dop853, expm].map(({ id }) => ({
      method: id,
      reason: 'it takes the given options and fits the limits',
    })),
  ];
}
