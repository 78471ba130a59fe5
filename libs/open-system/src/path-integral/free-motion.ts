// The system between its meetings with the baths: the Lindblad equation with H′ = H − Σ λs², in the
// couplings' eigenbasis. A drive is followed by fourth-order Magnus steps, which pass over no pulse.
import { scalars } from '@rholab/core';
import {
  expm,
  hermitianEigenvalues,
  linspace,
  Matrix,
  multiply,
  SparseMatrix,
} from '@rholab/numerics';
import type { Drive } from '@rholab/numerics';
import { driveOf, lindbladTerms } from '../master/lindblad';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';

/** The largest angle of one Magnus step, and its pieces for each stretch that the drive resolves. */
const ANGLE = 0.25;
const PIECES = 4;
const GAUSS_OFFSET = 0.28867513459481287;
/** The times at which a driven system's fastest frequency is sampled. */
const SAMPLES = 65;
const CACHED_PROPAGATORS = 8;

const kronecker = (a: Matrix, b: Matrix): Matrix =>
  SparseMatrix.fromDense(a).kronecker(SparseMatrix.fromDense(b)).toDense();

export class FreeMotion {
  private readonly hamiltonian: Tensor;
  private readonly drive: Drive | null;
  /** One for each of the drive's channels. Without jumps they act on kets, and else on the row-major ρ. */
  private readonly generators: Matrix[];
  private readonly onKets: boolean;
  private readonly byLength = new Map<string, Matrix>();

  constructor(
    private readonly system: OpenSystem,
    vectors: Matrix,
  ) {
    const { hamiltonian, baths, jumps } = system.operators;
    this.hamiltonian = Tensor.sum([
      [scalars.scalar(1), hamiltonian],
      ...baths.map(
        ({ coupling, density }) =>
          [
            scalars.scalar(-density.reorganization()),
            Tensor.constant(coupling.times(coupling)),
          ] as const,
      ),
    ]);
    const terms = lindbladTerms(system, this.hamiltonian);
    this.drive = driveOf(terms);
    this.onKets = jumps.length === 0;
    const { rows } = vectors;
    const turned = (operator?: SparseMatrix | null): Matrix =>
      operator ? multiply(vectors.adjoint(), operator.timesDense(vectors)) : Matrix.identity(rows);
    const size = this.onKets ? rows : rows * rows;
    this.generators = terms.channels.map(() => new Matrix(size, size));
    for (const { left, right, channel = 0 } of terms.sandwiches) {
      if (!this.onKets)
        this.generators[channel].add(kronecker(turned(left), turned(right).conjugate()));
      else if (left) this.generators[channel].add(turned(left));
    }
  }

  /** The matrix that takes the row-major ρ from one time to another. */
  propagator(from: number, to: number): Matrix {
    if (this.drive) return this.lifted(this.ordered(this.drive, from, to));
    const key = (to - from).toPrecision(10);
    const found = this.byLength.get(key) ?? this.lifted(expm(this.generators[0].scaled(to - from)));
    if (this.byLength.size < CACHED_PROPAGATORS) this.byLength.set(key, found);
    return found;
  }

  /** Roughly the fastest angular frequency of the system and its drive, in inverse time units. */
  frequency(): number {
    const { drive, system } = this;
    const { duration, units, operators } = system;
    let fastest = 0;
    for (const time of drive ? linspace(0, duration, SAMPLES) : [0]) {
      drive?.at(time);
      const levels = hermitianEigenvalues(this.hamiltonian.at(time).toDense());
      const decay = operators.jumps.reduce((sum, jump) => {
        const matrix = jump.at(time);
        return sum + matrix.adjoint().times(matrix).normInfinity();
      }, 0);
      fastest = Math.max(fastest, (levels[levels.length - 1] - levels[0]) / units.hbar + decay);
    }
    if (!drive || duration === 0) return fastest;
    let stretches = 0;
    for (let time = 0; time < duration && stretches < 1e5; stretches++)
      time = drive.reach(time, duration).end;
    return Math.max(fastest, stretches / duration / 2);
  }

  private lifted(propagator: Matrix): Matrix {
    return this.onKets ? kronecker(propagator, propagator.conjugate()) : propagator;
  }

  private ordered(drive: Drive, from: number, to: number): Matrix {
    const { rows } = this.generators[0];
    const at = (time: number): Matrix => {
      const weights = drive.at(time);
      return this.generators.reduce(
        (sum, each, k) => sum.add(each, weights[k]),
        new Matrix(rows, rows),
      );
    };
    let product = Matrix.identity(rows);
    for (let time = from; time < to;) {
      const { end, last, constant } = drive.reach(time, to);
      const norm = Math.max(at(time).normInfinity(), at(last).normInfinity());
      const pieces = constant
        ? 1
        : Math.max(end < to || time > from ? PIECES : 2, Math.ceil((norm * (end - time)) / ANGLE));
      const h = (end - time) / pieces;
      for (let piece = 0; piece < pieces; piece++) {
        const [a, b] = [-GAUSS_OFFSET, GAUSS_OFFSET].map((offset) =>
          at(Math.min(last, time + (piece + 0.5 + offset) * h)).scaled(h),
        );
        const exponent = multiply(b, a)
          .add(multiply(a, b), -1)
          .scaled(GAUSS_OFFSET / 2);
        product = multiply(expm(exponent.add(a, 0.5).add(b, 0.5)), product);
      }
      time = end;
    }
    return product;
  }
}
