// Bryan's maximum-entropy inversion (Sim, Krilov and Berne, J. Phys. Chem. A (2001), Eqs. 35 to 40). It
// finds the positive x that maximises α·S − χ²/2, where
//
//   S = Σᵢ wᵢ·(xᵢ − 1 − xᵢ·ln xᵢ),      χ² = Σⱼ (Σᵢ Kⱼᵢ·wᵢ·xᵢ − dⱼ)².
//
// K and d are in units of the data's errors, x in units of the default model, and Σw = 1. With K = V·R
// for an orthonormal V, the maximum is x = exp(Rᵀy), and y minimises the convex α|y|²/2 + Σwx − y·Vᵀd.
import { dot, exp, expm1, log, Matrix, multiply, solveSmall, svd } from '@rholab/numerics';

/** α falls by this factor from one solve to the next, down to where the entropy no longer matters. */
const RATIO = 2;
const LEAST_ALPHA = 1e-3;
const MOST_STEPS = 200;
const BISECTIONS = 10;
/** Singular values of K below this change χ² by nothing. */
const INVISIBLE = 1e-6;
/** The L-curve's bend is taken between chords that span this many solves. */
const SMOOTHING = 4;

export type Regularization = 'discrepancy' | 'l-curve' | number;

export interface Inversion {
  readonly alpha: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly chiSquared: number;
  readonly entropy: number;
}

export interface Choice {
  readonly chosen: Inversion;
  /** For falling α. */
  readonly ladder: readonly Inversion[];
}

const inner = (a: Float64Array, b: Float64Array): number => dot(a, 0, b, 0, a.length);

export class MaximumEntropy {
  private readonly basis: Float64Array[];
  private readonly rows: Float64Array[];
  private readonly largest: number;

  constructor(
    kernel: Matrix,
    private readonly weights: Float64Array,
  ) {
    const { u, values, vh } = svd(kernel, { threshold: 1e-13 });
    const rank = Math.max(1, values.filter((value) => value > INVISIBLE).length);
    const rowsOf = ({ re, columns }: Matrix): Float64Array[] =>
      Array.from({ length: rank }, (_, k) => re.subarray(k * columns, (k + 1) * columns));
    this.basis = rowsOf(u.transpose());
    this.rows = rowsOf(multiply(Matrix.diagonal(values), vh));
    this.largest = values[0];
  }

  /** Lowers α from where the default model stands, and takes the one that the rule gives. */
  invert(data: Float64Array, rule: Regularization): Choice {
    const ladder: Inversion[] = [];
    const start = Math.max(
      1,
      (this.largest * this.largest) / this.weights.length,
      inner(data, data),
    );
    for (let alpha = 4 * start; alpha > LEAST_ALPHA; alpha /= RATIO)
      ladder.push(this.solve(data, alpha, ladder.at(-1)));
    if (rule === 'l-curve') return { chosen: cornerOf(ladder), ladder };
    if (rule !== 'discrepancy')
      return {
        chosen: this.solve(
          data,
          rule,
          ladder.findLast(({ alpha }) => alpha >= rule),
        ),
        ladder,
      };
    const target = Math.min(...ladder.map(({ chiSquared }) => chiSquared)) + data.length;
    let chosen = ladder.find(({ chiSquared }) => chiSquared <= target) ?? ladder[0];
    for (
      let turn = 0, factor = Math.sqrt(RATIO);
      turn < BISECTIONS;
      turn++, factor = Math.sqrt(factor)
    ) {
      const larger = this.solve(data, chosen.alpha * factor, chosen);
      if (larger.chiSquared <= target) chosen = larger;
    }
    return { chosen, ladder };
  }

  /** Damped Newton steps from another solution, or from the default model. */
  solve(data: Float64Array, alpha: number, from?: Inversion): Inversion {
    const { rows, basis, weights } = this;
    const rank = rows.length;
    const seen = Float64Array.from(basis, (vector) => inner(vector, data));
    const y = from?.y.slice() ?? new Float64Array(rank);
    const exponents = this.combine(y);
    const hessian = new Float64Array(rank * rank);
    const massesOf = (): Float64Array => exponents.map((each, i) => weights[i] * exp(each));
    let masses = massesOf();
    for (let turn = 0; turn < MOST_STEPS; turn++) {
      const descent = seen.map((each, s) => each - alpha * y[s] - inner(rows[s], masses));
      if (inner(descent, descent) < 1e-10) break;
      rows.forEach((row, s) => {
        const weighted = row.map((each, i) => each * masses[i]);
        for (let r = 0; r <= s; r++)
          hessian[s * rank + r] = hessian[r * rank + s] = inner(weighted, rows[r]);
        hessian[s * (rank + 1)] += alpha;
      });
      const step = descent.slice();
      solveSmall(hessian, step);
      const change = this.combine(step);
      const [gain, square] = [inner(step, descent), inner(step, step)];
      // The rise above the tangent, in a form in which nothing cancels.
      const rise = (t: number): number =>
        change.reduce(
          (sum, each, i) =>
            sum +
            (t * each > 1
              ? weights[i] * exp(exponents[i] + t * each) - masses[i] * (1 + t * each)
              : masses[i] * (expm1(t * each) - t * each)),
          (alpha * t * t * square) / 2,
        );
      let length = 1;
      while (length > 1e-12 && !(rise(length) <= 0.75 * length * gain)) length /= 2;
      if (length <= 1e-12) break;
      step.forEach((each, s) => (y[s] += length * each));
      change.forEach((each, i) => (exponents[i] += length * each));
      masses = massesOf();
    }
    const fitted = rows.map((row) => inner(row, masses));
    const misses = data.map((each, j) =>
      basis.reduce((rest, vector, s) => rest - vector[j] * fitted[s], each),
    );
    return {
      alpha,
      x: exponents.map(exp),
      y,
      chiSquared: inner(misses, misses),
      entropy: exponents.reduce(
        (sum, each, i) => sum + weights[i] * expm1(each) - masses[i] * each,
        0,
      ),
    };
  }

  /** Rᵀ times a vector. */
  private combine(amounts: Float64Array): Float64Array {
    const sum = new Float64Array(this.weights.length);
    this.rows.forEach((row, s) => {
      for (let i = 0; i < row.length; i++) sum[i] += amounts[s] * row[i];
    });
    return sum;
  }
}

/**
 * The greatest curvature of ln(−S) against ln χ², where the curve turns from falling χ² to rising −S.
 * A χ² below 1 says nothing more, so ln(1 + χ²) stands for ln χ², which gives exact data a corner too.
 */
function cornerOf(ladder: readonly Inversion[]): Inversion {
  const points = ladder.map(({ chiSquared, entropy }) => [
    log(1 + chiSquared),
    log(Math.max(1e-300, -entropy)),
  ]);
  // Within 1 of the least χ² only noise is fitted. The points crowd there, and any wiggle bends sharply.
  const floor = Math.min(...ladder.map(({ chiSquared }) => chiSquared)) + 1;
  let best = { index: 0, curvature: -Infinity };
  for (let index = SMOOTHING; index < ladder.length - SMOOTHING; index++) {
    const [a, b, c] = [-SMOOTHING, 0, SMOOTHING].map((shift) => points[index + shift]);
    if (ladder[index].chiSquared < floor) break;
    const length = (p: number[], q: number[]): number =>
      Math.sqrt((p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]));
    const area = (b[1] - a[1]) * (c[0] - b[0]) - (b[0] - a[0]) * (c[1] - b[1]);
    const curvature = area / (length(a, b) * length(b, c) * length(a, c));
    if (curvature > best.curvature) best = { index, curvature };
  }
  return ladder[best.index];
}
