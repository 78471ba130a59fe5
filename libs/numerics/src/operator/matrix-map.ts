import { Panels } from '../runtime/gemm';
import type { Plane } from '../runtime/gemm';
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import type { SparseMatrix } from '../sparse/sparse-matrix';
import { RowProgram } from './row-program';

/** The map X ↦ factor · weight[channel] · left · X · rightᵀ, with Xᵀ for X if `transposed`. */
export interface MatrixProduct {
  /** Real matrices. Null is the identity. */
  readonly left: SparseMatrix | null;
  readonly right: SparseMatrix | null;
  readonly transposed: boolean;
  readonly factor: number;
  readonly channel: number;
}

/** A plane as row terms address it. The caller's X and Y move from call to call. */
interface Source {
  readonly baseSlot: number;
  readonly offset: number;
  readonly stride: number;
}

type OwnPlane = Plane & Source;

// Costs in multiply-adds for each entry of the result, which decide how a product is formed.
const MASKED_COST = 2;
const TRANSPOSE_COST = 6;
const DENSE_COST = 0.4;
const SMALLEST_DENSE = 12;

/**
 * A sum of products P·X·Qᵀ acting on a real square matrix X, without any Kronecker product.
 *
 * A sparse P mixes whole rows of X, and each diagonal of a banded Q shifts and masks them: all such
 * terms, with the βX + γY of `apply`, run as one pass of a row program. Other products are formed
 * first, by way of transposes and dense products, in a plane that this pass then adds.
 */
export class MatrixMap {
  /** The weight of each channel. They start at 1, and may change between calls. */
  readonly weights: Float64Array;
  private readonly workspace = Workspace.current;
  /** The addresses 0, X and Y. */
  private readonly bases: Uint32Array;
  /** 1, β, γ, then α times each weight. */
  private readonly slots: Vector;
  private readonly absolute: number;
  private readonly x: Source;
  private readonly input = { address: 0, stride: 0 };
  private readonly output = { address: 0, stride: 0 };
  private readonly main: RowProgram;
  /** Builds the transpose of the terms X·Qᵀ whose Q is sparse but not banded. */
  private flipped: RowProgram | undefined;
  private readonly planes = new Map<string, OwnPlane>();
  private readonly masks = new Map<string, number>();
  private readonly steps: (() => void)[] = [];
  private panels: Panels | undefined;
  /** Copies of the first and last row of X between zeros: a shifted row may reach outside X. */
  private rim: Vector | undefined;

  constructor(
    private readonly size: number,
    products: readonly MatrixProduct[],
    channels = 1,
  ) {
    const bases = this.workspace.vector(2);
    this.bases = wordsOf(bases);
    this.absolute = bases.address;
    this.slots = this.workspace.vector(3 + channels);
    this.slots.values[0] = 1;
    this.weights = new Float64Array(channels).fill(1);
    this.input.stride = this.output.stride = 8 * size;
    this.x = { baseSlot: bases.address + 4, offset: 0, stride: 8 * size };
    this.main = new RowProgram(this.workspace, size);
    for (const product of products) this.plan(product);
    this.planPreparation();
    this.addRows(this.main, null, this.x, 1, 1);
    this.addRows(this.main, null, { ...this.x, baseSlot: bases.address + 8 }, 2, 1);
    this.main.compile();
  }

  /** Y ← α·map(X) + β·X + γ·Y. */
  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    const { size, weights, rim } = this;
    const slots = this.slots.values;
    slots[1] = beta;
    slots[2] = gamma;
    for (let k = 0; k < weights.length; k++) slots[3 + k] = alpha * weights[k];
    this.bases[1] = this.input.address = x.address;
    this.bases[2] = this.output.address = y.address;
    if (rim) {
      const [copy, source, lastRow] = [rim.values, x.values, size * (size - 1)];
      for (let j = 0; j < size; j++) {
        copy[size + j] = source[j];
        copy[3 * size + j] = source[lastRow + j];
      }
    }
    for (const step of this.steps) step();
    this.main.run(this.output);
  }

  private plan(product: MatrixProduct): void {
    const { left, right, transposed, factor } = product;
    if (left?.entries === 0 || right?.entries === 0) return;
    const slot = 3 + product.channel;
    const source = (flip: boolean): Source => (flip ? this.plane('transpose') : this.x);
    if (!right && !this.isDense(left)) {
      return this.addRows(this.main, left, source(transposed), slot, factor);
    }
    if (right && !this.isDense(left) && !this.isDense(right)) {
      const diagonals = diagonalsOf(right);
      const [leftCost, rightCost] = [left, right].map((m) => (m ? m.entries / this.size : 1));
      // All flipped terms share one transpose; a two-sided product needs one of its own.
      const indirectCost = left
        ? leftCost + rightCost + 2 * TRANSPOSE_COST
        : rightCost + TRANSPOSE_COST;
      if (MASKED_COST * diagonals.size * leftCost <= indirectCost) {
        return this.addShiftedRows(left, diagonals, source(transposed), slot, factor);
      }
      if (!left) {
        this.flipped ??= new RowProgram(this.workspace, this.size);
        return this.addRows(this.flipped, right, source(!transposed), slot, factor);
      }
    }
    this.planInSteps(product, slot);
  }

  /** Adds a product with a dense factor, or with two wide ones, to the plane `extra`. */
  private planInSteps({ left, right, transposed, factor }: MatrixProduct, slot: number): void {
    const { size, steps, workspace } = this;
    const extra = this.plane('extra');
    const weight = (): number => factor * this.slots.values[slot];
    let operand: Plane = transposed ? this.plane('transpose') : this.input;
    if (right && this.isDense(right)) {
      const source = operand;
      const panels = new Panels(workspace, size, size);
      workspace.scoped(() => panels.load(this.dense(right), true));
      if (!left) return void steps.push(() => panels.multiply(extra, weight(), source, size));
      const half = (operand = this.plane('half'));
      const clear = this.clearing(half);
      steps.push(() => {
        clear();
        panels.multiply(half, 1, source, size);
      });
    } else if (right) {
      const program = new RowProgram(workspace, size);
      this.addRows(program, right, transposed ? this.x : this.plane('transpose'), 0, 1);
      program.compile();
      const [flipped, half] = [this.plane('flipped'), this.plane('half')];
      steps.push(() => {
        program.run(flipped);
        this.transpose(half, flipped);
      });
      operand = half;
    }
    if (left && this.isDense(left)) {
      const panels = (this.panels ??= new Panels(workspace, size, size));
      const dense = this.dense(left);
      steps.push(() => panels.load(operand).multiply(extra, weight(), dense, size));
    } else {
      const program = new RowProgram(workspace, size);
      this.addRows(program, null, extra, 0, 1);
      this.addRows(program, left, this.plane('half'), slot, factor);
      program.compile();
      steps.push(() => program.run(extra));
    }
  }

  /** Puts first the steps that all others rely on: transposing X, and starting `extra`. */
  private planPreparation(): void {
    if (this.flipped) {
      const program = this.flipped.compile();
      const [flipped, extra] = [this.plane('flipped'), this.plane('extra')];
      this.steps.unshift(() => {
        program.run(flipped);
        this.transpose(extra, flipped);
      });
    }
    const [extra, transpose] = [this.planes.get('extra'), this.planes.get('transpose')];
    if (extra && !this.flipped) this.steps.unshift(this.clearing(extra));
    if (extra) this.addRows(this.main, null, extra, 0, 1);
    if (transpose) this.steps.unshift(() => this.transpose(transpose, this.input));
  }

  /** A program without terms writes zeros, far faster than `fill` does in shared memory. */
  private clearing(plane: Plane): () => void {
    const program = new RowProgram(this.workspace, this.size).compile();
    return () => program.run(plane);
  }

  private addRows(
    program: RowProgram,
    left: SparseMatrix | null,
    { baseSlot, offset, stride }: Source,
    slot: number,
    factor: number,
  ): void {
    const weightSlot = this.slots.address + 8 * slot;
    this.forEachEntry(left, (row, k, value) => {
      program.add(row, {
        baseSlot,
        offset: offset + k * stride,
        mask: 0,
        weightSlot,
        value: factor * value,
      });
    });
  }

  private addShiftedRows(
    left: SparseMatrix | null,
    diagonals: Map<number, Diagonal>,
    source: Source,
    slot: number,
    factor: number,
  ): void {
    const { size } = this;
    const weightSlot = this.slots.address + 8 * slot;
    for (const [shift, diagonal] of diagonals) {
      const [mask, scale] = this.mask(diagonal);
      this.forEachEntry(left, (row, k, entry) => {
        let { baseSlot } = source;
        let offset = source.offset + k * source.stride + 8 * shift;
        if (source === this.x && (shift < 0 ? k === 0 : shift > 0 && k === size - 1)) {
          this.rim ??= this.workspace.vector(5 * size);
          baseSlot = this.absolute;
          offset = this.rim.address + 8 * ((shift < 0 ? 1 : 3) * size + shift);
        }
        this.main.add(row, { baseSlot, offset, mask, weightSlot, value: factor * scale * entry });
      });
    }
  }

  /** A diagonal as a stored row times a scale. Lone entries share their rows. */
  private mask({ rows, values }: Diagonal): [address: number, scale: number] {
    const lone = rows.length === 1;
    const key = lone ? String(rows[0]) : `${rows.join()} ${values.join()}`;
    let address = this.masks.get(key);
    if (address === undefined) {
      const mask = this.workspace.vector(this.size);
      rows.forEach((row, k) => (mask.values[row] = lone ? 1 : values[k]));
      this.masks.set(key, (address = mask.address));
    }
    return [address, lone ? values[0] : 1];
  }

  private forEachEntry(
    matrix: SparseMatrix | null,
    visit: (row: number, column: number, value: number) => void,
  ): void {
    if (matrix) matrix.forEach(visit);
    else for (let k = 0; k < this.size; k++) visit(k, k, 1);
  }

  private isDense(matrix: SparseMatrix | null): boolean {
    const { size } = this;
    return !!matrix && size >= SMALLEST_DENSE && matrix.entries > DENSE_COST * size * size;
  }

  private dense(matrix: SparseMatrix): Plane {
    return { address: this.workspace.copyOf(matrix.toDense().re).address, stride: 8 * this.size };
  }

  /** A plane between two rows of zeros. Its rows are an odd number of cache lines apart. */
  private plane(name: 'transpose' | 'flipped' | 'half' | 'extra'): OwnPlane {
    let plane = this.planes.get(name);
    if (!plane) {
      const width = 8 * (Math.ceil(this.size / 8) | 1);
      const { address } = this.workspace.vector(width * (this.size + 2));
      const start = address + 8 * width;
      plane = { address: start, offset: start, stride: 8 * width, baseSlot: this.absolute };
      this.planes.set(name, plane);
    }
    return plane;
  }

  private transpose(target: Plane, source: Plane): void {
    const { size } = this;
    this.workspace.parallel(
      'transpose',
      Math.ceil(size / 8),
      TRANSPOSE_COST * size * size,
      size,
      source.address,
      source.stride,
      target.address,
      target.stride,
    );
  }
}

interface Diagonal {
  readonly rows: number[];
  readonly values: number[];
}

/** The entries of a real matrix, grouped by column minus row. */
function diagonalsOf(matrix: SparseMatrix): Map<number, Diagonal> {
  const diagonals = new Map<number, Diagonal>();
  matrix.forEach((row, column, value) => {
    let diagonal = diagonals.get(column - row);
    if (!diagonal) diagonals.set(column - row, (diagonal = { rows: [], values: [] }));
    diagonal.rows.push(row);
    diagonal.values.push(value);
  });
  return diagonals;
}
