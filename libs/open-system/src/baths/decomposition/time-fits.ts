// Fits of C(t) on even samples: ESPRIT (Roy and Kailath, IEEE Trans. Acoust. Speech Signal Process. 37,
// 984, 1989), and the generalised Meier–Tannor form as in M. Tokieda, "Testing bath correlation
// functions for open quantum dynamics simulations", Appendix C.
import {
  cAbs,
  cLog,
  cMul,
  complex,
  exp,
  generalEigenvalues,
  leastSquares,
  LinearLeastSquares,
  log,
  Matrix,
  pow,
  solveLeastSquares,
  svd,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { bose } from './bose';
import { correlationOf, fromRealBasis, realBasis, upperRates } from './exponentials';
import type { Exponential } from './exponentials';
import type { ThermalBath } from './thermal-bath';

export const MOST_FITTED_TERMS = 64;
/** The terms that the Meier–Tannor form spends on Im C. */
export const MEIER_TANNOR_TERMS = 8;
/** The rows and columns of the Hankel matrix, and the samples for the amplitudes, at most. */
const ROWS = 160;
const COLUMNS = 360;
const POINTS = 2000;
/** Singular values below this share of the largest are the noise of the quadrature. */
const NOISE = 1e-12;
/** Real rates that are fitted freely run together, and their amplitudes grow without bound. These prevent it. */
const RATE_RATIO = 1.25;
const RIDGE = 1e-9;

type Component = 're' | 'im';

/** Whole numbers from 0 to `last`: all of them, or `most` that start densely and then grow geometrically. */
function offsets(last: number, most: number): number[] {
  const found = [0];
  for (let at = 0; at < last; found.push(at)) {
    const left = most - found.length;
    at = Math.min(last, Math.max(at + 1, Math.round(at * pow(last / Math.max(at, 1), 1 / left))));
  }
  return found;
}

/** C at the times n·step up to `span`. Only those that a fit reads are computed. */
export class TimeSamples {
  readonly step: number;
  /** The times at which amplitudes are fitted. */
  readonly times: Float64Array;
  private readonly last: number;
  private readonly points: number[];
  /** The root of the number of samples that each of `times` stands for. */
  private readonly weights: Float64Array;
  private readonly known = new Map<number, Complex>();
  private readonly subspaces = new Map<string, Matrix>();

  constructor(
    readonly bath: ThermalBath,
    readonly span: number,
    step: number,
  ) {
    this.step = Math.min(step, span / 4);
    this.last = Math.round(span / this.step);
    this.points = offsets(this.last, POINTS);
    this.times = Float64Array.from(this.points, (n) => n * this.step);
    this.weights = Float64Array.from(this.points, (n, k) =>
      Math.sqrt(k > 0 ? n - this.points[k - 1] : 1),
    );
  }

  at(n: number): Complex {
    let value = this.known.get(n);
    if (!value) this.known.set(n, (value = this.bath.correlation(n * this.step)));
    return value;
  }

  values(component: Component): Float64Array {
    return Float64Array.from(this.points, (n) => this.at(n)[component]);
  }

  weighted(values: Float64Array): Float64Array {
    return values.map((value, k) => value * this.weights[k]);
  }

  /** The largest miss halfway between samples, as a share of |C(0)|. */
  errorOf(terms: readonly Exponential[]): number {
    const misses = offsets(this.last - 1, 400).map((n) => {
      const [found, wanted] = [correlationOf(terms, (n + 0.5) * this.step), this.at(n + 0.5)];
      return cAbs(complex(found.re - wanted.re, found.im - wanted.im));
    });
    return Math.max(...misses) / cAbs(this.at(0)) || 0;
  }

  /** The `upperRates` that these components share. There are fewer than `count` if those fit to rounding. */
  rates(components: readonly Component[], count: number): Complex[] {
    const u = this.subspace(components);
    const [half, rank] = [u.rows / 2, Math.min(count, u.columns, u.rows / 2)];
    const shift = solveLeastSquares(u.block(0, 0, half, rank), u.block(half, 0, half, rank));
    return upperRates(generalEigenvalues(shift)).map((factor) => {
      const { re, im } = cLog(cAbs(factor) > 1e-16 ? factor : complex(1e-16));
      // A growing term is reflected. One that alternates from sample to sample has no partner.
      return complex(Math.abs(re) / this.step, factor.im === 0 ? 0 : im / this.step);
    });
  }

  /** The leading left singular vectors of the Hankel matrix, stacked on its shift by one sample. */
  private subspace(components: readonly Component[]): Matrix {
    let u = this.subspaces.get(components.join());
    if (u) return u;
    const height = Math.floor(this.last / 3);
    const [rows, columns] = [offsets(height, ROWS), offsets(this.last - 1 - height, COLUMNS)];
    const hankel = Matrix.from(2 * rows.length, components.length * columns.length, (i, j) => {
      const n = rows[i % rows.length] + Number(i >= rows.length) + columns[j % columns.length];
      return this.at(n)[components[Math.floor(j / columns.length)]];
    });
    ({ u } = svd(hankel, { threshold: NOISE, maxRank: MOST_FITTED_TERMS }));
    this.subspaces.set(components.join(), u);
    return u;
  }
}

function amplitudeFit(samples: TimeSamples, rates: readonly Complex[]): LinearLeastSquares {
  const columns = realBasis(rates, samples.times).map((column) => samples.weighted(column));
  return new LinearLeastSquares(columns);
}

export function esprit(samples: TimeSamples, count: number): Exponential[] {
  const rates = samples.rates(['re', 'im'], count);
  const fit = amplitudeFit(samples, rates);
  const [re, im] = (['re', 'im'] as const).map((component) =>
    fit.solve(samples.weighted(samples.values(component))),
  );
  return fromRealBasis(rates, re, im);
}

/** Each term of Im C brings the real part that detailed balance gives it. Real terms fit the rest. */
export function meierTannor(samples: TimeSamples, count: number): Exponential[] {
  const { kT } = samples.bath;
  const rates = samples.rates(['im'], MEIER_TANNOR_TERMS);
  const weights = amplitudeFit(samples, rates).solve(samples.weighted(samples.values('im')));
  // i − cot(z/2T) = 2i·f(−iz/T).
  const paired = fromRealBasis(rates, weights).map(({ amplitude, rate }) => ({
    amplitude: cMul(cMul(amplitude, complex(0, 2)), bose(cMul(rate, complex(0, -1 / kT)))),
    rate,
  }));
  const rest = samples.weighted(
    samples.values('re').map((value, k) => value - correlationOf(paired, samples.times[k]).re),
  );
  // The unknowns are the logarithms of the slowest rate, and of each rate over the last.
  const ratesOf = (logs: Float64Array): Complex[] => {
    let rate = 1;
    return Array.from(logs, (x) => complex((rate *= exp(x))));
  };
  const extra = count - MEIER_TANNOR_TERMS;
  const each = (first: number, other: (j: number) => number): number[] =>
    Array.from({ length: extra }, (_, j) => log(j === 0 ? first : other(j)));
  const [slowest, fastest] = [0.01 / samples.span, 5 / samples.step];
  const highestFirst = fastest / (2 * extra * pow(RATE_RATIO, extra));
  const first = Math.min(highestFirst, Math.max(slowest, 2 * Math.PI * kT));
  const fitted = (logs: Float64Array): { amplitudes: Float64Array; misses: Float64Array } => {
    const columns = realBasis(ratesOf(logs), samples.times).map((one) => samples.weighted(one));
    const amplitudes = new LinearLeastSquares(columns).solve(rest, RIDGE);
    const misses = rest.map((value, k) =>
      columns.reduce((left, column, j) => left - amplitudes[j] * column[k], value),
    );
    return { amplitudes, misses };
  };
  const { x } = leastSquares(
    {
      start: each(first, (j) => Math.max(RATE_RATIO, (j + 1) / j)),
      lower: each(Math.min(slowest, first), () => RATE_RATIO),
      upper: each(fastest, () => 100),
      sizes: each(Math.E, () => Math.E),
      maxIterations: 60,
    },
    (logs) => (ratesOf(logs)[extra - 1].re > fastest ? null : fitted(logs).misses),
  );
  return [...paired, ...fromRealBasis(ratesOf(x), fitted(x).amplitudes)];
}
