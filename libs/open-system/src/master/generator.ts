import { hermitianMap, LyapunovSolver, Matrix, packedImage } from '@rholab/numerics';
import type {
  Drive,
  LinearOperator,
  LinearSystem,
  MatrixMap,
  Preconditioning,
  Sample,
  SpectralBox,
  Vector,
} from '@rholab/numerics';
import { driveOf } from './lindblad';
import type { LindbladTerms } from './lindblad';
import type { BathTerms, Redfield } from './redfield/redfield';

/** The slowest decay that the preconditioner assumes, as a share of the fastest. */
const DECAY_FLOOR = 1e-4;

/** The master equation on packed Hermitian matrices. It is its own operator, at the time last asked for. */
export class MasterGenerator implements LinearSystem, LinearOperator {
  readonly size: number;
  readonly drive: Drive | null;
  applications = 0;
  private readonly map: MatrixMap;
  private readonly bathsAt: ((time: number) => BathTerms) | undefined;
  private baths: { weight: number; terms: BathTerms }[] = [];

  constructor(
    private readonly lindblad: LindbladTerms,
    private readonly redfield: Pick<Redfield, 'terms' | 'drift'> | null,
  ) {
    const { sandwiches, channels, drift } = lindblad;
    this.size = drift.rows * drift.rows;
    this.map = hermitianMap(drift.rows, sandwiches, channels.length);
    this.bathsAt = redfield?.terms();
    this.weighBaths([{ time: 0, weight: 1 }]);
    this.drive = driveOf(lindblad);
  }

  at(...samples: Sample[]): LinearOperator {
    if (!this.drive) return this;
    const weights = this.map.weights.fill(0);
    for (const { time, weight } of samples) {
      const values = this.drive.at(time);
      for (let k = 0; k < weights.length; k++) weights[k] += weight * values[k];
    }
    this.weighBaths(samples);
    return this;
  }

  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    this.applications++;
    this.map.apply(y, x, alpha, beta, gamma);
    for (const { weight, terms } of this.baths) terms.add(y, x, alpha * weight);
  }

  bounds(): SpectralBox {
    let [decay, frequency] = [0, 0];
    const widen = (box: SpectralBox, weight: number): void => {
      decay += Math.abs(weight) * box.decay;
      frequency += Math.abs(weight) * box.frequency;
    };
    this.lindblad.channels.forEach(({ box }, k) => widen(box, this.map.weights[k]));
    for (const { weight, terms } of this.baths) widen(terms.box, weight);
    return { decay, frequency };
  }

  /** Inverts the evolution between jumps, A·ρ + ρ·A† at t = 0, which holds all that is fast or stiff. */
  preconditioning(): Preconditioning {
    const { drift } = this.lindblad;
    const size = drift.rows;
    let solver: LyapunovSolver | undefined;
    const build = (): LyapunovSolver => {
      const a = drift.at(0).toDense();
      return new LyapunovSolver(this.redfield ? a.add(this.redfield.drift()) : a, DECAY_FLOOR);
    };
    return {
      // The Schur form and its use take as long as a few products for each level.
      patience: () => (solver ? 0 : 4 * size),
      create(shift) {
        const lyapunov = (solver ??= build());
        return (y, x) =>
          y.values.set(
            packedImage(lyapunov.solve(new Matrix(size, size, x.values).scaled(-1), shift)).re,
          );
      },
    };
  }

  private weighBaths(samples: readonly Sample[]): void {
    if (!this.bathsAt) return;
    this.baths = [];
    for (const { time, weight } of samples) {
      const terms = this.bathsAt(time);
      const same = this.baths.find((each) => each.terms === terms);
      if (same) same.weight += weight;
      else this.baths.push({ weight, terms });
    }
  }
}
