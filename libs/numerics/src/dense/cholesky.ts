// A = L·Lᵀ for a real, positive definite A, in the workspace. Strips of columns are brought up to date
// by the product kernel, so nearly all of the n³/3 operations are SIMD, and on all threads.
import { Panels } from '../runtime/gemm';
import type { Plane } from '../runtime/gemm';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';

/** The widths of the strips, from the outermost. */
const STRIPS = [64, 16, 4];
/** A pivot below this share of its diagonal entry is rounding. */
const LOST = 1e-15;
const HUGE = 1e100;

/** Holds its matrix until the scope of the workspace ends. */
export class Cholesky {
  private readonly workspace = Workspace.current;
  private readonly factor: Vector;
  private readonly floors: Float64Array;

  constructor(private readonly size: number) {
    this.factor = this.workspace.vector(size * size);
    this.floors = new Float64Array(size);
  }

  /** Factors a row-major matrix plus a diagonal. An unknown whose pivot is lost is solved as 0. */
  decompose(matrix: Float64Array, diagonal?: Float64Array): this {
    const { size, factor } = this;
    factor.values.set(matrix);
    for (let k = 0; k < size; k++)
      this.floors[k] = LOST * (factor.values[k * (size + 1)] += diagonal?.[k] ?? 0);
    this.factorColumns(0, size, 0);
    return this;
  }

  /** x with A·x = b. */
  solve(b: Float64Array): Float64Array {
    const [n, l, x] = [this.size, this.factor.values, b.slice()];
    for (let i = 0; i < n; i++) {
      let sum = x[i];
      for (let k = 0, at = i * n; k < i; k++) sum -= l[at + k] * x[k];
      x[i] = sum / l[i * n + i];
    }
    for (let i = n - 1; i >= 0; i--) {
      const value = (x[i] /= l[i * n + i]);
      for (let k = 0, at = i * n; k < i; k++) x[k] -= l[at + k] * value;
    }
    return x;
  }

  private plane(row: number, column: number): Plane {
    return { address: this.factor.address + 8 * (row * this.size + column), stride: 8 * this.size };
  }

  private factorColumns(first: number, end: number, level: number): void {
    if (level === STRIPS.length) return this.factorStrip(first, end);
    for (let from = first; from < end; from += STRIPS[level]) {
      const to = Math.min(end, from + STRIPS[level]);
      if (from > first)
        this.workspace.scoped(() =>
          new Panels(this.workspace, from - first, to - from)
            .load(this.plane(from, first), true)
            .multiply(this.plane(from, from), -1, this.plane(from, first), this.size - from),
        );
      this.factorColumns(from, to, level + 1);
    }
  }

  private factorStrip(first: number, end: number): void {
    const [n, l] = [this.size, this.factor.values];
    for (let i = first; i < n; i++) {
      for (let j = first; j < end && j <= i; j++) {
        let sum = l[i * n + j];
        for (let k = first; k < j; k++) sum -= l[i * n + k] * l[j * n + k];
        l[i * n + j] = j < i ? sum / l[j * n + j] : sum > this.floors[i] ? Math.sqrt(sum) : HUGE;
      }
    }
  }
}
