// The Redfield terms of baths, in the forms that wave functions need.
import { CapacityError, cAbs, cDiv, complex, Matrix, maxAbs, SparseMatrix } from '@rholab/numerics';
import type { ScheduledMatrix } from '@rholab/numerics';
import { driftOf, inSiteBasis, RESOLUTION } from '../master/redfield/operators';
import { STRICT_CUTOFF } from '../master/redfield/redfield';
import type { Redfield } from '../master/redfield/redfield';

export interface Entry {
  readonly row: number;
  readonly column: number;
  readonly re: number;
  readonly im: number;
}

const MOST_MOVING_TERMS = 128;

/** A dense matrix, without the parts that a change of basis left in place of zeros. */
export function withoutRounding({ rows, columns, re, im }: Matrix): SparseMatrix {
  const noise = 0.1 * RESOLUTION * Math.max(maxAbs(re), maxAbs(im ?? []));
  const clean = (value: number): number => (Math.abs(value) > noise ? value : 0);
  return SparseMatrix.fromDense(new Matrix(rows, columns, re.map(clean), im?.map(clean)));
}

/**
 * The secular equation in Lindblad form. Each Bohr frequency ω of each bath has the jump √(2 Re G)·K(ω),
 * given in the eigenbasis. `damping` is −Σ G·K(ω)†K(ω) in the problem's basis, Lamb shift included.
 */
export function secularJumps({ atStart }: Redfield): {
  basis: SparseMatrix;
  damping: SparseMatrix;
  jumps: { bath: number; entries: Entry[] }[];
} {
  const { values, vectors, baths } = atStart;
  const size = values.length;
  const reach = STRICT_CUTOFF * (values[size - 1] - values[0]) + 4 * RESOLUTION * maxAbs(values);
  const jumps = baths.flatMap(({ k, lambda }, bath) => {
    const transitions: (Entry & { gap: number })[] = [];
    SparseMatrix.fromDense(lambda).forEach((row, column, re, im) => {
      const element = k.get(row, column);
      const root = Math.sqrt(2 * cDiv(complex(re, im), element).re);
      const gap = values[column] - values[row];
      if (root * cAbs(element) > 0)
        transitions.push({ row, column, re: root * element.re, im: root * element.im, gap });
    });
    const groups: { bath: number; entries: Entry[] }[] = [];
    transitions
      .sort((a, b) => a.gap - b.gap)
      .forEach((entry, at) => {
        if (at === 0 || entry.gap - transitions[at - 1].gap > reach)
          groups.push({ bath, entries: [] });
        groups[groups.length - 1].entries.push(entry);
      });
    return groups;
  });
  const drift = driftOf(atStart);
  const kept = Matrix.from(size, size, (a, b) =>
    Math.abs(values[a] - values[b]) <= reach ? drift.get(a, b) : 0,
  );
  return {
    basis: withoutRounding(vectors),
    damping: withoutRounding(inSiteBasis(atStart, kept)),
    jumps,
  };
}

/**
 * The operators Λ(t) that follow a driven Hamiltonian, as Σ gⱼ(t)·Bⱼ. The orthonormal Bⱼ are found as
 * times are visited: whatever the earlier ones leave of a new Λ, beyond a tolerance, is the next.
 */
export class MovingBaths {
  /** The effect of one gⱼ, in inverse time. */
  readonly strength: number;
  private readonly terms: { bath: number; matrix: Matrix }[] = [];

  /** The gⱼ take the indices from `firstShape` in the schedule. */
  constructor(
    private readonly redfield: Redfield,
    private readonly firstShape: number,
    private readonly tolerance: number,
  ) {
    this.strength = 2 * Math.max(...redfield.atStart.baths.map(({ k }) => k.normInfinity()));
  }

  at(time: number): number[] {
    const rests = this.redfield.lambdas(time);
    const overlap = (a: Matrix, b: Matrix): number => a.dotRun(0, b, 0, a.re.length).re;
    const sizes = rests.map((lambda) => Math.sqrt(overlap(lambda, lambda)));
    const weights = this.terms.map(() => 0);
    // The second pass removes what rounding left in the first.
    for (let pass = 0; pass < 2; pass++) {
      this.terms.forEach(({ bath, matrix }, j) => {
        const weight = overlap(matrix, rests[bath]);
        rests[bath].add(matrix, -weight);
        weights[j] += weight;
      });
    }
    rests.forEach((rest, bath) => {
      const size = Math.sqrt(overlap(rest, rest));
      if (size <= Math.max(this.tolerance, 100 * RESOLUTION) * sizes[bath]) return;
      weights.push(size);
      if (this.terms.push({ bath, matrix: rest.scaled(1 / size) }) <= MOST_MOVING_TERMS) return;
      throw new CapacityError(
        `The Redfield operators of this drive need more than ${MOST_MOVING_TERMS} terms. Set redfieldBasis, or use dop853.`,
      );
    });
    return weights;
  }

  /** Each bath's Λ, once all times are visited. */
  operators(): ScheduledMatrix[] {
    const { values, baths } = this.redfield.atStart;
    return baths.map((_, own) => ({
      constant: SparseMatrix.zero(values.length),
      driven: this.terms.flatMap(({ bath, matrix }, j) =>
        bath === own ? [{ shape: this.firstShape + j, matrix: withoutRounding(matrix) }] : [],
      ),
    }));
  }
}
