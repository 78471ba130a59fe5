// exp(τA)·y as a series of Faber polynomials on an ellipse around the spectrum (see ellipse.ts):
//
//   F₀ = y,  F₁ = Z·y,  F₂ = Z·F₁ − 2d·y,  Fₖ₊₁ = Z·Fₖ − d·Fₖ₋₁,  with Z = (A − c)/σ.
//
// Huisinga, Pesce, Kosloff and Saalfrank, J. Chem. Phys. 110, 5538 (1999).
import { complex, cScale } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { ritzValues } from '../operator/krylov';
import type { LinearOperator } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import { faberCoefficients, fitEllipse } from './ellipse';
import type { Ellipse, SeriesLimits, SeriesPlan } from './ellipse';
import type { ExponentialOptions } from './magnus';
import { nextStop, observe } from './propagator';
import type { Exponentiator, Observer, Report } from './propagator';

export interface SeriesOptions extends ExponentialOptions {
  /** The terms of every step, rounded up to an even number. Without it, each step stops when it meets the tolerance. */
  readonly terms?: number;
}

/** Past this many terms in a step, a longer one saves almost nothing. */
const USUAL_TERMS = 600;
const MOST_TERMS = 1_000_000;
/** Coefficients are kept down to e^−this, so that a series still ends when its vectors grow. */
const COEFFICIENT_DIGITS = 90;
const RITZ_STEPS = 16;
const RITZ_MARGIN = 1.03;
/** Ritz values are not worth their cost for fewer products, nor their memory for longer vectors. */
const RITZ_FROM_PRODUCTS = 100;
const RITZ_UP_TO_SIZE = 5_000_000;
const MAX_RETRIES = 40;

/** How many vectors a series keeps, at most. */
export function seriesVectors(size: number): number {
  return 3 + (size <= RITZ_UP_TO_SIZE ? RITZ_STEPS + 1 : 0);
}

export class FaberSeries implements Exponentiator {
  private readonly space: VectorSpace;
  private readonly work: Vector[];
  private operator!: LinearOperator;
  /** Points that the ellipse must hold. */
  private spectrum: Complex[] = [];
  private ritz: Complex[] | undefined;
  private plan: (SeriesPlan & { span: number }) | undefined;
  private maxStep = Infinity;
  /** The probes' values on each term of the step, term by term. */
  private readings = new Float64Array(0);
  private steps = 0;
  private retries = 0;
  private mostTerms = 0;
  private overruled = false;

  /** `fit` chooses the ellipse, and so the family of polynomials. */
  constructor(
    size: number,
    private readonly options: SeriesOptions,
    private readonly fit: typeof fitEllipse = fitEllipse,
  ) {
    this.space = new VectorSpace(size, 3);
    this.work = this.space.vectors(3);
  }

  bind(operator: LinearOperator): void {
    const { decay, frequency } = operator.bounds();
    this.operator = operator;
    this.spectrum = [complex(0, frequency), complex(-decay, frequency)];
    this.ritz = this.plan = undefined;
    this.maxStep = this.options.step ?? Infinity;
  }

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const norm = this.space.normOf(state);
    const stopsAtOutputs = observer.inspect !== undefined || this.options.step !== undefined;
    let [time, index, total, failures] = [start, 0, 0, 0];
    for (;;) {
      for (; index < times.length && times[index] <= time; index++) observe(observer, index, state);
      if (index === times.length) return total;
      const target = times[stopsAtOutputs ? index : times.length - 1];
      const { ellipse, step } = this.planFor(target - time, times[times.length - 1] - time);
      const end = nextStop(time, target, step);
      const probes = times[index] < end ? observer.probes : [];
      const sum = end > time && this.sum(state, ellipse, end - time, norm, probes);
      if (!sum) {
        if (++failures > MAX_RETRIES || !(end > time)) {
          throw new NumericalError(
            `The series does not converge at t = ${time}. Allow more terms, or loosen the tolerance.`,
          );
        }
        this.retreat(end - time);
        continue;
      }
      for (; times[index] < end; index++) {
        observer.record(index, this.read(ellipse, times[index] - time, sum.terms, probes.length));
      }
      const { step: asked } = this.options;
      if (asked && end - time < 0.999 * (nextStop(time, target, asked) - time))
        this.overruled = true;
      time = end;
      total += sum.error;
      this.steps++;
      this.mostTerms = Math.max(this.mostTerms, sum.terms);
      observer.onStep?.(time, state);
    }
  }

  report(): Report {
    const { steps, retries, mostTerms, ritz, overruled } = this;
    const message =
      'The series could not meet the tolerance over the given step, so the step was shortened.';
    return {
      statistics: {
        steps,
        rejectedSteps: retries,
        terms: mostTerms,
        ...(ritz && { ritzValues: ritz.map(({ re, im }) => [re, im]) }),
      },
      warnings: overruled ? [{ code: 'step-shortened', message }] : [],
    };
  }

  /** The plan for the way to the next stop, `span`. `remaining` is the way to the last output. */
  private planFor(span: number, remaining: number): SeriesPlan {
    const { plan, options } = this;
    if (plan && (plan.step < plan.span || Math.abs(span - plan.span) < 1e-10 * span)) return plan;
    const limits: SeriesLimits = {
      tolerance: options.tolerance,
      maxTerms: options.terms ?? (options.step ? MOST_TERMS : USUAL_TERMS),
      maxStep: this.maxStep,
    };
    let next = this.fit(this.spectrum, span, limits);
    const worthRitz = next.products * (remaining / span) > RITZ_FROM_PRODUCTS;
    if (!this.ritz && worthRitz && this.operator.size <= RITZ_UP_TO_SIZE) {
      this.ritz = ritzValues(this.operator, RITZ_STEPS);
      this.spectrum = this.ritz.map((z) => cScale(z, RITZ_MARGIN));
      next = this.fit(this.spectrum, span, limits);
    }
    this.plan = { ...next, span };
    return next;
  }

  /** After a failed step: widens the ellipse to the modes that grew, and halves the step. */
  private retreat(step: number): void {
    const grown = this.work[0];
    const norm = this.space.normOf(grown);
    if (norm > 0 && norm < Infinity && this.operator.size <= RITZ_UP_TO_SIZE) {
      const found = ritzValues(this.operator, RITZ_STEPS, grown);
      this.spectrum.push(...found.map((z) => cScale(z, RITZ_MARGIN)));
    }
    this.retries++;
    this.maxStep = step / 2;
    this.plan = undefined;
  }

  /** Sums the series into `state`. If that would miss the tolerance, leaves it and returns null. */
  private sum(
    state: Vector,
    ellipse: Ellipse,
    step: number,
    norm: number,
    probes: Observer['probes'],
  ): { terms: number; error: number } | null {
    const { space, operator } = this;
    const { centre, realAxis: a, imaginaryAxis: b } = ellipse;
    const [sigma, d] = [(a + b) / 2, (a - b) / (a + b)];
    const c = faberCoefficients(ellipse, step, COEFFICIENT_DIGITS);
    const tail = tailSums(c);
    const allowed = Math.max(this.options.tolerance / 10, Number.EPSILON) * norm;
    const roundingAllowed = Math.max(5 * allowed, 2000 * Number.EPSILON * norm);
    const count = this.options.terms ?? c.length;
    const read = this.reader(probes, count);
    // Term k lives in `even` or `odd`, where it replaces term k − 2.
    const [even, odd, result] = this.work;
    even.values.set(state.values);
    read(0, even);
    let [size, rounding] = [norm, 0];
    let truncation: number;
    let k = 1;
    for (; ; k += 2) {
      operator.apply(odd, even, 1 / sigma, -centre / sigma, k === 1 ? 0 : -d);
      read(k, odd);
      const last = k + 1 >= count;
      const nearEnd =
        last || (this.options.terms === undefined && at(tail, k + 1) * size <= 30 * allowed);
      const previous = size;
      if (nearEnd || k % 16 === 1)
        size = Math.max(space.normOf(odd), nearEnd ? space.normOf(even) : 0);
      rounding += Number.EPSILON * size * (Math.abs(at(c, k - 1)) + Math.abs(at(c, k)));
      if (!(rounding <= roundingAllowed)) return null;
      space
        .add(k === 1 ? 0 : 1, result)
        .add(at(c, k - 1), even)
        .add(at(c, k), odd)
        .into(result);
      if (nearEnd) {
        // The vectors to come are taken to grow as the last ones did.
        truncation = at(tail, k + 1) * size * Math.max(2, size / previous || 0);
        if (last || truncation <= allowed) break;
      }
      operator.apply(even, odd, 1 / sigma, -centre / sigma, k === 1 ? -2 * d : -d);
      read(k + 1, even);
    }
    if (!(truncation <= 10 * allowed) || (k + 1 >= c.length && size > 1e25 * norm)) return null;
    state.values.set(result.values);
    return { terms: k + 1, error: truncation + 2 * rounding + Number.EPSILON * norm * k };
  }

  private reader(probes: Observer['probes'], terms: number): (k: number, term: Vector) => void {
    const width = probes.length;
    if (this.readings.length < (terms + 1) * width) {
      this.readings = new Float64Array((terms + 1) * width);
    }
    return (k, term) => {
      for (let p = 0; p < width; p++) this.readings[k * width + p] = probes[p].of(term.values);
    };
  }

  /** The probes' values at a time inside the last step. */
  private read(ellipse: Ellipse, offset: number, terms: number, width: number): Float64Array {
    const c = faberCoefficients(ellipse, offset, COEFFICIENT_DIGITS);
    const values = new Float64Array(width);
    for (let k = 0, end = Math.min(terms, c.length); k < end; k++) {
      for (let p = 0; p < width; p++) values[p] += c[k] * this.readings[k * width + p];
    }
    return values;
  }
}

const at = (values: Float64Array, k: number): number => (k < values.length ? values[k] : 0);

/** Entry k is the sum of the magnitudes from k on. */
function tailSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let k = values.length - 1; k >= 0; k--) sums[k] = sums[k + 1] + Math.abs(values[k]);
  return sums;
}
