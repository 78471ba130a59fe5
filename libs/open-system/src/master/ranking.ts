import { validate } from '@rholab/core';
import type { Candidate, Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { dop853 } from './methods/embedded-pairs';
import { expm } from './methods/expm';
import { faber } from './methods/faber';

/** Below this many seconds, speed does not matter, and the exact method is taken. */
const QUICK = 2e-3;

/** The propagators in the order in which `auto` tries them, by their forecasts at default options. */
export function rankPropagators(system: OpenSystem): Candidate[] {
  const seconds = <Options>(method: Method<OpenSystem, Options>): number =>
    method.seconds(system, validate(method.options, {}, []) as Options);
  const sparse: Candidate = system.isDriven
    ? { method: dop853.id, reason: 'the generator depends on time' }
    : {
        method: faber.id,
        reason: 'the generator is constant, and a series is cheaper than a dense exponential',
      };
  const dense: Candidate = {
    method: expm.id,
    reason: 'the generator is constant, and small enough to exponentiate once',
  };
  const rest = [faber, dop853, expm].map(({ id }) => ({
    method: id,
    reason: 'it takes the given options and fits the limits',
  }));
  if (system.isDriven) return [sparse, ...rest];
  return [...(seconds(expm) <= Math.max(QUICK, seconds(faber)) ? [dense] : []), sparse, ...rest];
}
