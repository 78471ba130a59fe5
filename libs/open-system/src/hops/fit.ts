// Fits exponentials to a memory kernel α(t) through its double integral G(t), which is finite even where
// α(0) is not. A matrix pencil gives the first rates, and least squares move them. ħ = 1.
import {
  cAbs,
  cAdd,
  cDiv,
  cExp,
  cLog,
  cMul,
  complex,
  cScale,
  cSub,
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
import type { Exponential } from '../baths/decomposition';

export interface FitTarget {
  readonly integral: (time: number) => Complex;
  readonly span: number;
  /** The frequency that samples of α must resolve. */
  readonly cutoff: number;
  /** The highest frequency at which the system probes α. */
  readonly bandwidth: number;
}

export interface Fit {
  readonly terms: readonly Exponential[];
  /** The largest double integral of the misfit, at any frequency of the system. */
  readonly misfit: number;
}

export const MOST_TERMS = 10;
/** Samples are even up to this count, and then geometric. */
const EVEN = { least: 48, most: 400 };
const LATE_SAMPLES = 40;
/** The even samples that least squares sees, and the rows of the pencil. */
const FITTED_SAMPLES = 70;
const PENCIL_ROWS = 40;
/** Keeps close rates from taking large amplitudes that cancel. */
const RIDGE = 1e-13;

/** The double integral of e^(−rate·t). */
function doubleIntegral(rate: Complex, time: number): Complex {
  const x = cScale(rate, time);
  if (cAbs(x) < 1e-4) return cScale(complex(0.5 - x.re / 6, -x.im / 6), time * time);
  return cDiv(cAdd(cExp(cScale(x, -1)), complex(x.re - 1, x.im)), cMul(rate, rate));
}

/** The fewest terms that meet the tolerance, or else the best fit with up to `most`. */
export function fitKernel(target: FitTarget, tolerance: number, most: number): Fit {
  const samples = new Samples(target);
  let best: Fit = { terms: [], misfit: samples.misfit([]) };
  let rates: Complex[] = [];
  for (let count = 1; count <= most && best.misfit > tolerance; count++) {
    const fastest = 4 * samples.scale * pow(2, count);
    const added = complex(3 * Math.max(samples.scale, ...rates.map(cAbs)));
    const [found] = [samples.pencil(count), [...rates, added]]
      .filter((start) => start.length === count)
      .map((start) => samples.refine(start, fastest))
      .map((terms) => ({ terms, misfit: samples.misfit(terms) }))
      .sort((a, b) => a.misfit - b.misfit);
    rates = found.terms.map(({ rate }) => rate);
    if (found.misfit < best.misfit) best = found;
  }
  // The fastest rate sets the time step, so it is held down as far as the tolerance allows.
  while (best.misfit <= tolerance) {
    const start = best.terms.map(({ rate }) => rate);
    const fastest = Math.max(0, ...start.map(({ re }) => re)) / 2;
    if (fastest < samples.scale) break;
    const terms = samples.refine(start, fastest);
    const misfit = samples.misfit(terms);
    if (misfit > tolerance) break;
    best = { terms, misfit };
  }
  return best;
}

class Samples {
  readonly scale: number;
  private readonly spacing: number;
  /** The first `even` times are 0, spacing, 2·spacing and so on. */
  private readonly even: number;
  private readonly times: number[];
  private readonly values: Complex[];
  private readonly fitted: number[];
  private subspace: Matrix | undefined;

  constructor(private readonly target: FitTarget) {
    const { span, cutoff, bandwidth, integral } = target;
    this.scale = Math.max(cutoff, bandwidth / 2, 1 / span);
    const intervals = Math.max(EVEN.least, Math.ceil(3 * this.scale * span));
    const spacing = (this.spacing = span / intervals);
    const last = Math.min(intervals, EVEN.most);
    const list = (length: number, entry: (k: number) => number): number[] =>
      Array.from({ length }, (_, k) => entry(k));
    const others = [
      ...list(3, (k) => spacing / (2 << k)),
      ...list(
        last < intervals ? LATE_SAMPLES : 0,
        (k) => last * spacing * pow(intervals / last, (k + 1) / LATE_SAMPLES),
      ),
    ];
    this.even = last + 1;
    this.times = [...list(this.even, (k) => k * spacing), ...others];
    this.values = this.times.map((time) => (time > 0 ? integral(time) : complex(0)));
    // Uneven picks hide no oscillation.
    const picks = list(FITTED_SAMPLES, (k) => Math.ceil(last * pow((k + 1) / FITTED_SAMPLES, 1.5)));
    this.fitted = [...new Set(picks), ...list(others.length, (k) => this.even + k)];
  }

  misfit(terms: readonly Exponential[]): number {
    const misses = this.times.map((time, k) =>
      terms.reduce(
        (left, { amplitude, rate }) => cSub(left, cMul(amplitude, doubleIntegral(rate, time))),
        this.values[k],
      ),
    );
    let largest = Math.max(...misses.map(cAbs));
    // A weak resonance hardly shows in G, so the misfit is also integrated against e^(iωt).
    const { spacing, even } = this;
    const count = Math.ceil(this.target.bandwidth * spacing * even * 0.5);
    for (let line = -count; line <= count && count > 0; line++) {
      const turn = cExp(complex(0, (this.target.bandwidth * spacing * line) / count));
      let [phase, slope, sum] = [complex(1), misses[1], misses[1]];
      for (let k = 1; k < even - 1; k++) {
        phase = cMul(phase, turn);
        slope = cAdd(slope, cMul(phase, secondDifference(misses, k)));
        sum = cAdd(sum, slope);
        largest = Math.max(largest, cAbs(sum));
      }
    }
    return largest;
  }

  /** The second differences of G are sums of the same exponentials as α. */
  pencil(count: number): Complex[] {
    const rows = Math.min(PENCIL_ROWS, this.even >> 1);
    const u = (this.subspace ??= svd(
      Matrix.from(rows, this.even - 1 - rows, (i, j) => secondDifference(this.values, i + j + 1)),
      { threshold: 1e-11 },
    ).u);
    const rank = Math.min(count, u.columns);
    const shift = solveLeastSquares(u.block(0, 0, rows - 1, rank), u.block(1, 0, rows - 1, rank));
    return generalEigenvalues(shift).map((factor) =>
      cScale(cLog(cAbs(factor) > 1e-8 ? factor : complex(1e-8)), -1 / this.spacing),
    );
  }

  /** The unknowns are log Re ν and Im ν, in units of `scale`. The amplitudes follow linearly. */
  refine(start: readonly Complex[], fastest: number): Exponential[] {
    const { scale, fitted, times, values } = this;
    const flat = (list: Complex[]): Float64Array =>
      Float64Array.from([...list.map(({ re }) => re), ...list.map(({ im }) => im)]);
    const wanted = flat(fitted.map((k) => values[k]));
    const solve = (x: Float64Array): { terms: Exponential[]; misses: Float64Array } => {
      const rates = start.map((_, k) => complex(scale * exp(x[2 * k]), scale * x[2 * k + 1]));
      const columns = rates.flatMap((rate) => {
        const column = fitted.map((k) => doubleIntegral(rate, times[k]));
        return [flat(column), flat(column.map(({ re, im }) => complex(-im, re)))];
      });
      const weights = new LinearLeastSquares(columns).solve(wanted, RIDGE);
      return {
        terms: rates.map((rate, k) => ({
          amplitude: complex(weights[2 * k], weights[2 * k + 1]),
          rate,
        })),
        misses: wanted.map((value, i) =>
          columns.reduce((left, column, j) => left - weights[j] * column[i], value),
        ),
      };
    };
    const most = fastest / scale;
    const lower = start.flatMap(() => [log(1e-6 / (scale * this.target.span)), -most]);
    const upper = start.flatMap(() => [log(most), most]);
    const { x } = leastSquares(
      {
        start: start
          .flatMap(({ re, im }) => [log(Math.abs(re) / scale), im / scale])
          .map((value, k) => Math.min(upper[k], Math.max(lower[k], value))),
        lower,
        upper,
        sizes: lower.map(() => 1),
        maxIterations: 12,
      },
      (point) => solve(point).misses,
    );
    return solve(x).terms;
  }
}

const secondDifference = (values: readonly Complex[], k: number): Complex =>
  cSub(cAdd(values[k + 1], values[k - 1]), cScale(values[k], 2));
