// One carrier on a chain, H = Σ εⱼ|j⟩⟨j| − Σ Jⱼ·Lⱼ with Lⱼ = |j⟩⟨j+1| + |j+1⟩⟨j|, as an open system.
// A Holstein bath couples to each |j⟩⟨j|, and a Peierls bath to each Lⱼ. The sites' baths come first.
import { evaluateTimes, InputError, resolveUnits } from '@rholab/core';
import type { Expression, Units } from '@rholab/core';
import { readDensity } from '@rholab/open-system/baths/density';
import { asTemperature } from '@rholab/open-system/model/functions';
import { numberScope } from '@rholab/open-system/model/reader';
import type { Parameters, SparseSource } from '@rholab/open-system/model/schema';
import { OpenSystem } from '@rholab/open-system/model/system';
import type { TransportParameters } from './schema';

const MOST_SITES = 2000;
const DEFAULT_UNITS = { energy: 'cm^-1', time: 'fs', temperature: 'K' } as const;
/** The share of the times that is fitted by default. */
const FITTED_SHARE = 0.6;

type Entry = SparseSource['entries'][number];

export class Chain {
  readonly units: Units & Pick<Required<Units>, 'energy' | 'time'>;
  readonly sites: number;
  readonly bonds: number;
  readonly times: Float64Array;
  /** In the energy unit. */
  readonly kT: number;
  /** Each site's displacement from the initial one, in Å. */
  readonly positions: Float64Array;
  /** The indices of the times in `fit`. */
  readonly fitted: readonly number[];
  /** Its observables are `population`, and the moments `meanDisplacement` and `square`. */
  readonly open: OpenSystem;

  constructor(readonly parameters: TransportParameters) {
    const { constants, periodic = false, units = DEFAULT_UNITS, temperature } = parameters;
    this.units = { ...resolveUnits(units), ...units };
    const scope = numberScope({ space: [], constants }, this.units);
    const at = (...keys: (string | number)[]): (string | number)[] => ['parameters', ...keys];
    const sites = (this.sites = scope.integer(
      parameters.sites,
      at('sites'),
      periodic ? 3 : 2,
      MOST_SITES,
    ));
    this.bonds = periodic ? sites : sites - 1;
    const spacing = scope.real(parameters.spacing, at('spacing'));
    if (!(spacing > 0))
      throw new InputError(`Found ${spacing}.`, {
        path: at('spacing'),
        hint: 'Give more than 0, in Å.',
      });
    const half = Math.floor(sites / 2);
    const start = scope.integer(parameters.initialSite ?? half, at('initialSite'), 0, sites - 1);
    this.positions = Float64Array.from(
      { length: sites },
      (_, j) => spacing * (periodic ? ((j - start + half + sites) % sites) - half : j - start),
    );
    this.kT = this.units.kB * scope.get(temperature, at('temperature'), asTemperature);
    this.times = evaluateTimes(scope, parameters.times, at('times'));
    const { fit } = parameters;
    this.fitted = fittedTimes(
      this.times,
      fit && [scope.real(fit.from, at('fit', 'from')), scope.real(fit.to, at('fit', 'to'))],
    );

    const repeated = (
      key: 'transferIntegral' | 'siteEnergies',
      length: number,
      what: string,
    ): number[] => {
      const source: Expression | Expression[] = parameters[key] ?? 0;
      const values = Array.isArray(source)
        ? source.map((value, k) => scope.real(value, at(key, k)))
        : [scope.real(source, at(key))];
      if (values.length > length) {
        throw new InputError(
          `The list has ${values.length} entries, but the chain has ${length} ${what}.`,
          {
            path: at(key),
            hint: 'Give at most one for each. A shorter list is repeated.',
          },
        );
      }
      return Array.from({ length }, (_, k) => values[k % values.length]);
    };
    const matrix = (entries: Entry[]): SparseSource => ({ size: sites, entries });
    const diagonal = (values: ArrayLike<number>): Entry[] =>
      Array.from(values, (value, j) => [j, j, value]);
    const bond = (j: number, value: number): Entry[] => [
      [j, (j + 1) % sites, value],
      [(j + 1) % sites, j, value],
    ];
    const baths = (
      key: 'holstein' | 'peierls',
      length: number,
      coupling: (j: number) => Entry[],
    ): NonNullable<Parameters['baths']> => {
      const density = parameters[key];
      if (!density) return [];
      // Read here, so that a fault is placed in this problem and not in its expansion.
      readDensity(density, at(key), scope, undefined, units.energy).reorganization();
      return Array.from({ length }, (_, j) => ({
        coupling: matrix(coupling(j)),
        density,
        temperature,
      }));
    };
    this.open = new OpenSystem({
      units,
      constants,
      space: [{ name: 'carrier', levels: sites }],
      hamiltonian: matrix([
        ...diagonal(repeated('siteEnergies', sites, 'sites')),
        ...repeated('transferIntegral', this.bonds, 'bonds').flatMap((value, j) => bond(j, -value)),
      ]),
      baths: [
        ...baths('holstein', sites, (j) => [[j, j, 1]]),
        ...baths('peierls', this.bonds, (j) => bond(j, 1)),
      ],
      initial: `ket(${start})`,
      times: parameters.times,
      observables: {
        population: { for: { site: [0, sites - 1] }, each: 'proj(carrier, site)' },
        meanDisplacement: matrix(diagonal(this.positions)),
        square: matrix(diagonal(this.positions.map((x) => x * x))),
      },
    });
  }

  get hasBaths(): boolean {
    return Boolean(this.parameters.holstein ?? this.parameters.peierls);
  }
}

/** None if the default range has too few times for a line. */
function fittedTimes(times: Float64Array, range?: readonly [number, number]): number[] {
  const [first, last] = [times[0], times[times.length - 1]];
  const [from, to] = range ?? [last - FITTED_SHARE * (last - first), last];
  const slack = 1e-9 * last;
  const inside = [...times.keys()].filter(
    (k) => times[k] >= from - slack && times[k] <= to + slack,
  );
  const distinct = new Set(inside.map((k) => times[k])).size;
  if (distinct >= 2) return inside;
  if (!range) return [];
  throw new InputError(
    `A straight line needs two output times, and from ${from} to ${to} there are ${distinct}.`,
    {
      path: ['parameters', 'fit'],
      hint: `The times run from ${first} to ${last}. Widen the range, or add times.`,
    },
  );
}
