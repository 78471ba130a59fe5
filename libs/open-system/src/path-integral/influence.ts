// The influence functional on a grid of steps. With G(t) = g(t) + iλt, and g the line-shape function,
// a step of length τ that follows whole steps of length Δ has the coefficients
//
//   η₀ = G(τ),   ηₖ = D(k) − D(k − 1),   D(k) = G(τ + kΔ) − G(kΔ),
//
// and meets the step k before it with the factor exp[−(s⁺ − s⁻)·(ηₖ·sₖ⁺ − ηₖ*·sₖ⁻)], for each bath.
import { cAbs, cExp, complex, cSub, Matrix } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { lineShape } from '../baths/line-shape';
import type { OpenSystem } from '../model/system';
import type { Paths } from './paths';

/** A uniform grid, and how far back a step sees. */
export interface Slicing {
  readonly step: number;
  readonly memory: number;
  readonly tail: 'fold' | 'drop';
}

/** The whole steps within a time. */
export const stepsIn = (time: number, step: number): number => Math.floor(time / step + 1e-9);

export class Influence {
  private readonly exponents: ((t: number) => Complex)[];
  private readonly values = new Map<string, Complex[]>();

  constructor(
    { operators, units: { hbar }, duration }: OpenSystem,
    private readonly paths: Paths,
  ) {
    this.exponents = operators.baths.map(({ density, kT }) => {
      const g = lineShape(density.parts, kT, (2 * duration || hbar) / hbar);
      const lambda = density.reorganization();
      return (time) => {
        const { re, im } = g(time / hbar);
        return complex(re, im + (lambda * time) / hbar);
      };
    });
  }

  /** Σ ηₖ for k from `first` to `last`, for each bath. */
  coefficients(step: number, length: number, first: number, last = first): Complex[] {
    const minus = (a: Complex[], b: Complex[]): Complex[] => a.map((x, bath) => cSub(x, b[bath]));
    const upTo = (k: number): Complex[] => minus(this.at(length + k * step), this.at(k * step));
    return first === 0 ? upTo(last) : minus(upTo(last), upTo(first - 1));
  }

  /** Roughly the largest exponent between two steps that are `lag` apart. */
  strength(step: number, lag: number): number {
    const { spreads } = this.paths;
    return this.coefficients(step, step, lag).reduce(
      (sum, eta, bath) => sum + cAbs(eta) * spreads[bath] * spreads[bath],
      0,
    );
  }

  /** For each lag from 0 to `steps`, the sum of the strengths of all longer lags below `steps`. */
  tails(step: number, steps: number): Float64Array {
    const tails = new Float64Array(steps + 1);
    for (let lag = steps - 2; lag >= 0; lag--)
      tails[lag] = tails[lag + 1] + this.strength(step, lag + 1);
    return tails;
  }

  /** The factor for each difference of the later step (rows) and each pair of the earlier one. */
  factors(eta: readonly Complex[]): Matrix {
    const { differences, pairs } = this.paths;
    return Matrix.from(differences.length, pairs.length, (row, column) => {
      const { forward, backward } = pairs[column];
      let [re, im] = [0, 0];
      differences[row].values.forEach((difference, bath) => {
        re -= difference * eta[bath].re * (forward[bath] - backward[bath]);
        im -= difference * eta[bath].im * (forward[bath] + backward[bath]);
      });
      return cExp(complex(re, im));
    });
  }

  /** G of each bath. Times that differ by rounding share one value. */
  private at(time: number): Complex[] {
    const key = time.toPrecision(13);
    let found = this.values.get(key);
    if (!found) {
      found = this.exponents.map((g) => (time > 0 ? g(Number(key)) : complex(0)));
      this.values.set(key, found);
    }
    return found;
  }
}
