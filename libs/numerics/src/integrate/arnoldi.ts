// exp(τA)·y ≈ ‖y‖·V·exp(τH)·e₁ in a Krylov space of dimension m. That solves the equation up to a
// residual of size g(s) = hₘ₊₁,ₘ·|exp(sH)ₘ,₁|, so a step lasts while τ·g stays below the tolerance, and
// its error is at most ∫g. Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001).
import { expm } from '../dense/expm';
import { hessenbergEigenvalues } from '../dense/hessenberg';
import type { Matrix } from '../dense/matrix';
import { NumericalError } from '../errors';
import { maxAbs, pow } from '../math';
import { KrylovBasis } from '../operator/krylov';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearOperator } from '../operator/linear-operator';
import type { Vector } from '../runtime/workspace';
import { ExpandingPropagator } from './expanding';
import type { Leg, Stride } from './expanding';
import type { ExponentialOptions } from './magnus';
import { nextStop } from './propagator';
import type { Report } from './propagator';

/** Up to this ‖τH‖, Taylor steps on a vector are cheaper than the exponential of the matrix. */
const TAYLOR_REACH = 16;

export class ArnoldiExponential extends ExpandingPropagator {
  private readonly basis: KrylovBasis;
  private operator!: LinearOperator;
  private largest: Matrix | undefined;

  constructor(size: number, options: ExponentialOptions, dimension: number) {
    super(size, options);
    this.basis = new KrylovBasis(size, Math.min(size, dimension));
  }

  bind(operator: LinearOperator): void {
    this.operator = operator;
  }

  report(): Report {
    const ritz = this.largest && hessenbergEigenvalues(this.largest);
    return {
      statistics: {
        steps: this.steps,
        ...(ritz && { ritzValues: ritz.map(({ re, im }) => [re, im]) }),
      },
      warnings: [],
    };
  }

  protected stride(state: Vector, leg: Leg): Stride {
    const { basis, options } = this;
    const { time } = leg;
    const stop = nextStop(time, leg.stop, options.step ?? Infinity);
    const norm = basis.start(state);
    if (!Number.isFinite(norm))
      throw new NumericalError('The solution grows beyond any finite number.');
    const allowed = options.tolerance * Math.max(1, leg.norm / norm);
    // The first term of τ·g in powers of τ tells when a smaller space already reaches the stop.
    let residual: number;
    let leading = 1;
    do {
      residual = basis.extend(this.operator);
      leading *= (residual * (stop - time)) / Math.max(1, basis.dimension - 1);
    } while (residual > 0 && leading > allowed && basis.dimension < basis.capacity);
    const h = basis.hessenberg();
    if (h.rows > (this.largest?.rows ?? 0)) this.largest = h;
    const flow = new Flow(h);
    const { step, error } = longestStep(flow, residual, stop - time, allowed);
    const end = step < stop - time ? time + step : stop;
    if (!(end > time)) {
      throw new NumericalError(
        `The step fell below the resolution of t at t = ${time}. Raise krylov, or loosen the tolerance.`,
      );
    }
    const first = flow.first.map((weight) => weight * norm);
    flow.after(first, end - time).forEach((weight, k) => {
      basis.space.add(weight, basis.vectors[k]);
      if (leg.nextOutput < end) this.read(leg.probes, k, basis.vectors[k]);
    });
    basis.space.into(state);
    const angle = (end - time) * Math.max(flow.norm, spectralRadius(this.operator.bounds()));
    return {
      end,
      error: norm * (error + 4 * Number.EPSILON * (angle + h.rows)),
      weights: (offset) => flow.after(first, offset),
    };
  }
}

/** Follows the residual from 0, since a look at the end alone could fall on one of its zeros. */
function longestStep(
  flow: Flow,
  residual: number,
  span: number,
  allowed: number,
): { step: number; error: number } {
  if (residual === 0) return { step: span, error: 0 };
  const order = flow.first.length;
  let [weights, step, error, peak] = [flow.first, 0, 0, 0];
  let size = residual * weights[order - 1];
  for (let [piece, misses] = [1 / (flow.norm + residual), 0]; step < span && misses < 4;) {
    const to = Math.min(span, step + piece);
    const next = flow.after(weights, to - step);
    const nextSize = residual * Math.abs(next[order - 1]);
    const excess = (to * Math.max(peak, size, nextSize)) / allowed;
    if (excess <= 1) {
      error += (to - step) * Math.max(size, nextSize);
      [weights, step, size, peak] = [next, to, nextSize, Math.max(peak, nextSize)];
      if (misses === 0) piece = Math.max(piece, step / 8);
    } else if (step === 0 && excess < Infinity) piece = 0.95 * to * pow(excess, -1 / order);
    else [piece, misses] = [(to - step) / 2, misses + 1];
  }
  return { step, error };
}

/** exp(τH)·v for a small, real Hessenberg matrix. */
class Flow {
  readonly norm: number;
  /** e₁. */
  readonly first: Float64Array;

  constructor(private readonly h: Matrix) {
    this.norm = h.normInfinity();
    this.first = new Float64Array(h.rows).fill(1, 0, 1);
  }

  after(start: Float64Array, time: number): Float64Array {
    const { h, norm } = this;
    const size = h.rows;
    const sum = start.slice();
    if (!(time * norm <= TAYLOR_REACH)) {
      const { re } = expm(h.scaled(time));
      return sum.map((_, i) => start.reduce((total, v, j) => total + re[i * size + j] * v, 0));
    }
    let [term, next] = [0, 1].map(() => new Float64Array(size));
    for (let pieces = Math.ceil((time * norm) / 2), piece = 0; piece < pieces; piece++) {
      term.set(sum);
      const negligible = (Number.EPSILON / 8) * maxAbs(sum);
      // The last entry gets nothing from the first terms.
      for (let k = 1; k <= size || maxAbs(term) > negligible; k++) {
        for (let i = 0; i < size; i++) {
          let total = 0;
          for (let j = Math.max(0, i - 1); j < size; j++) total += h.re[i * size + j] * term[j];
          sum[i] += next[i] = (total * time) / (pieces * k);
        }
        [term, next] = [next, term];
      }
    }
    return sum;
  }
}
