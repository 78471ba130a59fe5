import { InputError, Scope } from '@rholab/core';
import type { Expression, Path } from '@rholab/core';

export const DEGREE = Math.PI / 180;
const LARGEST = 1e18;

export function refuse(path: Path, message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', ...path], hint });
}

/** Evaluates the numbers of a problem, and holds each to its range. */
export class Reader {
  readonly scope = new Scope();

  constructor(constants: Record<string, Expression>) {
    this.scope.defineConstants(constants, ['parameters', 'constants']);
  }

  /** A number that is left out is 0. */
  real(given: Expression | undefined, path: Path, least = -LARGEST, most = LARGEST): number {
    const value = this.scope.real(given ?? 0, ['parameters', ...path]);
    if (value < least) refuse(path, `Found ${value}.`, `Give at least ${least}.`);
    if (value > most) refuse(path, `Found ${value}.`, `Give at most ${most}.`);
    return value;
  }

  positive(given: Expression, path: Path): number {
    return this.real(given, path, 0) || refuse(path, 'Found 0.', 'Give more than 0.');
  }
}

export function normalised(weights: readonly number[], path: Path): number[] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (!(total > 0 && total < Infinity))
    refuse(path, `The weights add up to ${total}.`, 'Give them a positive sum.');
  return weights.map((weight) => weight / total);
}
