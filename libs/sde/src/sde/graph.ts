// Expressions in t and several variables, as graphs: their derivatives and parts in t alone.
import { isInput, nodesOf, signal } from '@rholab/numerics';
import type { Real, Signal } from '@rholab/numerics';

const { add, apply, divide, multiply, negate, power, subtract } = signal;

export const variableNamed = (name: string): Signal => signal.input(name, () => NaN) as Signal;

/** The derivative of a function of one argument, by that argument. */
function slopeOf(node: Signal): Real {
  const { a } = node;
  const [name, exponent] = node.primitive!.key.split(' ');
  switch (name) {
    case 'power':
      return multiply(Number(exponent), power(a, Number(exponent) - 1));
    case 'exp':
      return node;
    case 'log':
      return divide(1, a);
    case 'sqrt':
      return divide(0.5, node);
    case 'sin':
      return apply('cos', a);
    case 'cos':
      return negate(apply('sin', a));
    case 'tanh':
      return subtract(1, power(node, 2));
    case 'atan':
      return divide(1, add(1, power(a, 2)));
    case 'abs':
      return subtract(apply('step', a), apply('step', negate(a)));
    case 'step':
    case 'floor':
      return 0;
    default:
      throw new Error(`The operation ${name} has no derivative.`);
  }
}

/** The derivatives of expressions along a direction, which gives a rate for some variables' keys. */
export function derivativesAlong(
  expressions: readonly Real[],
  direction: ReadonlyMap<string, Real>,
): Real[] {
  const rates = new Map(direction);
  const rateOf = (node: Real): Real => rates.get(signal.keyOf(node)) ?? 0;
  for (const node of nodesOf(expressions)) {
    const { primitive, a, b, key } = node;
    const [da, db] = [rateOf(a), rateOf(b)];
    if (!primitive || (da === 0 && db === 0)) continue;
    if (primitive.key === 'add') rates.set(key, add(da, db));
    else if (primitive.key === 'multiply') rates.set(key, add(multiply(da, b), multiply(a, db)));
    else if (primitive.key === 'divide')
      rates.set(key, divide(subtract(da, multiply(node, db)), b));
    else rates.set(key, multiply(slopeOf(node), da));
  }
  return expressions.map(rateOf);
}

/** The nodes that depend on a variable. */
export function stateNodes(expressions: readonly Real[]): Map<string, Signal> {
  const found = new Map<string, Signal>();
  for (const node of nodesOf(expressions))
    if (isInput(node) || found.has(signal.keyOf(node.a)) || found.has(signal.keyOf(node.b)))
      found.set(node.key, node);
  return found;
}

/** The largest parts of the expressions that depend on t alone. */
export function drivesOf(expressions: readonly Real[]): Real[] {
  const moving = stateNodes(expressions);
  const parts = [...moving.values()].flatMap((node) => (isInput(node) ? [] : [node.a, node.b]));
  return [...expressions, ...parts].filter(
    (part) => typeof part !== 'number' && !moving.has(part.key),
  );
}
