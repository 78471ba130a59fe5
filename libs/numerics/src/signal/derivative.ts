import { NumericalError } from '../errors';
import { add, apply, divide, keyOf, multiply, negate, power, subtract } from './signal';
import type { Real, Signal } from './signal';

/** ∂x/∂by, where `by` is the variable or an `input`. Steps count as flat. */
export function derivative(x: Real, by: Real): Real {
  const known = new Map<string, Real>([[keyOf(by), 1]]);
  const slope = (part: Real): Real => {
    if (typeof part === 'number') return 0;
    if (!known.has(part.key)) known.set(part.key, chain(part, slope));
    return known.get(part.key)!;
  };
  return slope(x);
}

function chain(x: Signal, slope: (part: Real) => Real): Real {
  const { primitive, a, b } = x;
  if (!primitive || primitive.key.startsWith('input ')) return 0;
  const [da, db] = [slope(a), slope(b)];
  if (da === 0 && db === 0) return 0;
  const [name, argument] = primitive.key.split(' ');
  switch (name) {
    case 'add':
      return add(da, db);
    case 'multiply':
      return add(multiply(da, b), multiply(a, db));
    case 'divide':
      return divide(subtract(da, multiply(x, db)), b);
    case 'power':
      return multiply(multiply(Number(argument), power(a, Number(argument) - 1)), da);
    case 'exp':
      return multiply(x, da);
    case 'log':
      return divide(da, a);
    case 'sqrt':
      return divide(da, multiply(2, x));
    case 'sin':
      return multiply(apply('cos', a), da);
    case 'cos':
      return negate(multiply(apply('sin', a), da));
    case 'tanh':
      return multiply(subtract(1, power(x, 2)), da);
    case 'atan':
      return divide(da, add(1, power(a, 2)));
    case 'abs':
      return multiply(subtract(multiply(2, apply('step', a)), 1), da);
    case 'step':
    case 'floor':
      return 0;
    default:
      throw new NumericalError('A sampled function cannot be differentiated.');
  }
}
