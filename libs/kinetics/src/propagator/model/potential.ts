// V(x) with its exact first and second derivatives, in a form that any thread can evaluate.
import {
  compile,
  derivative,
  Machine,
  nodesOf,
  PiecewiseCubic,
  signal,
  Tape,
} from '@rholab/numerics';
import type { Program, Real, Signal } from '@rholab/numerics';

const MOST_DEGREE = 12;
const NO_VARIABLES = new Float64Array(0);

export type PotentialForm =
  /** The coefficients of the powers of x − origin, the highest first. */
  | { readonly kind: 'polynomial'; readonly origin: number; readonly coefficients: Float64Array }
  | { readonly kind: 'formula'; readonly program: Program; readonly isSmooth: boolean }
  | { readonly kind: 'table'; readonly x: Float64Array; readonly value: Float64Array };

/** `origin` is a point amid those of interest, about which a polynomial is expanded. */
export function formOf(formula: Real, origin: number): PotentialForm {
  const degree = degreeOf(formula);
  const slopes = [formula];
  while (slopes.length <= (degree <= MOST_DEGREE ? degree : 2))
    slopes.push(derivative(slopes[slopes.length - 1], signal.VARIABLE));
  if (degree > MOST_DEGREE) {
    const isSmooth = !nodesOf([formula]).some((node) => /^(abs|step|floor)$/.test(nameOf(node)));
    return { kind: 'formula', program: compile(slopes, []), isSmooth };
  }
  let factorial = 1;
  const taylor = new Tape(slopes).evaluate(origin).map((value, k) => value / (factorial *= k || 1));
  return { kind: 'polynomial', origin, coefficients: taylor.reverse() };
}

const nameOf = (node: Signal): string => node.primitive?.key ?? 'x';

/** Infinite for what is no polynomial. */
function degreeOf(formula: Real): number {
  const degrees = new Map<string, number>();
  const of = (part: Real): number => degrees.get(signal.keyOf(part)) ?? 0;
  for (const node of nodesOf([formula])) {
    const [name, exponent] = nameOf(node).split(' ');
    const [a, b] = [of(node.a), of(node.b)];
    let degree = Infinity;
    if (name === 'x') degree = 1;
    else if (name === 'add') degree = Math.max(a, b);
    else if (name === 'multiply') degree = a + b;
    else if (name === 'divide' && b === 0) degree = a;
    else if (name === 'power' && Number.isInteger(Number(exponent))) degree = a * Number(exponent);
    degrees.set(node.key, degree);
  }
  return of(formula);
}

export const isQuadratic = (form: PotentialForm): boolean =>
  form.kind === 'polynomial' && form.coefficients.length <= 3;

/** Writes V, V′ and V″ at x to the first three places of `out`. */
export type Potential = (x: number, out: Float64Array) => void;

export function potentialOf(form: PotentialForm): Potential {
  if (form.kind === 'polynomial') return polynomial(form.coefficients, form.origin);
  if (form.kind === 'table') return continuedSpline(form.x, form.value);
  const machine = new Machine(form.program);
  const [value, slope, curvature] = form.program.outputs;
  return (x, out) => {
    const registers = machine.run(x, NO_VARIABLES);
    out[0] = registers[value];
    out[1] = registers[slope];
    out[2] = registers[curvature];
  };
}

/** V alone. */
export function heightOf(form: PotentialForm): (x: number) => number {
  const [potential, out] = [potentialOf(form), new Float64Array(3)];
  return (x) => {
    potential(x, out);
    return out[0];
  };
}

function polynomial(coefficients: Float64Array, origin: number): Potential {
  return (x, out) => {
    const y = x - origin;
    let value = coefficients[0];
    let slope = 0;
    let half = 0;
    for (let k = 1; k < coefficients.length; k++) {
      half = half * y + slope;
      slope = slope * y + value;
      value = value * y + coefficients[k];
    }
    out[0] = value;
    out[1] = slope;
    out[2] = 2 * half;
  };
}

/** Beyond the table it goes on as a parabola where it curves upward, and else as a line. */
function continuedSpline(knots: Float64Array, values: Float64Array): Potential {
  const spline = new PiecewiseCubic(knots, values, 'spline');
  const [first, last] = [knots[0], knots[knots.length - 1]];
  return (x, out) => {
    const inside = Math.min(last, Math.max(first, x));
    spline.derivatives(inside, out);
    if (x === inside) return;
    const beyond = x - inside;
    out[2] = Math.max(0, out[2]);
    out[0] += beyond * (out[1] + (beyond * out[2]) / 2);
    out[1] += beyond * out[2];
  };
}
