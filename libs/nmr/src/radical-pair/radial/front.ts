// Block elimination from the outer node inwards. All that lies beyond a node is held as one matrix
//
//   ⎡ Y  g ⎤   Y·f − g is the flux that leaves the node outwards,
//   ⎣ G  c ⎦   G·f − c are the observables of the pairs beyond it,
//
// so the memory does not grow with the mesh.
import { LuFactors, Matrix, multiply } from '@rholab/numerics';
import type { Element } from './mesh';

/** From this many unknowns on, dense elimination goes to the matrix kernels. */
const KERNEL_SIZE = 64;

/** Real matrices. A complex problem has twice the size, with the imaginary parts second. */
export interface SpinTerms {
  /** σ − L₀ */
  readonly motion: Matrix;
  readonly exchange: Matrix;
  /** The observables times σ. */
  readonly observables: Matrix;
  /** Whether `motion` joins each element to only a few others. */
  readonly sparse: boolean;
}

/** Gaussian elimination of the first `count` columns, with pivots from as many rows. It skips zeros. */
function eliminate({ re, rows, columns }: Matrix, count: number): void {
  for (let k = 0; k < count; k++) {
    const top = k * columns;
    let best = top;
    for (let row = top + columns; row < count * columns; row += columns)
      if (Math.abs(re[row + k]) > Math.abs(re[best + k])) best = row;
    if (best !== top) {
      for (let j = k; j < columns; j++) {
        const kept = re[top + j];
        re[top + j] = re[best + j];
        re[best + j] = kept;
      }
    }
    const inverse = 1 / re[top + k];
    for (let row = top + columns; row < rows * columns; row += columns) {
      const factor = re[row + k] * inverse;
      if (factor === 0) continue;
      for (let j = k + 1; j < columns; j++) re[row + j] -= factor * re[top + j];
    }
  }
}

function eliminateByKernels(work: Matrix, count: number): void {
  const [below, beside] = [work.rows - count, work.columns - count];
  const factors = new LuFactors(work.block(0, 0, count, count));
  const solved = factors.solve(work.block(0, count, count, beside));
  work.add(multiply(work.block(count, 0, below, count), solved), -1, count, count);
}

export class Front {
  /** An element's equations: the shapes from x upwards, and then the constant with what borders it. */
  private readonly work: Matrix;
  private readonly size: number;

  constructor(
    private readonly terms: SpinTerms,
    private readonly degree: number,
    readonly beyond: Matrix,
  ) {
    this.size = terms.motion.rows;
    this.work = new Matrix(degree * this.size + beyond.rows, degree * this.size + beyond.columns);
  }

  /** Moves inwards across one element. */
  cross(element: Element): void {
    const { work, beyond, size, degree } = this;
    const inner = degree * size;
    this.assemble(element);
    const isSparse = this.terms.sparse && element.exchange[0] === 0;
    if (inner < KERNEL_SIZE || isSparse) eliminate(work, inner);
    else eliminateByKernels(work, inner);
    const { re, rows, columns } = beyond;
    for (let i = 0, at = 0; i < rows; i++) {
      const from = (inner + i) * work.columns + inner;
      for (let j = 0; j < columns; j++) re[at++] = work.re[from + j];
    }
  }

  private assemble({ stiffness, mass, exchange }: Element): void {
    const { size, degree } = this;
    const { re, columns } = this.work;
    const [a, x, o] = [this.terms.motion.re, this.terms.exchange.re, this.terms.observables.re];
    const beyond = this.beyond.re;
    const inner = degree * size;
    const border = inner + size;
    for (let k = 0; k <= degree; k++) {
      const first = k === 0 ? inner : (k - 1) * size;
      for (let l = 0; l <= degree; l++) {
        const at = k * (degree + 1) + l;
        const m = mass[at];
        const j = exchange[at];
        // Only the shapes 1 and x reach the outer node.
        const reach = k < 2 && l < 2 ? 1 : 0;
        const corner = first * columns + (l === 0 ? inner : (l - 1) * size);
        for (let r = 0, from = 0; r < size; r++) {
          const row = corner + r * columns;
          for (let c = 0; c < size; c++, from++)
            re[row + c] = m * a[from] + j * x[from] + reach * beyond[from + r];
          re[row + r] += stiffness[at];
        }
      }
      const reach = k < 2 ? 1 : 0;
      for (let r = 0; r < size; r++)
        re[(first + r) * columns + border] = reach * beyond[r * (size + 1) + size];
      for (let r = 0; r < this.beyond.rows - size; r++) {
        const row = (border + r) * columns;
        const from = (size + r) * (size + 1);
        for (let c = 0; c < size; c++)
          re[row + first + c] = mass[k] * o[r * size + c] + reach * beyond[from + c];
        re[row + border] = beyond[from + size];
      }
    }
  }
}
