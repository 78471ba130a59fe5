import { atan2, cos, exp, hypot, log, sin } from './math';

/** One complex number. Bulk data keeps its real and imaginary parts in separate arrays. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const cAdd = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const cSub = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const cScale = (a: Complex, s: number): Complex => complex(a.re * s, a.im * s);
export const cConj = (a: Complex): Complex => complex(a.re, -a.im);
export const cAbs = (a: Complex): number => hypot(a.re, a.im);
export const cLog = (a: Complex): Complex => complex(log(cAbs(a)), atan2(a.im, a.re));
export const cExp = (a: Complex): Complex => cScale(complex(cos(a.im), sin(a.im)), exp(a.re));

export const cMul = (a: Complex, b: Complex): Complex =>
  complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);

export function cDiv(a: Complex, b: Complex): Complex {
  if (b.im === 0) return complex(a.re / b.re, a.im / b.re);
  const size = cAbs(b);
  return cMul(complex(a.re / size, a.im / size), complex(b.re / size, -b.im / size));
}

/** The principal square root. */
export function cSqrt(a: Complex): Complex {
  const large = Math.sqrt((cAbs(a) + Math.abs(a.re)) / 2);
  if (large === 0) return complex(0);
  const small = Math.abs(a.im) / (2 * large);
  const sign = a.im < 0 ? -1 : 1;
  return a.re >= 0 ? complex(large, sign * small) : complex(small, sign * large);
}

/** a/|a|, and 1 for a = 0. */
export function cPhase(a: Complex): Complex {
  const size = cAbs(a);
  return size === 0 ? complex(1) : complex(a.re / size, a.im / size);
}
