// The matrix exponential by scaling and squaring: Higham, SIAM J. Matrix Anal. Appl. 26, 1179 (2005).
import { NumericalError } from '../errors';
import { LuFactors } from './lu';
import { Matrix } from './matrix';
import { multiply } from './multiply';

/** Each degree of Padé approximant, with the largest norm at which it is exact to rounding. */
const DEGREES = [
  { degree: 3, reach: 1.495585217958292e-2 },
  { degree: 5, reach: 2.53939833006323e-1 },
  { degree: 7, reach: 9.504178996162932e-1 },
  { degree: 9, reach: 2.097847961257068 },
  { degree: 13, reach: 5.371920351148152 },
];

export function expm(matrix: Matrix): Matrix {
  const norm = matrix.normInfinity();
  if (!Number.isFinite(norm)) throw new NumericalError('A matrix to exponentiate is not finite.');
  const { degree, reach } = DEGREES.find((entry) => norm <= entry.reach) ?? DEGREES[4];
  let squarings = 0;
  let scale = 1;
  for (; norm * scale > reach; squarings++) scale /= 2;
  let result = pade(matrix.scaled(scale), degree);
  for (; squarings > 0; squarings--) result = multiply(result, result);
  return result;
}

/** (V − U)⁻¹(V + U), where U and V are the odd and even parts of the numerator. */
function pade(a: Matrix, degree: number): Matrix {
  const b = [1];
  for (let k = 1; k <= degree; k++)
    b.push((b[k - 1] * (degree + 1 - k)) / (k * (2 * degree + 1 - k)));
  // powers[k] = A^(2k). Degree 13 stops at A⁶, and reaches the higher powers by Horner's rule.
  const highest = degree === 13 ? 3 : (degree - 1) / 2;
  const powers = [Matrix.identity(a.rows), multiply(a, a)];
  while (powers.length <= highest) powers.push(multiply(powers[1], powers[powers.length - 1]));
  const part = (parity: number): Matrix => {
    let sum = new Matrix(a.rows, a.rows);
    if (degree === 13) {
      for (let k = 1; k <= 3; k++) sum.add(powers[k], b[6 + 2 * k + parity]);
      sum = multiply(powers[3], sum);
    }
    powers.forEach((power, k) => sum.add(power, b[2 * k + parity]));
    return sum;
  };
  const odd = multiply(a, part(1));
  const even = part(0);
  powers.length = 0;
  // Solving for the difference from 1 keeps the digits of a small exponent.
  return new LuFactors(even.add(odd, -1)).solve(odd.scaled(2)).add(Matrix.identity(a.rows));
}
