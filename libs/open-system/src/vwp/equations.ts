// The master equation on the matrices ρ = U·S·U† of rank n, by the Dirac–Frenkel principle. With 𝓓 the
// dissipator and P the projector on the columns of U,
//
//   S′ = U†·𝓓(ρ)·U,   U′ = −iH·U + (1 − P)·𝓓(ρ)·U·S⁻¹.
//
// Only products of thin matrices occur. What the equations leave out is the block (1 − P)·𝓓(ρ)·(1 − P).
import {
  complex,
  hermitianEigensystem,
  Matrix,
  multiply,
  qr,
  SparseMatrix,
  spectralFunction,
} from '@rholab/numerics';
import type { Eigensystem, ScheduledMatrix } from '@rholab/numerics';
import type { Unraveling } from '../trajectories/unraveling';

/** U and S. */
export interface Packets {
  readonly functions: Matrix;
  readonly weights: Matrix;
}

/** `coefficients` are the values of the schedule's functions. */
function apply(
  { constant, driven }: ScheduledMatrix,
  coefficients: Float64Array,
  x: Matrix,
): Matrix {
  const image = constant.timesDense(x);
  for (const { shape, matrix } of driven) image.add(matrix.timesDense(x), coefficients[shape]);
  return image;
}

const hermitian = (half: Matrix): Matrix => half.adjoint().add(half);

/** The same ρ, with orthonormal functions. */
export function orthonormalised({ functions, weights }: Packets): Packets {
  const { q, r } = qr(functions);
  return { functions: q, weights: hermitian(multiply(r, weights, r.adjoint()).scaled(0.5)) };
}

export class PacketEquations {
  /** The constant diagonal of H. It is left out of `slope`, since it can be integrated exactly. */
  readonly energies: Float64Array;
  private readonly couplings: ScheduledMatrix;
  private readonly enter: SparseMatrix | null;

  constructor(
    private readonly unraveling: Unraveling,
    private readonly regularization: number,
  ) {
    const { constant, driven } = unraveling.hamiltonian;
    const energies = Float64Array.from({ length: constant.rows }, (_, k) => constant.get(k, k).re);
    const diagonal = SparseMatrix.build(constant.rows, constant.rows, (k, add) =>
      add(k, energies[k], 0),
    );
    this.couplings = { constant: constant.plus(diagonal, -1), driven };
    this.energies = energies.map((energy) => energy - energies[0]);
    this.enter = unraveling.stack.basis?.adjoint() ?? null;
  }

  /** U′ and S′. */
  slope(coefficients: Float64Array, { functions, weights }: Packets): Packets {
    const { damping, stack } = this.unraveling;
    const { rows, columns: rank } = functions;
    const adjoint = functions.adjoint();
    const damped = apply(damping, coefficients, functions);
    const inBasis = this.enter?.timesDense(functions) ?? functions;
    const images = this.images(coefficients, inBasis);
    const overlaps = images.map((image, k) =>
      multiply(
        image.rows < rows
          ? this.rowsOf(inBasis, k).adjoint()
          : this.enter
            ? inBasis.adjoint()
            : adjoint,
        image,
      ),
    );
    const change = hermitian(multiply(adjoint, damped, weights));
    let jumped = new Matrix(rows, rank);
    images.forEach((image, k) => {
      const factor = multiply(weights, overlaps[stack.partners[k]].adjoint());
      change.add(multiply(overlaps[k], factor));
      if (rank < rows) this.addRows(jumped, k, multiply(image, factor));
    });
    const motion = apply(this.couplings, coefficients, functions).scaled(complex(0, -1));
    if (rank === rows) return { functions: motion, weights: change };
    jumped = stack.basis?.timesDense(jumped) ?? jumped;
    const push = jumped.add(multiply(damped, weights));
    // Within a step U is not quite orthonormal, and S⁻¹ would magnify what U·U† fails to remove.
    const metric = spectralFunction(
      hermitianEigensystem(multiply(adjoint, functions)),
      (value) => 1 / value,
    );
    push.add(multiply(functions, multiply(metric, multiply(adjoint, push))), -1);
    const floor = this.regularization * this.regularization;
    const inverse = spectralFunction(hermitianEigensystem(weights), (s) => s / (s * s + floor));
    return { functions: motion.add(multiply(push, inverse)), weights: change };
  }

  /** The eigenvalues and vectors of the discarded block, within the span of the (1 − P)·X·U. */
  discarded(coefficients: Float64Array, { functions, weights }: Packets): Eigensystem {
    const { partners, basis } = this.unraveling.stack;
    const { rows, columns: rank } = functions;
    if (rank === rows || partners.length === 0)
      return { values: new Float64Array(0), vectors: new Matrix(rows, 0) };
    const inBasis = this.enter?.timesDense(functions) ?? functions;
    const outside = new Matrix(rows, partners.length * rank);
    this.images(coefficients, inBasis).forEach((image, k) =>
      this.addRows(outside, k, image, k * rank),
    );
    outside.add(multiply(inBasis, multiply(inBasis.adjoint(), outside)), -1);
    const { q, r } = qr(outside);
    const part = (k: number): Matrix => r.block(0, k * rank, r.rows, rank);
    const block = new Matrix(r.rows, r.rows);
    partners.forEach((partner, k) =>
      block.add(multiply(part(k), weights, part(partner).adjoint()), 0.5),
    );
    const { values, vectors } = hermitianEigensystem(hermitian(block));
    const found = multiply(q, vectors);
    return { values, vectors: basis?.timesDense(found) ?? found };
  }

  /** X·U for each X, without its empty rows. */
  private images(coefficients: Float64Array, functions: Matrix): Matrix[] {
    const { matrix, bounds, partners } = this.unraveling.stack;
    const all = apply(matrix, coefficients, functions);
    return Array.from(partners, (_, k) =>
      all.block(bounds[k], 0, bounds[k + 1] - bounds[k], all.columns),
    );
  }

  /** The rows of a matrix that operator k leads to. */
  private rowsOf(matrix: Matrix, k: number): Matrix {
    const { levels, bounds } = this.unraveling.stack;
    const { columns } = matrix;
    const rows = new Matrix(bounds[k + 1] - bounds[k], columns);
    for (let i = 0; i < rows.rows; i++)
      rows.addRun(i * columns, matrix, levels[bounds[k] + i] * columns, columns, 1, 0);
    return rows;
  }

  private addRows(target: Matrix, k: number, rows: Matrix, column = 0): void {
    const { levels, bounds } = this.unraveling.stack;
    for (let i = 0; i < rows.rows; i++)
      target.addRun(
        levels[bounds[k] + i] * target.columns + column,
        rows,
        i * rows.columns,
        rows.columns,
        1,
        0,
      );
  }
}
