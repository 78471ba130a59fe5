// A sum of Kronecker products on complex fields over a grid, x[state][axis 0][axis 1]…, with re and im
// side by side. Each product is applied one factor at a time, and identities are skipped.
// Allami, Concilio, Lally and Kuprov, Sci. Adv. 5, eaaw8962 (2019), Eqs. 4–10.
import { complex } from '../complex';
import { maxAbs } from '../math';
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { SparseMatrix } from '../sparse/sparse-matrix';
import type { LinearOperator, SpectralBox } from './linear-operator';

/** matrix ⊗ diag(map). Its imaginary entries rotate and its real ones damp, unless it only `rotates`. */
export interface LocalTerm {
  readonly matrix: SparseMatrix;
  readonly map?: Float64Array;
  readonly rotates?: boolean;
}

/** A real matrix along one axis. */
export interface AxisFactor {
  readonly axis: number;
  readonly matrix: SparseMatrix;
}

/** On the states from `from` up to `to`: each factor of `first` in turn, and then `last`. */
export interface SpatialTerm extends SpectralBox {
  readonly from: number;
  readonly to: number;
  /** An array is a diagonal over the grid. */
  readonly first: readonly (AxisFactor | Float64Array)[];
  readonly last: AxisFactor;
}

export interface Polyadic {
  readonly states: number;
  readonly shape: readonly number[];
  readonly local: readonly LocalTerm[];
  readonly spatial: readonly SpatialTerm[];
}

/** The block of kernels/polyadic.ts. */
const BLOCK = 256;

export const productOf = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

/** From the summed norms of the factors. */
export function polyadicBounds({ states, local, spatial }: Polyadic): SpectralBox {
  const [decay, frequency] = [new Float64Array(states), new Float64Array(states)];
  for (const { matrix, map, rotates } of local) {
    const size = map ? maxAbs(map) : 1;
    matrix.forEach((row, _, re, im) => {
      (rotates ? frequency : decay)[row] += size * Math.abs(re);
      frequency[row] += size * Math.abs(im);
    });
  }
  for (const term of spatial) {
    for (let row = term.from; row < term.to; row++) {
      decay[row] += term.decay;
      frequency[row] += term.frequency;
    }
  }
  return { decay: maxAbs(decay), frequency: maxAbs(frequency) };
}

/** The same operator as one sparse matrix, on a grid of a single point. */
export function openPolyadic({ states, shape, local, spatial }: Polyadic): Polyadic {
  const points = productOf(shape);
  const diagonal = (map?: Float64Array): SparseMatrix =>
    SparseMatrix.build(points, points, (row, add) => add(row, map ? map[row] : 1, 0));
  const opened = (factor: AxisFactor | Float64Array): SparseMatrix =>
    factor instanceof Float64Array
      ? diagonal(factor)
      : SparseMatrix.identity(productOf(shape.slice(0, factor.axis)))
          .kronecker(factor.matrix)
          .kronecker(SparseMatrix.identity(productOf(shape.slice(factor.axis + 1))));
  const products = [
    ...local.map(({ matrix, map }) => matrix.kronecker(diagonal(map))),
    ...spatial.map(({ from, to, first, last }) =>
      SparseMatrix.build(states, states, (row, add) => {
        if (row >= from && row < to) add(row, 1, 0);
      }).kronecker(first.reduceRight<SparseMatrix>((a, b) => a.times(opened(b)), opened(last))),
    ),
  ];
  const matrix = SparseMatrix.sum(products.map((product) => [complex(1), product]));
  return { states: states * points, shape: [], local: [{ matrix }], spatial: [] };
}

/** The nonzeros of the factors, and those of their products, whose diagonals are counted once. */
export function polyadicNonzeros({ states, shape, local, spatial }: Polyadic): {
  unopened: number;
  opened: number;
} {
  const points = productOf(shape);
  let [unopened, perPoint] = [0, states];
  for (const { matrix, map } of local) {
    unopened += matrix.entries + (map?.length ?? 0);
    matrix.forEach((row, column) => (perPoint += Number(row !== column)));
  }
  for (const { from, to, first, last } of spatial) {
    const widths = shape.map(() => 1);
    for (const factor of [...first, last]) {
      if (factor instanceof Float64Array) unopened += factor.length;
      else {
        const { entries, rows, column, start } = factor.matrix;
        const beside = column.subarray(0, start[1]).filter((j) => j !== 0).length;
        unopened += entries;
        widths[factor.axis] = Math.min(rows, widths[factor.axis] + beside);
      }
    }
    perPoint += (to - from) * (productOf(widths) - 1);
  }
  return { unopened, opened: perPoint * points };
}

/** A factor in the workspace, between two addresses: y ← α·F·x + β·x + γ·y. An axis has β = 0, γ = 0 or 1. */
type Pass = (y: number, x: number, alpha: number, beta: number, gamma: number) => void;

export class PolyadicOperator implements LinearOperator {
  readonly size: number;
  applications = 0;
  private readonly workspace = Workspace.current;
  private readonly points: number;
  private readonly box: SpectralBox;
  private readonly local: Pass;
  private readonly spatial: { offset: number; first: Pass[]; last: Pass }[];
  private readonly scratch: Vector[];

  constructor(private readonly terms: Polyadic) {
    const { states, shape, local, spatial } = terms;
    this.points = productOf(shape);
    this.size = 2 * states * this.points;
    this.box = polyadicBounds(terms);
    this.local = this.rowPass(states, local);
    this.spatial = spatial.map(({ from, to, first, last }) => ({
      offset: 16 * from * this.points,
      first: first.map((factor) =>
        factor instanceof Float64Array
          ? this.rowPass(to - from, [{ matrix: SparseMatrix.identity(to - from), map: factor }])
          : this.axisPass(to - from, factor),
      ),
      last: this.axisPass(to - from, last),
    }));
    const widest = maxAbs(spatial.map(({ from, to }) => to - from));
    const needed = Math.min(2, maxAbs(spatial.map(({ first }) => first.length)));
    this.scratch = this.workspace.vectors(needed, 2 * widest * this.points);
  }

  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    this.applications++;
    this.local(y.address, x.address, alpha, beta, gamma);
    for (const { offset, first, last } of this.spatial) {
      let source = x.address + offset;
      first.forEach((pass, k) => {
        pass(this.scratch[k % 2].address, source, 1, 0, 0);
        source = this.scratch[k % 2].address;
      });
      last(y.address + offset, source, alpha, 0, 1);
    }
  }

  bounds(): SpectralBox {
    return this.box;
  }

  private rowPass(rows: number, terms: readonly LocalTerm[]): Pass {
    const { workspace, points } = this;
    const total = terms.reduce((sum, { matrix }) => sum + matrix.entries, 0);
    const maps = terms.map(({ map }) => (map ? workspace.copyOf(map).address : 0));
    const [starts, table] = [workspace.vector(1 + (rows >> 1)), workspace.vector(3 * total)];
    const [ends, words] = [wordsOf(starts), wordsOf(table)];
    for (let row = 0, entry = 0; row < rows; ends[++row] = entry) {
      for (let term = 0; term < terms.length; term++) {
        const { start, column, re, im } = terms[term].matrix;
        for (let k = start[row]; k < start[row + 1]; k++, entry++) {
          words[6 * entry] = column[k];
          words[6 * entry + 1] = maps[term];
          table.values[3 * entry + 1] = re[k];
          table.values[3 * entry + 2] = im[k];
        }
      }
    }
    const [items, work] = [rows * Math.ceil(points / BLOCK), 4 * (total + rows) * points];
    const fixed = [rows, points, starts.address, table.address];
    return (...args) => workspace.parallel('mixRows', items, work, ...fixed, ...args);
  }

  private axisPass(states: number, { axis, matrix }: AxisFactor): Pass {
    const { workspace } = this;
    const inner = productOf(this.terms.shape.slice(axis + 1));
    const starts = workspace.vector(1 + (matrix.rows >> 1));
    const table = workspace.vector(2 * matrix.entries);
    const words = wordsOf(table);
    wordsOf(starts).set(matrix.start);
    for (let k = 0; k < matrix.entries; k++) {
      words[4 * k] = 16 * inner * matrix.column[k];
      table.values[2 * k + 1] = matrix.re[k];
    }
    const items = (states * this.points) / inner;
    const work = (2 * items * inner * matrix.entries) / matrix.rows;
    const fixed = [matrix.rows, inner, starts.address, table.address];
    return (y, x, alpha, _, gamma) =>
      workspace.parallel('mixAxis', items, work, ...fixed, y, x, alpha, gamma);
  }
}
