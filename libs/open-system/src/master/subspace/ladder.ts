// The subspaces that are worth trying for a problem, from the smallest up: the lowest eigenstates of H
// if there are baths, and else the lowest levels of each large part.
import * as z from 'zod';
import { pow } from '@rholab/numerics';
import type { Part } from '../../model/space';
import type { OpenSystem } from '../../model/system';
import type { RedfieldOptions } from '../redfield/redfield';

export const SUBSPACE_OPTIONS = {
  subspace: z
    .boolean()
    .optional()
    .describe(
      'True leaves out the high levels that the state never reaches. The error estimate covers that; where they are reached, all are kept.',
    ),
};

/** Each subspace has this share of the levels of the next. */
const SHRINKING = 0.78;
const FEWEST_LEVELS = 6;
/** A subspace is tried only if it takes at most this share of the whole space's time. */
const LARGEST_COST = 0.4;
/** Below this many seconds, setting a run up costs more than the run. */
const LEAST_SECONDS = 2e-3;

export interface Rung {
  /** The states that it keeps, in rising order. */
  readonly states: readonly number[];
  /** Its expected time, as a share of the whole space's. */
  readonly cost: number;
}

export function subspaceRefusal(
  system: OpenSystem,
  options: Partial<RedfieldOptions> & { frame?: string },
): string | null {
  const { needs, startsSteady, parameters, operators } = system;
  if (system.isDriven) return 'a subspace needs a generator that does not depend on time.';
  if (options.frame === 'rotating') return 'a subspace takes no rotating frame.';
  if (
    operators.baths.length > 0 &&
    ((options.secular ?? false) !== false || options.redfieldBasis !== undefined)
  )
    return 'a subspace takes neither secular nor redfieldBasis.';
  const { steadyState, correlations, resolvent, evolution } = needs;
  const readsState =
    parameters.wigner !== undefined ||
    operators.requests.states.length > 0 ||
    operators.formulas.some(({ inputs }) =>
      inputs.some(({ source }) => typeof source === 'object' && 'kind' in source),
    );
  return !evolution || startsSteady || steadyState || correlations || resolvent || readsState
    ? 'a subspace serves only observables over time, and what is derived from them.'
    : null;
}

/** `seconds` is the forecast for the whole space. */
export function ladderOf({ space, operators }: OpenSystem, seconds: number): Rung[] {
  const inEigenbasis = operators.baths.length > 0;
  const parts: readonly Part[] = inEigenbasis
    ? [{ name: 'H', levels: space.dimension, stride: 1 }]
    : space.parts.filter(({ levels }) => levels >= 2 * FEWEST_LEVELS);
  const rungs: Rung[] = [];
  for (let share = SHRINKING; parts.length > 0; share *= SHRINKING) {
    const caps = parts.map(({ levels }) => Math.round(share * levels));
    // Products shrink with the states, and their count with the highest energy. An eigenbasis makes them dense.
    const cost = inEigenbasis ? 2 * pow(share, 4) : pow(share, 2 * parts.length + 1);
    if (Math.min(...caps) < FEWEST_LEVELS || cost * seconds < LEAST_SECONDS) break;
    if (cost > LARGEST_COST) continue;
    const states = Array.from({ length: space.dimension }, (_, k) => k).filter((state) =>
      parts.every((part, p) => space.levelOf(part, state) < caps[p]),
    );
    rungs.unshift({ states, cost });
  }
  return rungs;
}
