// The master equation, as the GPU's kernels take it.
import type { Equation } from '@rholab/gpu';
import type { OpenSystem } from '../model/system';
import { driveOf } from './lindblad';
import type { LindbladTerms } from './lindblad';
import { nestedTerms } from './redfield/dissipators';
import { Redfield } from './redfield/redfield';
import type { RedfieldOptions } from './redfield/redfield';

/** Why a problem is more than the evolution of ρ, which is all that the GPU does; or null. */
export function evolutionRefusal({ needs, startsSteady }: OpenSystem): string | null {
  if (needs.steadyState || startsSteady || needs.resolvent || needs.correlations)
    return 'it follows ρ in time, and finds no steady state, correlation or spectrum.';
  return needs.evolution ? null : 'the problem asks for nothing that evolves in time.';
}

export function masterRefusal(system: OpenSystem, options: RedfieldOptions): string | null {
  const redfield = Redfield.of(system, options);
  if (redfield && options.secular !== false) return 'it takes baths only with secular: false.';
  if (redfield && !redfield.isFixed) return 'under a drive, its baths need a redfieldBasis.';
  return null;
}

export function masterOnGpu(lindblad: LindbladTerms, redfield: Redfield | null): Equation {
  const strength = redfield?.strength ?? 0;
  return {
    operator: {
      dimension: lindblad.drift.rows,
      own: lindblad.sandwiches,
      nested: redfield ? nestedTerms(redfield.atStart, redfield.couplings) : [],
    },
    drive: driveOf(lindblad),
    boxes: lindblad.channels.map(({ box }, k) =>
      k > 0 ? box : { decay: box.decay + strength, frequency: box.frequency + strength / 2 },
    ),
  };
}
