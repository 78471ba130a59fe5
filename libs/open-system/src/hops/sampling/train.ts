// The hierarchy as a matrix product state. Each Runge–Kutta stage is one exact sum of states and of their
// products with the generator, and then one compression. Nothing is normalised.
import { combineSectors, compressSectors, Matrix, multiply, siteOf } from '@rholab/numerics';
import type { SectorOperator, SectorState, SectorTerm, Site } from '@rholab/numerics';
import type { Propagator } from './equation';

/** A tensor of the train. */
export interface Carriage {
  /** The size of its physical index for the charge 0, whose first state is the empty one. */
  readonly size: number;
  /** The levels of the system that it holds: as its states of the charge `charge`. */
  readonly levels?: { readonly first: number; readonly count: number };
}

export interface Train {
  /** 0 if one tensor holds the whole system, and 1 for a particle that is spread over several. */
  readonly charge: number;
  readonly carriages: readonly Carriage[];
  readonly generator: SectorOperator;
}

export class TrainHierarchy implements Propagator {
  private state: SectorState = { bonds: [], sites: [] };
  private limited = false;

  constructor(
    private readonly train: Train,
    private readonly threshold: number,
    private readonly maxBond: number,
  ) {}

  start(psi: Float64Array): void {
    const { charge, carriages } = this.train;
    const sectors = charge > 0 ? [0, charge] : [0];
    const only = (sector: number): number[] => sectors.map((each) => Number(each === sector));
    const vector = (size: number, entry: (k: number) => number): Site => {
      const [re, im] = [0, 1].map((part) =>
        Float64Array.from({ length: size }, (_, i) => entry(2 * i + part)),
      );
      return siteOf(new Matrix(1, size, re, im), 1, size);
    };
    const bonds = [only(0), ...carriages.slice(1).map(() => sectors.map(() => 1)), only(charge)];
    const sites = carriages.map(({ size, levels }, k) =>
      [
        ...(levels && charge === 0 ? [] : sectors).map((sector) => ({
          from: sector,
          to: sector,
          site: vector(size, (at) => Number(at === 0)),
        })),
        ...(levels
          ? [
              {
                from: 0,
                to: charge,
                site: vector(levels.count, (at) => psi[2 * levels.first + at]),
              },
            ]
          : []),
      ].filter(({ from, to }) => bonds[k][from] > 0 && bonds[k + 1][to] > 0),
    );
    this.limited = false;
    this.state = this.compressed([{ factor: 1, state: { bonds, sites } }]);
  }

  step(length: number, [start, middle, end]: readonly Float64Array[]): void {
    const slope = (factor: number, state: SectorState, weights: Float64Array): SectorTerm => ({
      factor: factor * length,
      state,
      operator: this.train.generator,
      weights,
    });
    const first = this.state;
    const stage = (term: SectorTerm): SectorState =>
      this.compressed([{ factor: 1, state: first }, term]);
    const second = stage(slope(1 / 2, first, start));
    const third = stage(slope(1 / 2, second, middle));
    const fourth = stage(slope(1, third, middle));
    this.state = this.compressed([
      { factor: -1 / 3, state: first },
      { factor: 1 / 3, state: second },
      { factor: 2 / 3, state: third },
      { factor: 1 / 3, state: fourth },
      slope(1 / 6, fourth, end),
    ]);
  }

  read(psi: Float64Array): void {
    const { charge, carriages } = this.train;
    const { sites } = this.state;
    const slice = (k: number, from: number, to: number, index: number): Matrix | undefined => {
      const site = sites[k].find((block) => block.from === from && block.to === to)?.site;
      return site?.values.block(0, index * site.right, site.left, site.right);
    };
    const times = (a?: Matrix, b?: Matrix): Matrix | undefined => a && b && multiply(a, b);
    const tails = new Array<Matrix | undefined>(sites.length).fill(Matrix.identity(1));
    for (let k = sites.length - 1; k > 0; k--)
      tails[k - 1] = times(slice(k, charge, charge, 0), tails[k]);
    let head: Matrix | undefined = Matrix.identity(1);
    carriages.forEach(({ levels: { first, count } = { first: 0, count: 0 } }, k) => {
      for (let i = 0; i < count; i++) {
        const { re = 0, im = 0 } =
          times(times(head, slice(k, 0, charge, i)), tails[k])?.get(0, 0) ?? {};
        psi.set([re, im], 2 * (first + i));
      }
      head = times(head, slice(k, 0, 0, 0));
    });
  }

  tally(row: Float64Array, column: number, share: number): void {
    const inner = this.state.bonds.slice(1, -1);
    inner.forEach((sizes, k) => (row[column + k] += share * sizes.reduce((a, b) => a + b)));
    if (this.limited) row[column + inner.length] += share;
  }

  private compressed(terms: readonly SectorTerm[]): SectorState {
    const { state, limited } = compressSectors(combineSectors(terms), this.threshold, this.maxBond);
    this.limited ||= limited;
    return state;
  }
}
