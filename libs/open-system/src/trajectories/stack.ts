import { multiply, SparseMatrix } from '@rholab/numerics';
import type { ScheduledMatrix } from '@rholab/numerics';
import { withoutRounding } from './baths';
import type { Entry } from './baths';
import type { Stack } from './sampling/channels';

const CONSTANT = -1;

type FillRow = (level: number, add: (column: number, re: number, im: number) => void) => void;

/** Collects the operators of a `Stack`. */
export class StackBuilder {
  private readonly levels: number[] = [];
  /** The operator that each row belongs to. */
  private readonly owners: number[] = [];
  private readonly bounds = [0];
  private readonly partners: number[] = [];
  private readonly channels: number[] = [];
  /** For each shape, the operators that have a term with it. */
  private readonly terms = new Map([[CONSTANT, new Map<number, FillRow>()]]);

  constructor(
    private readonly dimension: number,
    private readonly basis: SparseMatrix | null,
  ) {}

  /** The term L·ρ·L†, with L in the problem's basis. */
  addJump(channel: number, jump: ScheduledMatrix): void {
    const vectors = this.basis?.toDense();
    const terms = termsOf(jump).map(([shape, matrix]): [number, SparseMatrix] => [
      shape,
      vectors ? withoutRounding(multiply(vectors.adjoint(), matrix.toDense(), vectors)) : matrix,
    ]);
    this.addMatrices(channel, 0, this.levelsOf(terms), terms);
  }

  /** The terms C·ρ·E† and E·ρ·C†, in the stack's basis. */
  addPair(channel: number, c: ScheduledMatrix, e: ScheduledMatrix): void {
    const levels = this.levelsOf([...termsOf(c), ...termsOf(e)]);
    this.addMatrices(channel, 1, levels, termsOf(c));
    this.addMatrices(channel, -1, levels, termsOf(e));
  }

  /** The term L·ρ·L†, for a constant L with few entries, in the stack's basis. */
  addEntries(channel: number, entries: readonly Entry[]): void {
    const rows = new Map<number, Entry[]>();
    for (const entry of entries) {
      if (!rows.get(entry.row)?.push(entry)) rows.set(entry.row, [entry]);
    }
    const fill: FillRow = (level, add) =>
      rows.get(level)?.forEach(({ column, re, im }) => add(column, re, im));
    this.add(
      channel,
      0,
      [...rows.keys()].sort((a, b) => a - b),
      [[CONSTANT, fill]],
    );
  }

  finish(): Stack {
    const { levels, owners } = this;
    const [{ matrix: constant }, ...driven] = [...this.terms].map(([shape, fills]) => ({
      shape,
      matrix: SparseMatrix.build(levels.length, this.dimension, (row, add) =>
        fills.get(owners[row])?.(levels[row], add),
      ),
    }));
    return {
      matrix: { constant, driven },
      levels: Int32Array.from(levels),
      bounds: Int32Array.from(this.bounds),
      partners: Int32Array.from(this.partners),
      channels: Int32Array.from(this.channels),
      basis: this.basis,
    };
  }

  private levelsOf(terms: readonly [number, SparseMatrix][]): number[] {
    const levels: number[] = [];
    for (let row = 0; row < this.dimension; row++)
      if (terms.some(([, { start }]) => start[row + 1] > start[row])) levels.push(row);
    return levels;
  }

  private addMatrices(
    channel: number,
    partner: number,
    levels: readonly number[],
    terms: readonly [number, SparseMatrix][],
  ): void {
    const fills = terms.map(([shape, { start, column, re, im }]): [number, FillRow] => [
      shape,
      (level, add) => {
        for (let at = start[level]; at < start[level + 1]; at++) add(column[at], re[at], im[at]);
      },
    ]);
    this.add(channel, partner, levels, fills);
  }

  /** `partner` counts from this operator. */
  private add(
    channel: number,
    partner: number,
    levels: readonly number[],
    fills: readonly [number, FillRow][],
  ): void {
    if (levels.length === 0) return;
    const index = this.partners.length;
    for (const level of levels) {
      this.levels.push(level);
      this.owners.push(index);
    }
    this.bounds.push(this.levels.length);
    this.partners.push(index + partner);
    this.channels.push(channel);
    for (const [shape, fill] of fills)
      this.terms.set(shape, (this.terms.get(shape) ?? new Map<number, FillRow>()).set(index, fill));
  }
}

const termsOf = ({ constant, driven }: ScheduledMatrix): [number, SparseMatrix][] => [
  [CONSTANT, constant],
  ...driven.map(({ shape, matrix }): [number, SparseMatrix] => [shape, matrix]),
];
