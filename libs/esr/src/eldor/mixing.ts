// The middle of the sequence: the second pulse, the mixing time and the third pulse.
//
// ℒ₋ is ℒ₊ seen through X → X†, and ℒ₀ commutes with that map. So the vectors on the left follow from
// those on the right, with any nuclear Zeeman term, and each travels only half of the mixing time.
import {
  denseOf,
  expm,
  FABER,
  interleaved,
  Matrix,
  multiply,
  NO_OBSERVER,
  parity,
  PolynomialSeries,
  SplitOperator,
  Workspace,
} from '@rholab/numerics';
import type { SplitMatrix } from '@rholab/numerics';
import { liouvilleMatrix } from '../liouville/assemble';
import { Basis } from '../liouville/basis';
import type { Truncation } from '../liouville/basis';
import type { Species } from '../model/species';
import { checkDense } from '../solvers/dense';
import type { Tally } from '../solvers/solver';
import type { Progress } from '../truncation/average';
import type { Acquisition } from './system';

/** Takes interleaved vectors on by exp(−A·time), in place. Returns the largest error, relative to their norms. */
export type Evolution = (
  vectors: readonly Float64Array[],
  time: number,
  progress?: Progress,
) => number;

export function sparseEvolution(matrix: SplitMatrix, tolerance: number, tally: Tally): Evolution {
  return (vectors, time, progress) =>
    Workspace.current.scoped(() => {
      const operator = new SplitOperator(matrix);
      const [state] = operator.vectors(1);
      const exponential = new PolynomialSeries(2 * matrix.size, { tolerance }, FABER);
      exponential.bind(operator.generator());
      let error = 0;
      vectors.forEach((vector, k) => {
        const size = interleaved.norm(vector);
        if (size === 0) return;
        state.values.set(vector.map((x) => x / size));
        error = Math.max(error, exponential.advance(state, 0, [time], NO_OBSERVER));
        vector.set(state.values.map((x) => x * size));
        progress?.((k + 1) / vectors.length);
      });
      tally.applications += operator.products;
      return error;
    });
}

export function denseEvolution(matrix: SplitMatrix): Evolution {
  checkDense(matrix.size);
  const dense = denseOf(matrix);
  return (vectors, time) => {
    const moved = interleaved.flatten(
      multiply(interleaved.stack(vectors), expm(dense.scaled(-time))),
    );
    vectors.forEach((vector, k) =>
      vector.set(moved.subarray(k * vector.length, (k + 1) * vector.length)),
    );
    return 0;
  };
}

export class Mixing {
  /** The largest error of an exponential so far. */
  error = 0;
  private readonly basis: Basis;
  private readonly evolve: Evolution;
  /** The state of the populations that the pulse makes of each coherence. */
  private readonly images: Int32Array;

  constructor(
    species: Species,
    truncation: Truncation,
    coherences: Basis,
    cosine: number,
    private readonly acquisition: Acquisition,
    evolutionOf: (matrix: SplitMatrix) => Evolution,
    private readonly tally: Tally,
  ) {
    const basis = (this.basis = new Basis(species, truncation, 'populations'));
    const matrix = liouvilleMatrix(species, basis, cosine);
    tally.nonzeros += matrix.values.length;
    this.evolve = evolutionOf(matrix);
    const { size } = coherences.spin;
    this.images = Int32Array.from(coherences.inner, (inner, k) => {
      const place = basis.place(
        coherences.shell[k],
        coherences.M[k],
        inner + size * Math.floor(inner / size),
      );
      return basis.holder[place];
    });
  }

  /**
   * For each mixing time, the signal of each coherence in `first` when it is detected by each in
   * `second`. Both lists are prepared by ℒ₊, and may be the same.
   */
  between(
    first: readonly Float64Array[],
    second: readonly Float64Array[],
    progress?: Progress,
  ): Matrix[] {
    const { mixingTimes, isEcho } = this.acquisition;
    const right = first.map((vector) => this.pulsed(vector));
    const left = second === first ? right : second.map((vector) => this.pulsed(vector));
    const all = second === first ? right : [...right, ...left];
    const order = [...mixingTimes.keys()].sort((a, b) => mixingTimes[a] - mixingTimes[b]);
    const longest = mixingTimes[order[order.length - 1]];
    const signals = new Array<Matrix>(order.length);
    let [now, error] = [0, 0];
    for (const index of order) {
      const [from, span] = [now, mixingTimes[index] - now];
      if (span > 0)
        error +=
          2 * this.evolve(all, span / 2, (share) => progress?.((from + share * span) / longest));
      now = mixingTimes[index];
      const detectors = isEcho ? left.map((vector) => this.adjoint(vector)) : left;
      signals[index] = multiply(interleaved.stack(right), interleaved.stack(detectors).transpose());
    }
    this.error = Math.max(this.error, error);
    if (longest > 0) this.tally.exponentials += all.length;
    return signals;
  }

  private pulsed(vector: Float64Array): Float64Array {
    const image = new Float64Array(2 * this.basis.size);
    this.images.forEach((state, k) => {
      image[2 * state] = vector[2 * k];
      image[2 * state + 1] = vector[2 * k + 1];
    });
    return image;
  }

  private adjoint(vector: Float64Array): Float64Array {
    const { basis } = this;
    const { spin, amplitude } = basis;
    const image = new Float64Array(vector.length);
    basis.inner.forEach((inner, k) => {
      const [shell, M, state] = [basis.shell[k], basis.M[k], inner % spin.size];
      const twin = basis.place(shell, -M, inner - state + spin.transposed(state));
      const sign = parity(basis.shells[shell].L + M) * Math.sign(amplitude[twin]);
      image[2 * k] = sign * vector[2 * basis.holder[twin]];
      image[2 * k + 1] = -sign * vector[2 * basis.holder[twin] + 1];
    });
    return image;
  }
}
