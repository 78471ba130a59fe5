// Whether a fixed step is stable, judged at the corners of the spectrum of Ξ + i·diag ω.
import {
  cAbs,
  complex,
  generalEigenvalues,
  log,
  stabilityFunction,
  stepsIn,
} from '@rholab/numerics';
import type { ModulatedScheme } from '@rholab/numerics';
import type { Layout } from './layout';
import { exchangeNorm, largestFrequency, totalTime } from './scales';
import type { MasSystem } from './system';

/** Several schemes leave their region at any step on the imaginary axis, so a little growth over a run must pass. */
const MOST_GROWTH = 3;

/** The longest step that is taken, once each interval has been divided evenly. */
export function longestStep(
  { sequence }: MasSystem,
  { direct, spacing }: Layout,
  step: number,
): number {
  const taken = (span: number): number => span / stepsIn(span, step);
  const events = sequence.map((event) => ('duration' in event ? taken(event.duration) : 0));
  return direct.reduce(
    (most, time, k) => Math.max(most, taken(time - (direct[k - 1] ?? 0))),
    Math.max(taken(spacing), ...events),
  );
}

/** Why a step is unstable, with a safe one, or null. */
export function instability(
  system: MasSystem,
  { tableau, lawson }: ModulatedScheme,
  step: number,
): string | null {
  if (!tableau || step === 0) return null;
  const rates = lawson ? [complex(0)] : generalEigenvalues(system.exchange);
  const frequency = largestFrequency(system);
  const growth = (h: number, omega: number): number =>
    Math.max(
      ...rates.flatMap(({ re, im }) =>
        [-omega, 0, omega].map(
          (shift) =>
            (log(cAbs(stabilityFunction(tableau, complex(h * re, h * (im + shift))))) - 1e-14) *
            (totalTime(system) / h),
        ),
      ),
    );
  if (growth(step, frequency) <= MOST_GROWTH) return null;
  let safe = step;
  while (!(growth(safe, frequency) <= 0.1)) safe *= 0.8;
  const byJumps = !(growth(step, 0) <= MOST_GROWTH);
  const cause = byJumps
    ? `jumps that relax at up to ${(1e6 * exchangeNorm(system)).toPrecision(2)}/s`
    : `frequencies of up to ${Number(((1e3 * frequency) / (2 * Math.PI)).toPrecision(3))} kHz`;
  return `a step of ${Number(step.toPrecision(3))} µs is unstable for ${cause}. Take at most ${(0.9 * safe).toPrecision(2)} µs${byJumps ? ', or use mas-gauss4 or mas-eigen' : ''}.`;
}
