// A species' `initial`: sums and products of the one-spin operators of `open-system`, kept as words.
import { asComplex, InputError, quote, Scope, suggest } from '@rholab/core';
import type { Call, Expression, Path, Scalar } from '@rholab/core';
import { cMul, complex, cScale, Matrix } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { algebraOf } from './tensors';
import type { Factors } from './tensors';

export type Word = readonly [weight: Complex, factors: Factors];

interface Sum {
  readonly kind: 'compound';
  readonly words: readonly Word[];
}

const MOST_FACTORS = 100_000;
const sumOf = (words: readonly Word[]): Sum => ({ kind: 'compound', words });
const scaled = (factor: Complex, { words }: Sum): Word[] =>
  words.map(([weight, factors]) => [cMul(factor, weight), factors]);

function times(a: Sum, b: Sum): Sum {
  const size = ({ words }: Sum): number =>
    words.reduce((sum, [, { length }]) => sum + length + 1, 0);
  if (size(a) * size(b) > MOST_FACTORS)
    throw new InputError('This product has too many terms.', { hint: 'Multiply it out.' });
  return sumOf(
    a.words.flatMap(([u, f]) => b.words.map(([v, g]): Word => [cMul(u, v), [...f, ...g]])),
  );
}

/** The weights of S₋, Sz and S₊. */
const COMPONENTS: Record<string, readonly (Complex | null)[]> = {
  x: [{ re: 0.5, im: 0 }, null, { re: 0.5, im: 0 }],
  y: [{ re: 0, im: 0.5 }, null, { re: 0, im: -0.5 }],
  z: [null, { re: 1, im: 0 }, null],
  p: [null, null, { re: 1, im: 0 }],
  m: [{ re: 1, im: 0 }, null, null],
};

export function readInitial(
  source: string,
  spins: readonly { name?: string; spin: number }[],
  constants: Record<string, Expression>,
  path: Path,
): readonly Word[] {
  const scope = new Scope<Sum>({
    sum: (terms, number) =>
      sumOf([
        ...terms.flatMap(([sign, value]) => scaled(complex(sign), value)),
        [asComplex(number), []],
      ]),
    scale: (factor, value) => sumOf(scaled(asComplex(factor), value)),
    multiply: times,
    power: (value, exponent) =>
      Array.from({ length: exponent }).reduce<Sum>(
        (all) => times(all, value),
        sumOf([[complex(1), []]]),
      ),
  });
  scope.defineConstants(constants, ['parameters', 'constants']);
  const names = spins.flatMap(({ name }) => name ?? []);
  const spinOf = (call: Call<Sum>): number =>
    call.name(0, (name) => {
      if (names.filter((other) => other === name).length === 1)
        return spins.findIndex((spin) => spin.name === name);
      const hint = names.length > 0 ? suggest(name, names, 'spins') : 'Give the spins names.';
      throw new InputError(`Exactly one spin must be named ${quote(name)}.`, { hint });
    });
  for (const [axis, weights] of Object.entries(COMPONENTS)) {
    for (const family of ['j', 's']) {
      scope.defineFunction(`${family}${axis}(spin)`, (call) => {
        const k = spinOf(call);
        const algebra = algebraOf(spins[k].spin);
        if (family === 's' && algebra.levels > 2)
          throw new InputError('A Pauli matrix needs a spin 1/2.', { hint: `Use j${axis}.` });
        const factor = family === 's' && 'xyz'.includes(axis) ? 2 : 1;
        return sumOf(
          weights.flatMap((w, order): Word[] =>
            w ? [[cScale(w, factor), [[k, algebra.ladder(order - 1)]]]] : [],
          ),
        );
      });
    }
  }
  const projector = (call: Call<Sum>): Sum => {
    const k = spinOf(call);
    const algebra = algebraOf(spins[k].spin);
    const [row, column] = [1, call.args.length - 1].map((at) =>
      call.integer(at, 0, algebra.levels - 1),
    );
    const matrix = new Matrix(algebra.levels, algebra.levels);
    matrix.set(row, column, complex(1));
    return sumOf([[complex(1), [[k, algebra.action(matrix)]]]]);
  };
  scope.defineFunction('proj(spin, i, j)', projector, [2, 3]);
  return scope.get(source, path, (value: Scalar | Sum) =>
    value.kind === 'scalar' ? [[asComplex(value), []] as const] : value.words,
  );
}
