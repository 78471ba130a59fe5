import { validate } from '@rholab/core';
import type { Candidate, Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { frameFor, frameRefusal } from './frames';
import { dop853 } from './methods/embedded-pairs';
import { expm } from './methods/expm';
import { faber } from './methods/faber';
import { ladderOf, subspaceRefusal } from './subspace/ladder';

/** Below this many seconds, speed does not matter, and the exact method is taken. */
const QUICK = 2e-3;
/** A rotating frame is taken if it is forecast to be this many times as fast. */
const FRAME_GAIN = 2;
/** From this many seconds on, it pays to look for a subspace. */
const SUBSPACE_FROM = 0.02;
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
    !given.subspace &&
    frameRefusal(system, ROTATING) === null &&
    frameFor(system, ROTATING) !== undefined &&
    seconds(best) > Math.max(QUICK, FRAME_GAIN * seconds(best, ROTATING));
  const confines =
    best.id === faber.id &&
    given.subspace === undefined &&
    subspaceRefusal(system, given) === null &&
    seconds(faber) >= SUBSPACE_FROM &&
    ladderOf(system, seconds(faber)).length > 1;
  const refinement = rotates
    ? { reason: `${reason}; a rotating frame allows longer steps`, options: ROTATING }
    : confines && {
        reason: `${reason}; levels that the state never reaches are left out`,
        options: { subspace: true },
      };
  return [
    { method: best.id, reason, ...refinement },
    ...[faber, dop853, expm].map(({ id }) => ({
      method: id,
      reason: 'it takes the given options and fits the limits',
    })),
  ];
}
