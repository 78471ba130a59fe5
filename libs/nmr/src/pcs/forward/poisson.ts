// The shift on a grid, from ∇²δ = −(10⁴/3)·∇ᵀχ∇ρ in central differences (Suturina and Kuprov, Phys. Chem.
// Chem. Phys. 18, 26412, 2016, Eqs. 39 to 41). The outer layers hold given values. Conjugate gradients
// find the rest, with sine transforms as the preconditioner, so the count of steps does not grow with the grid.
import { Matrix, multiply, NumericalError, sin } from '@rholab/numerics';
import { CENTRAL } from '../../mri/grid/stencils';
import { cubed } from '../lattice';
import type { Lattice, Scalar3 } from '../lattice';
import { PPM } from '../tensor';
import type { Tensor } from '../tensor';

export type Stencil = 3 | 5 | 7;

const TOLERANCE = 1e-8;
const MOST_STEPS = 100;

/** The nodes of a grid that lie within its outer layers. Differences are per step, and 0 in those layers. */
class Interior {
  private readonly margin: number;
  private readonly size: number;
  private readonly strides: number[];
  private readonly sines: Matrix;
  /** Of minus the second difference, for each sine. */
  private readonly eigenvalues: Float64Array;

  constructor(
    private readonly count: number,
    private readonly stencil: Stencil,
  ) {
    this.margin = stencil >> 1;
    this.size = count - 2 * this.margin;
    this.strides = [count * count, count, 1];
    const angle = Math.PI / (this.size + 1);
    const norm = Math.sqrt(2 / (this.size + 1));
    this.sines = Matrix.from(this.size, this.size, (i, j) => norm * sin(angle * (i + 1) * (j + 1)));
    this.eigenvalues = new Float64Array(this.size).map((_, k) =>
      CENTRAL[stencil][1].reduce((sum, weight, d) => {
        const sine = sin((angle * (k + 1) * d) / 2);
        return sum + 4 * weight * sine * sine;
      }, 0),
    );
  }

  contains(index: number): boolean {
    return index >= this.margin && index < this.margin + this.size;
  }

  /** Adds a multiple of the first or second difference along an axis. */
  addDifference(
    to: Float64Array,
    from: Float64Array,
    axis: number,
    order: 1 | 2,
    factor: number,
  ): void {
    const weights = CENTRAL[this.stencil][order - 1];
    const sign = order === 1 ? -1 : 1;
    this.forEachRow((start, end) => {
      for (let d = 1; d < weights.length; d++) {
        const [step, weight] = [d * this.strides[axis], factor * weights[d]];
        const own = d === 1 ? factor * weights[0] : 0;
        for (let at = start; at < end; at++)
          to[at] += weight * (from[at + step] + sign * from[at - step]) + own * from[at];
      }
    });
  }

  minusLaplacian(to: Float64Array, from: Float64Array): void {
    to.fill(0);
    for (let axis = 0; axis < 3; axis++) this.addDifference(to, from, axis, 2, -1);
  }

  /** Nearly the inverse of `minusLaplacian`; exactly so for three points. */
  precondition(to: Float64Array, from: Float64Array): void {
    const { size, eigenvalues } = this;
    const packed = new Float64Array(cubed(size));
    this.forEachRow((start, end, row) => packed.set(from.subarray(start, end), row * size));
    const modes = this.transform(packed);
    for (let i = 0, at = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        for (let k = 0; k < size; k++)
          modes[at++] /= eigenvalues[i] + eigenvalues[j] + eigenvalues[k];
    const solved = this.transform(modes);
    this.forEachRow((start, _, row) =>
      to.set(solved.subarray(row * size, (row + 1) * size), start),
    );
  }

  /** Along each axis. It is its own inverse. */
  private transform(values: Float64Array): Float64Array {
    const { size, sines } = this;
    const plane = size * size;
    const { re } = multiply(new Matrix(plane, size, values), sines);
    for (let at = 0; at < re.length; at += plane)
      re.set(multiply(sines, new Matrix(size, size, re.subarray(at, at + plane))).re, at);
    return multiply(sines, new Matrix(size, plane, re)).re;
  }

  private forEachRow(visit: (start: number, end: number, row: number) => void): void {
    const { count, margin, size } = this;
    for (let row = 0; row < size * size; row++) {
      const start =
        ((Math.floor(row / size) + margin) * count + (row % size) + margin) * count + margin;
      visit(start, start + size, row);
    }
  }
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export function poissonField(
  density: Float64Array,
  { corner, spacing, count }: Lattice,
  stencil: Stencil,
  boundaryOf: (chi: Tensor) => Scalar3,
): (chi: Tensor) => Float64Array {
  const interior = new Interior(count, stencil);
  return (chi) => {
    const [field, residual, direction, work] = [0, 1, 2, 3].map(
      () => new Float64Array(density.length),
    );
    const boundary = boundaryOf(chi);
    for (let i = 0, at = 0; i < count; i++)
      for (let j = 0; j < count; j++)
        for (let k = 0; k < count; k++, at++)
          if (!(interior.contains(i) && interior.contains(j) && interior.contains(k)))
            field[at] = boundary(
              corner[0] + i * spacing,
              corner[1] + j * spacing,
              corner[2] + k * spacing,
            );
    for (let a = 0; a < 3; a++) {
      interior.addDifference(residual, field, a, 2, 1);
      interior.addDifference(residual, density, a, 2, (PPM / 3) * chi[4 * a]);
      const b = (a + 1) % 3;
      interior.addDifference(work.fill(0), density, a, 1, 1);
      interior.addDifference(residual, work, b, 1, (2 * PPM * chi[3 * a + b]) / 3);
    }
    for (let step = 0, first = 0, before = Infinity; step < MOST_STEPS; step++) {
      interior.precondition(work, residual);
      const energy = inner(work, residual);
      first ||= energy;
      if (energy <= TOLERANCE * TOLERANCE * first) return field;
      for (let k = 0, keep = energy / before; k < work.length; k++)
        direction[k] = work[k] + keep * direction[k];
      interior.minusLaplacian(work, direction);
      const length = energy / inner(direction, work);
      for (let k = 0; k < work.length; k++) {
        field[k] += length * direction[k];
        residual[k] -= length * work[k];
      }
      before = energy;
    }
    throw new NumericalError(`Conjugate gradients did not converge in ${MOST_STEPS} steps.`);
  };
}
