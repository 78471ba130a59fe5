// The problem as the moments see it. Its modes are not truncated, so their levels only serve to read the
// operators, and its density matrix is that of the other parts.
import { InputError } from '@rholab/core';
import type { Matrix } from '@rholab/numerics';
import { Space } from '../model/space';
import type { Part } from '../model/space';
import { OpenSystem } from '../model/system';
import type { Operators } from '../model/system';
import { READING_LEVELS } from './normal-order';

/** The states on which operators are read afresh, at most. */
const MOST_STATES = 200_000;

class TracedSpace extends Space {
  readonly target: Space;

  constructor(factors: readonly Omit<Part, 'stride'>[], modes: readonly string[]) {
    super(factors);
    this.target = new Space(factors.filter(({ name }) => !modes.includes(name)));
  }

  /** `matrix` is on the target. */
  override reduce(matrix: Matrix, kept: readonly Part[]): Matrix {
    return this.target.reduce(
      matrix,
      kept.map(({ name }) => this.target.part(name)),
    );
  }
}

export class View extends OpenSystem {
  readonly target: Space;
  /** In the order of the space. */
  readonly modes: readonly Part[];
  private seen: Operators | undefined;

  private constructor(
    readonly original: OpenSystem,
    modes: readonly string[],
    levels: number | null,
  ) {
    const { parameters, space: given, operators } = original;
    const space = new TracedSpace(
      given.parts.map((part) => (levels && modes.includes(part.name) ? { ...part, levels } : part)),
      modes,
    );
    // The initial state is that of the original, whose levels bound it.
    const vacuum = `ket(${given.parts.map(() => 0).join(', ')})`;
    super(operators.initial ? { ...parameters, initial: vacuum } : parameters, space);
    this.target = space.target;
    this.modes = space.parts.filter(({ name }) => modes.includes(name));
  }

  /** Matrices that were typed in keep their size, and with them the modes keep their levels. */
  static of(original: OpenSystem, modes: readonly string[]): View {
    const resized = new View(original, modes, READING_LEVELS);
    try {
      const isSmall = resized.space.dimension <= Math.max(MOST_STATES, original.space.dimension);
      if (isSmall && resized.operators) return resized;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return new View(original, modes, null);
  }

  override get operators(): Operators {
    if (this.seen) return this.seen;
    const all = super.operators;
    return (this.seen = {
      ...all,
      initial: this.original.operators.initial,
      oscillators: all.oscillators.filter((part) => !this.modes.includes(part)),
      requests: { ...all.requests, eigenvalues: 0 },
    });
  }
}
