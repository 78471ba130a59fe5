// The path tensor as a matrix product state, with one site for each step, the newest first (Strathearn
// et al., Nat. Commun. 9, 3322 (2018)). The operator of a step is diagonal in its bond, which carries
// the new difference s⁺ − s⁻, so the product is a sum of one state for each difference.
//
// A step that lies far back is nearly summed out already: all later factors on it are close to 1. Its
// site is therefore held in a basis whose first component is the plain sum over its pairs, and whose
// others are scaled down by how little they can still matter. The norm in which singular values are cut
// is then close to that of ρ, which makes bonds smaller and errors follow the threshold.
import {
  applyLocal,
  bondDimensions,
  compressOrthogonalSum,
  contractTail,
  Matrix,
  multiply,
  NumericalError,
  productState,
  reshaped,
  siteOf,
} from '@rholab/numerics';
import type { Mps, Site } from '@rholab/numerics';
import type { PathTensor } from './march';
import type { Paths } from './paths';

/** A site's scale is this times the root of the influence still to come. A smaller one loses accuracy. */
const SCALE = 0.25;
/** No component is scaled by less than this, so that undoing the scale costs few digits. */
const LEAST_SCALE = 1e-4;
/** The most entries of the sites' operators that are kept between steps. */
const CACHED_ENTRIES = 1e6;

export interface Compressing {
  readonly threshold: number;
  readonly maxBond: number;
  /** The bytes that a step may take. */
  readonly bytes: number;
}

/** Peak bytes of a step: the terms of the product, their triangular factors, and one SVD. */
export function compressedBytes(
  { differences, pairs }: Paths,
  squaredBonds: number,
  bond: number,
): number {
  const terms = differences.length;
  return (
    16 *
    (((terms + 2) * pairs.length + terms) * squaredBonds + 6 * terms * pairs.length * bond * bond)
  );
}

export class CompressedTensor implements PathTensor {
  /** The largest so far. */
  bondDimension = 1;
  discardedWeight = 0;
  limited = false;
  private state: Mps;
  /** Orthogonal and symmetric. Its first row is uniform. */
  private readonly reflection: Matrix;
  /** By the factors of a lag, and then by the difference. */
  private readonly operators = new WeakMap<Matrix, Matrix[]>();

  /** `tails[k]` is the strength of all influence beyond the lag k. */
  constructor(
    private readonly paths: Paths,
    first: Matrix,
    private readonly tails: Float64Array,
    private readonly settings: Compressing,
  ) {
    this.state = productState([first]);
    const count = paths.pairs.length;
    const normal = (k: number): number => Number(k === 0) - 1 / Math.sqrt(count);
    this.reflection = Matrix.from(
      count,
      count,
      (i, j) => Number(i === j) - (count === 1 ? 0 : (normal(i) * normal(j)) / normal(0)),
    );
  }

  contract(difference: number, factors: readonly Matrix[]): Matrix {
    const [head] = contractTail(this.state, 1, (site) => this.summing(site, factors, difference));
    return reshaped(head.values, head.size);
  }

  advance(link: Matrix, factors: readonly Matrix[], full: boolean): void {
    const { state, paths, settings } = this;
    const last = state.length - 1;
    if (full && last === 0) {
      this.state = productState([multiply(link, reshaped(state[0].values, link.columns))]);
      return;
    }
    this.checkRoom();
    const terms = paths.differences.map(({ entries }, difference): Mps => {
      const [head, ...older] = full
        ? contractTail(state, last, () => this.summing(last, factors, difference))
        : state;
      const choice = Matrix.from(link.rows, entries.length, (a, k) => Number(a === entries[k]));
      return [
        siteOf(choice, 1, link.rows),
        this.linked(head, link, entries),
        ...older.map((site, k) => applyLocal(this.ageing(k + 1, factors, difference), site)),
      ];
    });
    const found = compressOrthogonalSum(terms, {
      threshold: settings.threshold,
      maxRank: settings.maxBond,
    });
    this.state = found.state;
    this.discardedWeight += found.discardedWeight;
    this.limited ||= found.limited;
    this.bondDimension = bondDimensions(found.state).reduce(
      (a, b) => Math.max(a, b),
      this.bondDimension,
    );
  }

  /** The site that the newest step becomes. Its left bond is the new entry, among `entries`. */
  private linked({ size, values }: Site, link: Matrix, entries: readonly number[]): Site {
    const { pairs, pairOf } = this.paths;
    const split = new Matrix(entries.length * pairs.length, size);
    entries.forEach((a, k) => {
      for (let b = 0; b < size; b++) split.set(k * pairs.length + pairOf[b], b, link.get(a, b));
    });
    const site = siteOf(multiply(split, reshaped(values, size)), entries.length, pairs.length);
    return applyLocal(this.entering(1), site);
  }

  /** The scale of each component of a site. */
  private scale(site: number, component: number): number {
    const others = Math.min(1, Math.max(LEAST_SCALE, SCALE * Math.sqrt(this.tails[site])));
    return Math.sqrt(this.reflection.rows) * (component === 0 ? 1 : others);
  }

  /** The matrix from pairs to the components of a site. */
  private entering(site: number): Matrix {
    const { rows, re } = this.reflection;
    return new Matrix(
      rows,
      rows,
      re.map((value, at) => value * this.scale(site, Math.floor(at / rows))),
    );
  }

  /** The matrix from the components of a site to its pairs, each times its factor with the new step. */
  private leaving(site: number, factors: readonly Matrix[], difference: number): Matrix {
    const { rows, re } = this.reflection;
    const factor = factors[site + 1];
    const plane = (values: Float64Array): Float64Array =>
      re.map(
        (value, at) =>
          (value * values[difference * rows + Math.floor(at / rows)]) / this.scale(site, at % rows),
      );
    return new Matrix(rows, rows, plane(factor.re), factor.im && plane(factor.im));
  }

  private ageing(site: number, factors: readonly Matrix[], difference: number): Matrix {
    const known = this.operators.get(factors[site + 1]) ?? [];
    known[difference] ??= multiply(
      this.entering(site + 1),
      this.leaving(site, factors, difference),
    );
    if (site * this.paths.differences.length * this.reflection.re.length <= CACHED_ENTRIES)
      this.operators.set(factors[site + 1], known);
    return known[difference];
  }

  /** The sum of the rows of `leaving`. */
  private summing(site: number, factors: readonly Matrix[], difference: number): Matrix {
    const { rows } = this.reflection;
    const factor = factors[site + 1];
    const weights = new Matrix(1, rows);
    for (let pair = 0, at = difference * rows; pair < rows; pair++, at++) {
      const im = factor.im ? factor.im[at] : 0;
      weights.addRun(0, this.reflection, pair * rows, rows, factor.re[at], im);
    }
    for (const part of [weights.re, weights.im ?? []])
      for (let k = 0; k < part.length; k++) part[k] /= this.scale(site, k);
    return weights;
  }

  private checkRoom(): void {
    const squares = this.state.reduce((sum, { left, right }) => sum + left * right, 0);
    if (compressedBytes(this.paths, squares, this.bondDimension) <= this.settings.bytes) return;
    throw new NumericalError(
      `The bond dimension has grown to ${this.bondDimension}, and the next step does not fit in memory. Raise threshold or step, or lower maxBond or memory.`,
    );
  }
}
