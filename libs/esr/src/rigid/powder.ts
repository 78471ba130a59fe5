// G(z) = Σ weight/(z + half width + i·offset), over the orientations and the lines of each.
import { cos, exp, linspace, pow, powderGrid, sin } from '@rholab/numerics';
import type { ResolventValues } from '@rholab/numerics';
import { symmetryOf } from '../liouville/basis';
import { bandwidthOf, energyAt } from '../liouville/potential';
import type { Tilt } from '../model/scales';
import type { Site, Species } from '../model/species';
import { emptyValues, windowOf } from '../solvers/problem';
import { across, transitionsOf } from './transitions';
import type { Direction } from './transitions';

export interface Powder {
  readonly species: Species;
  readonly rings: number;
  readonly tilts: readonly Tilt[];
  readonly points: Float64Array;
  readonly tolerance: number;
  /** For an exact sweep: the offset at the reference field, and the fields at which H is diagonalised. */
  readonly sweep?: { readonly origin: number; readonly fields: number };
}

/** The molecules of one site at one tilt: their orientations with their shares, and their half width. */
export interface Population {
  readonly site: Site;
  readonly orientations: readonly [Direction, number][];
  readonly width: number;
}

const PAGE = 512;
export const NEGLIGIBLE = 1e-14;

/** The directions of the field in the molecule, with their probabilities. */
function orientationsOf({ species, rings }: Powder, cosine: number): [Direction, number][] {
  const { stepK, isPlanar } = symmetryOf(species);
  const { directions, weights } = powderGrid(
    rings,
    stepK === 0 ? 'axial' : stepK === 2 && isPlanar ? 'rhombic' : 'none',
  );
  const { potential, tilt, sites } = species;
  // Over all tilts the field has every direction, unless the width tells the tilts apart.
  const isOrdered =
    potential && (tilt !== 'momd' || sites.some(({ relaxation }) => relaxation.tilted));
  const sine = Math.sqrt(1 - cosine * cosine);
  const turns = isOrdered && sine > 0 ? bandwidthOf(potential) : 1;
  const cone = Array.from({ length: turns }, (_, k) =>
    [cos, sin].map((f) => sine * f((2 * Math.PI * k) / turns)),
  );
  const all = Array.from(weights, (weight, k): [Direction, number] => {
    const n = [directions[3 * k], directions[3 * k + 1], directions[3 * k + 2]] as const;
    if (!isOrdered) return [n, weight];
    const [x, y] = across(n);
    const density = cone.reduce((sum, [c, s]) => {
      const along = (a: number): number => cosine * n[a] + c * x[a] + s * y[a];
      return sum + exp(-energyAt(potential, along(0), along(1), along(2)));
    }, 0);
    return [n, weight * density];
  });
  const total = all.reduce((sum, [, weight]) => sum + weight, 0);
  return all.map(([n, weight]) => [n, weight / total]);
}

/** It counts the orientations in `tally`. */
export function* populationsOf(
  powder: Powder,
  tally: { orientations: number },
): Iterable<Population> {
  for (const { cosine, weight } of powder.tilts) {
    const orientations = orientationsOf(powder, cosine);
    tally.orientations += orientations.length;
    for (const site of powder.species.sites) {
      yield {
        site,
        orientations: orientations.map(([n, share]) => [n, share * weight * site.weight]),
        width: site.relaxation.transverse + site.relaxation.tilted * cosine * cosine,
      };
    }
  }
}

export function powderSum(powder: Powder): ResolventValues & { orientations: number } {
  const sums = { ...emptyValues(powder.points), orientations: 0 };
  for (const population of populationsOf(powder, sums))
    (powder.sweep ? addSwept : addBinned)(sums, powder, population);
  return sums;
}

/** Lines are shared out among four bins each, by cubic interpolation, so that their number does not multiply that of the points. */
export function binsOf(
  { species, points, tolerance }: Powder,
  { site, orientations, width }: Population,
): [offset: number, weight: number][] {
  const damping = width + points[0];
  const step = damping * pow(tolerance / 30, 0.25);
  const transitions = transitionsOf(site, species);
  const pages = new Map<number, Float64Array>();
  for (const [n, share] of orientations) {
    const lines = transitions(n, species.field);
    for (let at = 0; at < lines.length; at += 2) {
      if (lines[at + 1] < NEGLIGIBLE) continue;
      const [weight, place] = [share * lines[at + 1], lines[at] / step];
      const number = Math.floor(place / PAGE);
      const page = pages.get(number) ?? pages.set(number, new Float64Array(PAGE + 4)).get(number)!;
      const bin = Math.floor(place) - PAGE * number;
      const t = place - Math.floor(place);
      page[bin] -= (weight * t * (t - 1) * (t - 2)) / 6;
      page[bin + 1] += (weight * (t + 1) * (t - 1) * (t - 2)) / 2;
      page[bin + 2] -= (weight * (t + 1) * t * (t - 2)) / 2;
      page[bin + 3] += (weight * (t + 1) * t * (t - 1)) / 6;
    }
  }
  const bins: [number, number][] = [];
  for (const [number, page] of pages)
    page.forEach((weight, bin) => weight && bins.push([(PAGE * number + bin - 1) * step, weight]));
  return bins;
}

function addBinned(
  { value, slope }: ResolventValues,
  powder: Powder,
  population: Population,
): void {
  const { points } = powder;
  const damping = population.width + points[0];
  for (const [offset, weight] of binsOf(powder, population)) {
    for (let k = 0; k < points.length; k += 2) {
      const detuning = points[k + 1] + offset;
      const inverse = 1 / (damping * damping + detuning * detuning);
      const re = damping * inverse;
      const im = -detuning * inverse;
      value[k] += weight * re;
      value[k + 1] += weight * im;
      slope[k] -= weight * (re * re - im * im);
      slope[k + 1] -= weight * 2 * re * im;
    }
  }
}

interface Pieces {
  readonly knots: Float64Array;
  readonly spacing: number;
  readonly damping: number;
  /** The places of the points that lie in each piece. */
  readonly members: number[][];
  /** An orientation's lines at each knot. */
  readonly linesAt: (n: Direction) => Float64Array[];
}

/** Between two fields at which H is diagonalised, each line's offset and weight are linear in the field. */
export function piecesOf({ species, points, sweep }: Powder, { site, width }: Population): Pieces {
  const { origin, fields } = sweep!;
  const { damping, from, to } = windowOf(points);
  const knots = linspace(from - width - damping, to + width + damping, fields);
  const spacing = knots[1] - knots[0];
  const members = Array.from({ length: fields - 1 }, (): number[] => []);
  for (let k = 0; k < points.length; k += 2)
    members[Math.floor((points[k + 1] - knots[0]) / spacing)].push(k);
  const transitions = transitionsOf(site, species);
  const linesAt = (n: Direction): Float64Array[] =>
    Array.from(knots, (s) => transitions(n, species.field * (1 + (s - origin) / species.carrier)));
  return { knots, spacing, damping, members, linesAt };
}

function addSwept({ value, slope }: ResolventValues, powder: Powder, population: Population): void {
  const [{ points }, { orientations, width }] = [powder, population];
  const { origin } = powder.sweep!;
  const { knots, spacing, damping, members, linesAt } = piecesOf(powder, population);
  for (const [n, share] of orientations) {
    const lines = linesAt(n);
    members.forEach((indices, piece) => {
      const [low, high] = [lines[piece], lines[piece + 1]];
      for (let at = 0; at < low.length; at += 2) {
        if (low[at + 1] + high[at + 1] < NEGLIGIBLE) continue;
        // With x = s − knot − i·δ, the line is (weight + growth·x)/(width + i·(offset + rate·x)).
        const [offset, rate] = [low[at] + origin, (high[at] - low[at]) / spacing];
        const [weight, growth] = [
          share * low[at + 1],
          (share * (high[at + 1] - low[at + 1])) / spacing,
        ];
        const real = width + rate * damping;
        for (const k of indices) {
          const x = points[k + 1] - knots[piece];
          const detuning = offset + rate * x;
          const inverse = 1 / (real * real + detuning * detuning);
          const re = real * inverse;
          const im = -detuning * inverse;
          const lineRe = (weight + growth * x) * re + growth * damping * im;
          const lineIm = (weight + growth * x) * im - growth * damping * re;
          value[k] += lineRe;
          value[k + 1] += lineIm;
          slope[k] += growth * im - rate * (lineRe * re - lineIm * im);
          slope[k + 1] -= growth * re + rate * (lineRe * im + lineIm * re);
        }
      }
    });
  }
}
