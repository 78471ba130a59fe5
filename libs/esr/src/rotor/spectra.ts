// ⟨δf·√P| (iω + Γ)⁻¹ |δh·√P⟩ from solvers that know only vᵀ·X·v, by aᵀXb = [(a + b)ᵀX(a + b) − (a − b)ᵀX(a − b)]/4.
import { complex, interleaved } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { resolve } from '../solvers/resolvent';
import { addTally, tallyOf } from '../solvers/solver';
import type { Solver, Tally } from '../solvers/solver';
import type { Measured } from '../truncation/settle';
import { Kramers } from './kramers';
import type { RotorBasis } from './kramers';
import type { RotorSystem } from './system';

const { add, largest, norm } = interleaved;

/** A cross correlation that nearly vanishes is held against this share of its terms. */
const LEAST_PEAK = 0.1;
const ROUNDING = 1e-12;

/** Of (even + i·odd)ᵀ·X·(even − i·odd), for each pair of parts. */
const PHASES = [
  [complex(1), complex(0, -1)],
  [complex(0, 1), complex(1)],
];

export function rotorSpectra(
  system: RotorSystem,
  basis: RotorBasis,
  solver: Solver,
): Measured & { tally: Tally } {
  const kramers = new Kramers(system.parameters, basis);
  const points = new Float64Array(2 * system.frequencies.length);
  system.frequencies.forEach((omega, k) => (points[2 * k + 1] = omega));
  const tally = tallyOf();
  const found = system.correlations.map(({ functions }) => {
    const [left, right] = functions.map((f) => kramers.expand(f));
    const part = new Float64Array(points.length);
    let [terms, error] = [0, 0];
    const addProduct = (a: Float64Array, b: Float64Array, phase: Complex): void => {
      const [sizeA, sizeB] = [norm(a), norm(b)];
      if (sizeA === 0 || sizeB === 0) return;
      for (const sign of [1, -1]) {
        const sum = a.map((x, k) => x / sizeA + (sign * b[k]) / sizeB);
        const size = norm(sum);
        if (size < ROUNDING) continue;
        const solved = resolve(
          { matrix: kramers.matrix, start: sum.map((x) => x / size) },
          points,
          solver,
        );
        const factor = (sizeA * sizeB * size * size) / 4;
        add(part, complex(sign * factor * phase.re, sign * factor * phase.im), solved.value);
        addTally(tally, solved.tally);
        terms += factor * largest(solved.value);
        error += factor * largest(solved.value) * solved.tally.error;
      }
    };
    left.forEach((a, i) => right.forEach((b, j) => addProduct(a, b, PHASES[i][j])));
    const peak = Math.max(largest(part), LEAST_PEAK * terms);
    return { part, peak, error: error / (peak || 1) };
  });
  tally.error = Math.max(...found.map(({ error }) => error));
  return { parts: found.map(({ part }) => part), peaks: found.map(({ peak }) => peak), tally };
}
