// At weak friction a particle that has crossed the barrier comes back after about a period of the well,
// and the flux gains a negative lobe. Kramers' measure of that is the energy lost on the way, in kT:
// δ = γ·S/kT, with the friction γ = Σ J(ω₀)·f′²/(m·ω₀) and the action S = 2π·E_b/ω₀.
import type { Context } from '@rholab/core';
import type { Reaction } from '../model/reaction';
import { reactantWell } from '../model/transition-state';

/** From this loss on, only a few per cent come back. */
const TRAPPING_LOSS = 5;
/** The periods of the well after which the first return has been seen. */
const RETURN_PERIODS = 1.5;

export function warnOfRecrossing(
  { system, baths, kT, units }: Reaction,
  dataTime: number,
  context: Context,
): void {
  if (system.kind !== 'particle') return;
  const { position, frequency, barrier } = reactantWell(system);
  const returnTime = (RETURN_PERIODS * 2 * Math.PI * units.hbar) / frequency;
  if (!(dataTime < returnTime && barrier > 0)) return;
  const h = 1e-4 * (position - system.range[0]);
  const friction = baths.reduce((sum, { density }, k) => {
    const slope = (system.couplings[k](position) - system.couplings[k](position - h)) / h;
    return sum + (density.value(frequency) * slope * slope) / (system.mass * frequency);
  }, 0);
  const loss = (friction * 2 * Math.PI * barrier) / (frequency * kT);
  if (loss >= TRAPPING_LOSS) return;
  context.warn({
    code: 'late-recrossing',
    message: `The particle loses only about ${loss.toPrecision(2)} kT in a round trip of the well, so it may cross back after the data end. The rate is then too high, by more than its error estimate. Raise dataTime to ${returnTime.toPrecision(2)} or more.`,
  });
}
