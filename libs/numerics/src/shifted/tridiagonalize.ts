// Two ways to the tridiagonal matrix T of a complex symmetric A and a real unit vector v. Both use the
// product xᵀy, without conjugation. Schneider and Freed, Biol. Magn. Reson. 8, 1 (1989).
import { cAbs, cAdd, cDiv, cMul, complex, cSqrt, cSub } from '../complex';
import type { Complex } from '../complex';
import { add, dot, fromReal, norm, scale } from './interleaved';
import type { SplitOperator } from './split-matrix';

export interface TridiagonalStep {
  readonly alpha: Complex;
  /** The square of the entry that joins this row to the next. */
  readonly betaSquared: Complex;
  /** `exhausted`: T is complete. `breakdown`: the next vector is not 0, but its square is. */
  readonly end?: 'exhausted' | 'breakdown';
  /** x†x/|xᵀx| of the next vector. Rounding errors grow with it. */
  readonly growth?: number;
  /** The norm of the residual at the shift of conjugate gradients. */
  readonly residual?: number;
}

/** Each call gives the next row. None may follow one that has an `end`. */
export type Tridiagonalization = () => TridiagonalStep;

const ROUNDING = 1e-14;
const ONE = complex(1);

function endOf(square: Complex, size: number, before: number): TridiagonalStep['end'] {
  if (size <= ROUNDING * before) return 'exhausted';
  return cAbs(square) > 100 * ROUNDING * size * size ? undefined : 'breakdown';
}

export function symmetricLanczos(operator: SplitOperator, start: Float64Array): Tridiagonalization {
  let [current, other] = operator.vectors(2);
  current.values.set(fromReal(start));
  let beta = complex(0);
  return () => {
    scale(other.values, beta);
    operator.multiply(other, current, undefined, 1, -1);
    const alpha = dot(current.values, other.values);
    add(other.values, alpha, current.values, -1);
    const betaSquared = dot(other.values, other.values);
    const size = norm(other.values);
    const end = endOf(betaSquared, size, cAbs(alpha) + cAbs(beta));
    beta = cSqrt(betaSquared);
    if (!end) scale(other.values, cDiv(ONE, beta));
    [current, other] = [other, current];
    return { alpha, betaSquared, end, growth: (size * size) / cAbs(betaSquared) };
  };
}

/** Conjugate gradients on (A + shift)·x = v. T follows from the lengths of the steps. */
export function symmetricGradients(
  operator: SplitOperator,
  start: Float64Array,
  shift: Complex,
): Tridiagonalization {
  const [r, p, image] = operator.vectors(3);
  r.values.set(fromReal(start));
  p.values.set(r.values);
  let [square, carried, residual] = [ONE, complex(0), 1];
  return () => {
    operator.multiply(image, p, shift);
    const inverseLength = cDiv(dot(p.values, image.values), square);
    const alpha = cSub(cAdd(inverseLength, carried), shift);
    if (cAbs(inverseLength) === 0) return { alpha, betaSquared: complex(0), end: 'breakdown' };
    add(r.values, cDiv(ONE, inverseLength), image.values, -1);
    const [next, size] = [dot(r.values, r.values), norm(r.values)];
    const ratio = cDiv(next, square);
    carried = cMul(ratio, inverseLength);
    const end = endOf(next, size, 1);
    residual *= size;
    if (!end) {
      // The residual is kept at norm 1, so that it cannot underflow.
      scale(r.values, complex(1 / size));
      scale(p.values, cDiv(ratio, complex(size)));
      add(p.values, ONE, r.values);
      square = cDiv(next, complex(size * size));
    }
    const growth = (size * size) / cAbs(next);
    return { alpha, betaSquared: cMul(carried, inverseLength), end, residual, growth };
  };
}
