// Complex arithmetic on numbers that may depend on time. Each is kept as two real signals, so that
// one real interval arithmetic can bound them all.
import { signal, tan } from '@rholab/numerics';
import type { Complex, Real } from '@rholab/numerics';

const { add, apply, divide, multiply, negate, subtract } = signal;

export interface Scalar {
  readonly kind: 'scalar';
  readonly re: Real;
  readonly im: Real;
}

export const scalar = (re: Real, im: Real = 0): Scalar => ({ kind: 'scalar', re, im });
export const conjugate = (a: Scalar): Scalar => scalar(a.re, negate(a.im));
export const plus = (a: Scalar, b: Scalar): Scalar => scalar(add(a.re, b.re), add(a.im, b.im));

export function isConstant(a: Scalar): a is Scalar & Complex {
  return typeof a.re === 'number' && typeof a.im === 'number';
}

export function times(a: Scalar, b: Scalar): Scalar {
  return scalar(
    subtract(multiply(a.re, b.re), multiply(a.im, b.im)),
    add(multiply(a.re, b.im), multiply(a.im, b.re)),
  );
}

export function over(a: Scalar, b: Scalar): Scalar {
  if (b.im === 0) return scalar(divide(a.re, b.re), a.im === 0 ? 0 : divide(a.im, b.re));
  return over(times(a, conjugate(b)), scalar(squaredMagnitude(b)));
}

export function raise(base: Scalar, exponent: Scalar): Scalar {
  const { re: n, im } = exponent;
  if (typeof n === 'number' && im === 0) {
    const whole = Number.isInteger(n);
    if (base.im === 0 && (whole || !isNegative(base))) return scalar(signal.power(base.re, n));
    if (whole && n < 0) return over(scalar(1), raise(base, scalar(-n)));
    if (whole) return wholePower(base, n, times) ?? scalar(1);
    if (n === 0.5) return sqrt(base);
  }
  return exp(times(exponent, log(base)));
}

/** base^n by repeated squaring; undefined for n = 0. */
export function wholePower<T>(base: T, n: number, product: (a: T, b: T) => T): T | undefined {
  let result: T | undefined;
  for (let square = base; n > 0; n = Math.floor(n / 2)) {
    if (n % 2 === 1) result = result === undefined ? square : product(result, square);
    if (n > 1) square = product(square, square);
  }
  return result;
}

export const isNegative = (a: Scalar): boolean =>
  a.im === 0 && typeof a.re === 'number' && a.re < 0;

const squaredMagnitude = (a: Scalar): Real => add(multiply(a.re, a.re), multiply(a.im, a.im));
const magnitude = (a: Scalar): Real =>
  a.im === 0 ? apply('abs', a.re) : apply('sqrt', squaredMagnitude(a));
const turn = (a: Scalar): Scalar => times(scalar(0, 1), a);
const turnBack = (a: Scalar): Scalar => times(scalar(0, -1), a);

function exp(a: Scalar): Scalar {
  return times(scalar(apply('exp', a.re)), scalar(apply('cos', a.im), apply('sin', a.im)));
}

function log(a: Scalar): Scalar {
  if (isNegative(a)) return scalar(apply('log', negate(a.re)), Math.PI);
  if (a.im === 0) return scalar(apply('log', a.re));
  const halfAngle = apply('atan', divide(a.im, add(magnitude(a), a.re)));
  return scalar(apply('log', magnitude(a)), multiply(2, halfAngle));
}

function sqrt(a: Scalar): Scalar {
  if (isNegative(a)) return scalar(0, apply('sqrt', negate(a.re)));
  return a.im === 0 ? scalar(apply('sqrt', a.re)) : exp(times(scalar(0.5), log(a)));
}

/** (e^a + sign · e^−a) / 2. */
function hyperbolic(a: Scalar, sign: number): Scalar {
  return times(scalar(0.5), plus(exp(a), times(scalar(sign), exp(times(scalar(-1), a)))));
}

const sin = (a: Scalar): Scalar =>
  a.im === 0 ? scalar(apply('sin', a.re)) : turnBack(hyperbolic(turn(a), -1));
const cos = (a: Scalar): Scalar =>
  a.im === 0 ? scalar(apply('cos', a.re)) : hyperbolic(turn(a), 1);

/** The functions of one complex number. Roots and logarithms take the principal branch. */
export const SCALAR_FUNCTIONS: Record<string, (a: Scalar) => Scalar> = {
  abs: (a) => scalar(magnitude(a)),
  conj: conjugate,
  cos,
  exp,
  imag: (a) => scalar(a.im),
  log,
  real: (a) => scalar(a.re),
  sin,
  sqrt,
  tan: (a) => (a.im === 0 && typeof a.re === 'number' ? scalar(tan(a.re)) : over(sin(a), cos(a))),
  tanh: (a) =>
    a.im === 0 ? scalar(apply('tanh', a.re)) : over(hyperbolic(a, -1), hyperbolic(a, 1)),
};
