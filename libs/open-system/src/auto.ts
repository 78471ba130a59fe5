import type { Candidate } from '@rholab/core';
import { rankPropagators } from './master/ranking';
import { REDFIELD_OPTIONS } from './master/redfield/redfield';
import type { OpenSystem } from './model/system';
import { expandableModes } from './moments/moments';

const WEAK_COUPLING = {
  code: 'redfield',
  message:
    'The baths are treated by the Redfield equation, which holds only for weak coupling and a short bath memory. The error estimate does not cover that approximation.',
};

/** What `auto` tries, best first. A Redfield option says that the user wants that equation. */
export function candidates(system: OpenSystem, given: Record<string, unknown>): Candidate[] {
  const propagators = rankPropagators(system, given);
  const wantsRedfield = Object.keys(REDFIELD_OPTIONS).some((key) => Object.hasOwn(given, key));
  if (system.operators.baths.length === 0) {
    const modes = expandableModes(system).join(' and ');
    const suggestion = modes && `; the method moments would leave ${modes} untruncated`;
    return propagators.map((each) => ({ ...each, reason: each.reason + suggestion }));
  }
  if (wantsRedfield) return propagators;
  return [
    { method: 'heom', reason: 'it treats the baths exactly' },
    ...propagators.map((candidate) => ({ ...candidate, warning: WEAK_COUPLING })),
  ];
}
