// Independent random variables, and the means of expressions in them.
import { expression, InputError } from '@rholab/core';
import type { Compound, Path, Scope } from '@rholab/core';
import { exp, integrate, signal, Tape } from '@rholab/numerics';
import type { Random, Real } from '@rholab/numerics';
import * as z from 'zod';

export const variableSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('uniform'),
    from: expression.describe('The least value.'),
    to: expression.describe('The largest value.'),
  }),
  z.strictObject({
    kind: z.literal('normal'),
    mean: expression.describe('The mean.'),
    sd: expression.describe('The standard deviation.'),
  }),
  z.strictObject({
    kind: z.literal('choice'),
    values: z.array(expression).min(1).describe('The values that it takes.'),
    weights: z
      .array(expression)
      .optional()
      .describe('One for each value, to be normalised; equal if left out.'),
  }),
]);

export interface Distribution {
  draw(random: Random): number;
  /** The mean of f. `depth` bounds the halvings of a quadrature. */
  mean(f: (x: number) => number, depth: number): number;
}

export interface RandomVariable extends Distribution {
  /** What expressions read: its latest `value`. */
  readonly input: Real;
  value: number;
}

/** In standard deviations. */
const NORMAL_BREAKS = [-10, -6, -3, 0, 3, 6, 10];
/** By the count of a function's arguments, t included. */
const DEPTHS = [0, 16, 5, 1];

export function readDistribution<V extends Compound>(
  source: z.infer<typeof variableSchema>,
  path: Path,
  scope: Scope<V>,
): Distribution {
  const demand = (holds: boolean, key: string, message: string): void => {
    if (!holds) throw new InputError(message, { path: [...path, key], hint: `Correct "${key}".` });
  };
  if (source.kind === 'uniform') {
    const [from, to] = (['from', 'to'] as const).map((key) =>
      scope.real(source[key], [...path, key]),
    );
    demand(to >= from, 'to', `The range ends at ${to}, before its start at ${from}.`);
    return {
      draw: (random) => from + (to - from) * random.uniform(),
      mean: (f, depth) => integrate((u) => f(from + (to - from) * u), [0, 1], depth),
    };
  }
  if (source.kind === 'normal') {
    const [mean, sd] = (['mean', 'sd'] as const).map((key) =>
      scope.real(source[key], [...path, key]),
    );
    demand(sd >= 0, 'sd', 'A standard deviation cannot be negative.');
    return {
      draw: (random) => mean + sd * random.normal(),
      mean: (f, depth) =>
        integrate((u) => exp((-u * u) / 2) * f(mean + sd * u), NORMAL_BREAKS, depth) /
        Math.sqrt(2 * Math.PI),
    };
  }
  const values = source.values.map((each, k) => scope.real(each, [...path, 'values', k]));
  const weights = (source.weights ?? values.map(() => 1)).map((each, k) =>
    scope.real(each, [...path, 'weights', k]),
  );
  const total = weights.reduce((a, b) => a + b, 0);
  demand(
    weights.length === values.length,
    'weights',
    `There are ${values.length} values, but ${weights.length} weights.`,
  );
  demand(
    total > 0 && weights.every((weight) => weight >= 0),
    'weights',
    'No weight may be negative, and one must be positive.',
  );
  return {
    draw: (random) => values[random.choice(weights)],
    mean: (f) => values.reduce((sum, value, k) => sum + weights[k] * f(value), 0) / total,
  };
}

/** The mean of a coefficient, over time. Sums, and products of independent factors, are taken apart. */
export function meanOf(
  coefficient: Real,
  variables: readonly RandomVariable[],
): (time: number) => number {
  const inputs = new Map(variables.map((variable) => [signal.keyOf(variable.input), variable]));
  const found = new Map<string, ReadonlySet<RandomVariable | 't'>>();
  const readBy = (x: Real): ReadonlySet<RandomVariable | 't'> => {
    if (typeof x === 'number') return new Set();
    const own = x.primitive ? inputs.get(x.key) : 't';
    const read = found.get(x.key) ?? new Set(own ? [own] : [...readBy(x.a), ...readBy(x.b)]);
    found.set(x.key, read);
    return read;
  };
  const mean = (x: Real): ((time: number) => number) => {
    if (typeof x === 'number') return () => x;
    const key = x.primitive?.key;
    const independent = [...readBy(x.a)].every((each) => each === 't' || !readBy(x.b).has(each));
    if (key === 'add' || (key === 'multiply' && independent)) {
      const [a, b] = [mean(x.a), mean(x.b)];
      return key === 'add' ? (time) => a(time) + b(time) : (time) => a(time) * b(time);
    }
    const random = [...readBy(x)].filter((each) => each !== 't');
    if (readBy(x).size >= DEPTHS.length) {
      throw new InputError(
        'One function here joins more than three of the random variables and t, so its mean is out of reach.',
        {
          path: ['parameters', 'hamiltonian'],
          hint: 'Write it as a sum of products of functions of fewer variables.',
        },
      );
    }
    const [tape, out] = [new Tape([x]), new Float64Array(1)];
    const over = (k: number, time: number): number =>
      k === random.length
        ? tape.evaluate(time, out)[0]
        : random[k].mean((value) => {
            random[k].value = value;
            return over(k + 1, time);
          }, DEPTHS[readBy(x).size]);
    let latest: { time: number; value: number } | undefined;
    return (time) => {
      if (!latest || (readBy(x).has('t') && time !== latest.time))
        latest = { time, value: over(0, time) };
      return latest.value;
    };
  };
  return mean(coefficient);
}
