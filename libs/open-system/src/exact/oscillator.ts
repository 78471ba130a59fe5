// The damped oscillator: H = ħω·n + const, with jumps √γ↓·a, √γ↑·a† and √Γ·n, from any state.
//
// With κ = γ↓ − γ↑ and G = 1 + γ↑(1 − e^(−κt))/κ, the evolution is a loss that keeps each quantum with
// probability e^(−κt)/G, and then an ideal amplifier of gain G. Both are binomial sums along the
// diagonals of ρ; entry (m, n) also turns and fades by exp(−iω(m − n)t − Γ(m − n)²t/2).
// So ⟨a⟩ = ⟨a⟩₀·e^(−iωt − (κ + Γ)t/2), and ⟨n⟩ = n̄ + (n₀ − n̄)·e^(−κt) with n̄ = γ↑/κ.
import {
  cAbs,
  cDiv,
  cExp,
  cMul,
  complex,
  exp,
  expm1,
  Matrix,
  SparseMatrix,
} from '@rholab/numerics';
import { OSCILLATOR } from '../model/local-operators';
import type { OpenSystem } from '../model/system';
import { lindbladSolution } from './solution';
import type { History } from './solution';

/** Operators that differ by this share of their norm are equal but for rounding. */
const ROUNDING = 8 * Number.EPSILON;
/** With heating the formula is that of the untruncated oscillator, and holds if they differ by less. */
const TRUNCATION_LIMIT = 1e-12;

interface Oscillator {
  readonly omega: number;
  readonly down: number;
  readonly up: number;
  readonly dephasing: number;
}

export const dampedOscillator = lindbladSolution('the damped oscillator', 1, (system) => {
  const oscillator = oscillatorOf(system);
  return oscillator && { evolution: (initial) => historyOf(oscillator, initial, system.duration) };
});

function oscillatorOf({ space: { dimension }, operators, units }: OpenSystem): Oscillator | null {
  if (dimension < 3) return null;
  const [a, n] = [OSCILLATOR.a(dimension), OSCILLATOR.n(dimension)];
  const hamiltonian = operators.hamiltonian.at(0);
  const [bottom, top] = [0, dimension - 1].map((k) => hamiltonian.get(k, k).re);
  const quantum = (top - bottom) / (dimension - 1);
  if (!isSame(hamiltonian, n.scaled(quantum).plus(SparseMatrix.identity(dimension), bottom)))
    return null;
  const kinds = [
    [a, 0, 1],
    [a.adjoint(), 1, 0],
    [n, 1, 1],
  ] as const;
  const rates = [0, 0, 0];
  for (const jump of operators.jumps.map((each) => each.at(0))) {
    const factors = kinds.map(([unit, i, j]) => cDiv(jump.get(i, j), unit.get(i, j)));
    const kind = kinds.findIndex(([unit], k) => isSame(jump, unit.scaled(factors[k])));
    if (kind < 0) return null;
    rates[kind] += cAbs(factors[kind]) * cAbs(factors[kind]);
  }
  const [down, up, dephasing] = rates;
  return down > up ? { omega: quantum / units.hbar, down, up, dephasing } : null;
}

const isSame = (a: SparseMatrix, b: SparseMatrix): boolean =>
  a.plus(b, -1).normInfinity() <= ROUNDING * a.normInfinity();

function historyOf(oscillator: Oscillator, initial: Matrix, span: number): History | null {
  const { omega, down, up, dephasing } = oscillator;
  const levels = initial.rows;
  const at = (time: number): Matrix => {
    const gain = 1 - (up * expm1((up - down) * time)) / (down - up);
    const cooled = shifted(initial, exp((up - down) * time) / gain, 'down');
    const rho = up > 0 ? shifted(cooled, 1 / gain, 'up').scaled(1 / gain) : cooled;
    const turns = Array.from({ length: 2 * levels }, (_, index) => {
      const d = index - levels;
      return cExp(complex((-dephasing * d * d * time) / 2, -omega * d * time));
    });
    return Matrix.from(levels, levels, (m, n) => cMul(rho.get(m, n), turns[m - n + levels]));
  };
  // A truncated oscillator departs from the formula at a rate that the top row of ρ sets.
  const rate = 4 * levels * (down + up);
  let truncation = 0;
  for (let time = span; up > 0 && time > 0; time /= 2) {
    const top = at(time)
      .block(levels - 1, 0, 1, levels)
      .normInfinity();
    truncation += rate * time * top;
    if (!(truncation <= TRUNCATION_LIMIT)) return null;
    if (rate * time < 1) break;
  }
  return { at, error: truncation + Number.EPSILON * levels * (4 + Math.abs(omega) * span) };
}

/** Σₖ over the ways to move k quanta down or up, each with the root of a binomial weight on both sides. */
function shifted(rho: Matrix, kept: number, way: 'down' | 'up'): Matrix {
  const size = rho.rows;
  // weights[m·size + k] = √(C(m + k, k)·keptᵐ·(1 − kept)ᵏ), by Pascal's rule, which cannot overflow.
  const pascal = new Float64Array(size * size);
  for (let m = 0; m < size; m++) {
    for (let k = 0, at = m * size; m + k < size; k++, at++)
      pascal[at] =
        at === 0
          ? 1
          : (m > 0 ? kept * pascal[at - size] : 0) + (k > 0 ? (1 - kept) * pascal[at - 1] : 0);
  }
  const weights = pascal.map(Math.sqrt);
  const [lift, drop] = way === 'up' ? [size + 1, 0] : [0, size + 1];
  const move = (from: Float64Array): Float64Array => {
    const to = new Float64Array(size * size);
    for (let m = 0; m < size; m++) {
      for (let n = 0, at = m * size; n < size; n++, at++) {
        for (let k = 0, room = size - Math.max(m, n); k < room; k++)
          to[at + k * lift] += weights[m * size + k] * weights[n * size + k] * from[at + k * drop];
      }
    }
    return to;
  };
  return new Matrix(size, size, move(rho.re), rho.im && move(rho.im));
}
