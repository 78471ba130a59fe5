// A rational Krylov space of A and v, with shifts chosen where the residual is largest: Druskin,
// Lieberman and Zaslavsky, SIAM J. Sci. Comput. 32, 2485 (2010).
import { complex } from '../complex';
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import { NumericalError } from '../errors';
import { linspace, log } from '../math';
import type { Vector } from '../runtime/workspace';
import { add, at, dot, fromReal, norm } from './interleaved';
import { orthonormalize, shiftedSystem } from './point-solvers';
import type { PointSolver } from './point-solvers';
import { ShiftedHessenberg } from './shifted-hessenberg';
import type { SplitOperator } from './split-matrix';

/** The shifts z = damping + i·x, with x from `from` to `to`. */
export interface ShiftWindow {
  readonly damping: number;
  readonly from: number;
  readonly to: number;
}

export interface Survey {
  readonly x: number;
  readonly residual: number;
  readonly hessenberg: ShiftedHessenberg;
}

/** A new vector that keeps less than this share of its norm adds nothing. */
const DEPENDENT = 1e-13;
/** Points of the scan between two neighbouring shifts. */
const SCAN = 8;

export class RationalKrylov {
  /** Orthonormal and interleaved. The first is v. */
  readonly vectors: Float64Array[] = [];
  /** The x of each shift. */
  readonly shifts: number[] = [];
  /** V†·A·V. */
  reduced = new Matrix(0, 0);
  /** Whether the space holds every solution. */
  isComplete = false;
  /** The worst residual of an inner solve. */
  innerResidual = 0;
  private readonly images: Float64Array[] = [];
  private readonly work: Vector[];
  private surveyed: Survey | undefined;

  /** `start` is a real unit vector. */
  constructor(
    private readonly operator: SplitOperator,
    start: Float64Array,
    private readonly window: ShiftWindow,
    private readonly solver: PointSolver,
  ) {
    this.work = operator.vectors(2);
    this.append(fromReal(start));
  }

  /** Adds the solution at one more shift. */
  extend(x: number): void {
    const { vectors } = this;
    const system = shiftedSystem(this.operator, complex(this.window.damping, x));
    const { x: w, residual } = this.solver(system, vectors[vectors.length - 1]);
    if (!Number.isFinite(residual)) throw new NumericalError('A shifted system is singular.');
    this.innerResidual = Math.max(this.innerResidual, residual);
    const size = norm(w);
    if (orthonormalize(w, vectors).at(-1)!.re <= DEPENDENT * size) this.isComplete = true;
    else {
      orthonormalize(w, vectors);
      this.shifts.push(x);
      this.append(w);
    }
  }

  /** The largest residual over the window, where it lies, and the reduced matrix ready for solves. */
  survey(): Survey {
    return (this.surveyed ??= this.scan());
  }

  private scan(): Survey {
    const { damping, from, to } = this.window;
    const hessenberg = new ShiftedHessenberg(this.reduced);
    const ritz = hessenberg.eigenvalues();
    // The residual is proportional to Π|z − shift|/|det(reduced + z)|.
    const height = (x: number): number => {
      let sum = 0;
      for (let k = 0, product = 1; k < ritz.length; k++) {
        const re = ritz[k].re + damping;
        const im = ritz[k].im + x;
        const gap = k < this.shifts.length ? x - this.shifts[k] : 1;
        product *= (gap * gap) / (re * re + im * im);
        if (k % 8 === 7 || k === ritz.length - 1) [sum, product] = [sum + log(product), 1];
      }
      return sum;
    };
    const knots = [from, ...this.shifts, to].sort((a, b) => a - b);
    const candidates = [
      ...knots.slice(1).flatMap((knot, k) => [...linspace(knots[k], knot, SCAN + 1)]),
      ...ritz.map(({ im }) => -im).filter((x) => x > from && x < to),
    ];
    const heights = candidates.map(height);
    const x = candidates[heights.reduce((best, h, k) => (h > heights[best] ? k : best), 0)];
    return { x, hessenberg, residual: this.residualAt(complex(damping, x), hessenberg) };
  }

  private residualAt(z: Complex, hessenberg: ShiftedHessenberg): number {
    const first = new Float64Array(2 * this.vectors.length).fill(1, 0, 1);
    const y = hessenberg.expand(hessenberg.factor(z)(first));
    const [x, image] = this.work;
    x.values.fill(0);
    this.vectors.forEach((vector, k) => add(x.values, at(y, k), vector));
    this.operator.multiply(image, x, z);
    add(image.values, complex(1), this.vectors[0], -1);
    return norm(image.values);
  }

  private append(w: Float64Array): void {
    const { vectors, images, work } = this;
    this.surveyed = undefined;
    work[0].values.set(w);
    this.operator.multiply(work[1], work[0]);
    images.push(work[1].values.slice());
    const size = vectors.push(w);
    this.reduced = new Matrix(size, size).add(this.reduced);
    for (let k = 0; k < size; k++) {
      this.reduced.set(k, size - 1, dot(vectors[k], images[size - 1], -1));
      this.reduced.set(size - 1, k, dot(w, images[k], -1));
    }
    if (size === this.operator.matrix.size) this.isComplete = true;
  }
}
