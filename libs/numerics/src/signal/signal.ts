// Real functions of one variable, kept as expression graphs so that they can be bounded as well as
// evaluated. The builders fold constants and pull constant factors to the outside, so that equal
// functions usually get equal keys.
import { hashNumbers } from '../hash';
import { pow } from '../math';
import type { PiecewiseCubic } from './piecewise';
import { power as powerOf, PRIMITIVES, sampled } from './primitives';
import type { Primitive } from './primitives';

export interface Signal {
  /** Null for the variable itself. */
  readonly primitive: Primitive | null;
  readonly a: Real;
  readonly b: Real;
  /** Equal for equal graphs. */
  readonly key: string;
}

/** A real number that may depend on the variable. */
export type Real = number | Signal;

/** The variable: time, in a drive. */
export const VARIABLE: Signal = { primitive: null, a: 0, b: 0, key: 'variable' };

export const keyOf = (x: Real): string => (typeof x === 'number' ? String(x) : x.key);

function node(primitive: Primitive, a: Real, b: Real = 0): Real {
  if (typeof a === 'number' && typeof b === 'number') return primitive.value(a, b);
  const text = `${primitive.key}(${keyOf(a)},${keyOf(b)})`;
  return { primitive, a, b, key: hashNumbers(Array.from(text, (c) => c.charCodeAt(0))) };
}

/** x as a constant factor, times a signal (or 1) without one. */
export function splitFactor(x: Real): [factor: number, shape: Signal | 1] {
  if (typeof x === 'number') return [x, 1];
  const scaled = x.primitive === PRIMITIVES.multiply && typeof x.a === 'number';
  return scaled ? [x.a, x.b as Signal] : [1, x];
}

export function add(a: Real, b: Real): Real {
  if (a === 0 || b === 0) return a === 0 ? b : a;
  const [[factorA, shapeA], [factorB, shapeB]] = [splitFactor(a), splitFactor(b)];
  if (keyOf(shapeA) === keyOf(shapeB)) return multiply(factorA + factorB, shapeA);
  return node(PRIMITIVES.add, a, b);
}

export const negate = (a: Real): Real => multiply(-1, a);
export const subtract = (a: Real, b: Real): Real => add(a, negate(b));

export function multiply(a: Real, b: Real): Real {
  if (a === 0 || b === 0) return 0;
  const [[factorA, shapeA], [factorB, shapeB]] = [splitFactor(a), splitFactor(b)];
  const factor = factorA * factorB;
  let shape: Real;
  if (shapeA === 1 || shapeB === 1) shape = shapeA === 1 ? shapeB : shapeA;
  else if (shapeA.key === shapeB.key) shape = power(shapeA, 2);
  else if (shapeA.key < shapeB.key) shape = node(PRIMITIVES.multiply, shapeA, shapeB);
  else shape = node(PRIMITIVES.multiply, shapeB, shapeA);
  return factor === 1 ? shape : factor === 0 ? 0 : node(PRIMITIVES.multiply, factor, shape);
}

export function divide(a: Real, b: Real): Real {
  if (a === 0 && b !== 0) return 0;
  if (b === 1) return a;
  const [factor, shape] = splitFactor(a);
  const sign = factor < 0 && shape !== 1 ? -1 : 1;
  return multiply(sign, node(PRIMITIVES.divide, multiply(sign, a), b));
}

export function power(a: Real, exponent: number): Real {
  if (typeof a === 'number') return pow(a, exponent);
  if (exponent === 0 || exponent === 1) return exponent === 0 ? 1 : a;
  return exponent < 0 ? divide(1, power(a, -exponent)) : node(powerOf(exponent), a);
}

export type FunctionName = Exclude<keyof typeof PRIMITIVES, 'add' | 'multiply' | 'divide'>;

export function apply(name: FunctionName, a: Real): Real {
  if (typeof a !== 'number' && splitFactor(a)[0] < 0) {
    if (name === 'cos' || name === 'abs') return apply(name, negate(a));
    if (name === 'sin') return negate(apply(name, negate(a)));
  }
  return node(PRIMITIVES[name], a);
}

export const interpolate = (curve: PiecewiseCubic, a: Real): Real => node(sampled(curve), a);

/** A number that is read anew at each evaluation, which makes a signal a function of several. */
export function input(name: string, read: () => number): Real {
  return node({ key: `input ${name}`, value: read, range: () => [-Infinity, Infinity] }, VARIABLE);
}
