// exp(τA)·y = Σ cₖ(τ)·Pₖ(A)·y, for any polynomials that obey a real recurrence of three terms. The
// region on which they are small comes from Ritz values, and is widened if the terms grow.
import { complex, cScale } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { ritzValues } from '../operator/krylov';
import type { LinearOperator } from '../operator/linear-operator';
import type { Vector } from '../runtime/workspace';
import type { SeriesLimits, SeriesPlan } from './ellipse';
import { ExpandingPropagator } from './expanding';
import type { Leg, Stride } from './expanding';
import type { ExponentialOptions } from './magnus';
import { nextStop } from './propagator';
import type { Probe, Report } from './propagator';

export interface SeriesOptions extends ExponentialOptions {
  /** The terms of every step, rounded up to an even number. Without it, each step stops when it meets the tolerance. */
  readonly terms?: number;
  /** Points whose hull holds the spectrum, from a caller who knows it better than Ritz values show it. */
  readonly outline?: readonly Complex[];
}

/** Polynomials with P₀ = 1, whose largest value on their region is about 1. */
export interface Polynomials {
  /** α, β and γ of Pₖ₊₁(z) = (α·z + β)·Pₖ(z) + γ·Pₖ₋₁(z). */
  recurrence(k: number): readonly [number, number, number];
  /** The cₖ(τ), until they are negligible. */
  coefficients(step: number): Float64Array;
}

export interface PolynomialFamily {
  /** Past this many terms in a step, a longer one saves almost nothing. */
  readonly usualTerms: number;
  readonly mostTerms: number;
  /** Whether a term may be far larger than the few before it. */
  readonly erratic: boolean;
  /** The step, and an ellipse that holds the points. */
  fit(points: readonly Complex[], span: number, limits: SeriesLimits): SeriesPlan;
  /** Polynomials for steps up to the plan's, at least `terms` of them. */
  polynomials(plan: SeriesPlan, points: readonly Complex[], terms: number): Polynomials;
}

/** Coefficients are kept down to e^−this, so that a series still ends when its vectors grow. */
export const COEFFICIENT_DIGITS = 90;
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

/** Points around an operator's spectrum, as a series would first take them. */
export function outlineOf(operator: LinearOperator): Complex[] {
  if (operator.size <= RITZ_UP_TO_SIZE)
    return ritzValues(operator, RITZ_STEPS).map((z) => cScale(z, RITZ_MARGIN));
  const { decay, frequency } = operator.bounds();
  return [complex(0, frequency), complex(-decay, frequency)];
}

interface Plan {
  readonly span: number;
  readonly step: number;
  readonly polynomials: Polynomials;
  /** The coefficients of the last step, since the next is often as long. */
  latest?: { step: number; c: Float64Array; tail: Float64Array };
}

export class PolynomialSeries extends ExpandingPropagator {
  private readonly work: Vector[];
  private operator!: LinearOperator;
  /** Points that the region must hold. */
  private spectrum: Complex[] = [];
  private ritz: Complex[] | undefined;
  private plan: Plan | undefined;
  private maxStep = Infinity;
  private retries = 0;
  private mostTerms = 0;
  private overruled = false;

  constructor(
    size: number,
    protected override readonly options: SeriesOptions,
    private readonly family: PolynomialFamily,
  ) {
    super(size, options);
    this.work = this.space.vectors(3);
  }

  bind(operator: LinearOperator): void {
    const { decay, frequency } = operator.bounds();
    this.operator = operator;
    this.spectrum = [
      ...(this.options.outline ?? [complex(0, frequency), complex(-decay, frequency)]),
    ];
    this.ritz = this.plan = undefined;
    this.maxStep = this.options.step ?? Infinity;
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

  protected stride(state: Vector, leg: Leg): Stride {
    const { time, stop } = leg;
    for (let failures = 0; failures <= MAX_RETRIES; failures++) {
      const plan = this.planFor(stop - time, leg.lastOutput - time);
      const end = nextStop(time, stop, plan.step);
      if (!(end > time)) break;
      const probes = leg.nextOutput < end ? leg.probes : [];
      const sum = this.sum(state, plan, end - time, leg.norm, probes);
      if (!sum) {
        this.retreat(end - time);
        continue;
      }
      const { step: asked } = this.options;
      if (asked && end - time < 0.999 * (nextStop(time, stop, asked) - time)) this.overruled = true;
      this.mostTerms = Math.max(this.mostTerms, sum.terms);
      const weights = (offset: number): Float64Array =>
        plan.polynomials.coefficients(offset).subarray(0, sum.terms);
      return { end, error: sum.error, weights };
    }
    throw new NumericalError(
      `The series does not converge at t = ${time}. Allow more terms, or loosen the tolerance.`,
    );
  }

  /** The plan for the way to the next stop, `span`. `remaining` is the way to the last output. */
  private planFor(span: number, remaining: number): Plan {
    const { plan, options, family } = this;
    if (plan && (plan.step < plan.span || Math.abs(span - plan.span) < 1e-10 * span)) return plan;
    const limits: SeriesLimits = {
      tolerance: options.tolerance,
      maxTerms: options.terms ?? (options.step ? family.mostTerms : family.usualTerms),
      maxStep: this.maxStep,
      fewestSteps: options.step !== undefined,
    };
    let next = family.fit(this.spectrum, span, limits);
    const worthRitz = !options.outline && next.products * (remaining / span) > RITZ_FROM_PRODUCTS;
    if (!this.ritz && worthRitz && this.operator.size <= RITZ_UP_TO_SIZE) {
      this.ritz = ritzValues(this.operator, RITZ_STEPS);
      this.spectrum = this.ritz.map((z) => cScale(z, RITZ_MARGIN));
      next = family.fit(this.spectrum, span, limits);
    }
    const polynomials = family.polynomials(next, this.spectrum, options.terms ?? 0);
    return (this.plan = { span, step: next.step, polynomials });
  }

  /** After a failed step: widens the region to the modes that grew, and halves the step. */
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
    plan: Plan,
    step: number,
    norm: number,
    probes: readonly Probe[],
  ): { terms: number; error: number } | null {
    const { space, operator } = this;
    const { polynomials } = plan;
    if (plan.latest?.step !== step) {
      const c = polynomials.coefficients(step);
      plan.latest = { step, c, tail: tailSums(c) };
    }
    const { c, tail } = plan.latest;
    const allowed = Math.max(this.options.tolerance / 10, Number.EPSILON) * norm;
    const roundingAllowed = Math.max(5 * allowed, 2000 * Number.EPSILON * norm);
    const count = this.options.terms ?? c.length;
    // Term k lives in `even` or `odd`, where it replaces term k − 2.
    const [even, odd, result] = this.work;
    even.values.set(state.values);
    this.read(probes, 0, even);
    let [size, rounding] = [norm, 0];
    let truncation: number;
    let k = 1;
    for (; ; k += 2) {
      operator.apply(odd, even, ...polynomials.recurrence(k - 1));
      this.read(probes, k, odd);
      const last = k + 1 >= count;
      const nearEnd =
        last || (this.options.terms === undefined && at(tail, k + 1) * size <= 30 * allowed);
      const previous = size;
      if (nearEnd || k % 16 === 1) {
        size = Math.max(space.normOf(odd), nearEnd ? space.normOf(even) : 0);
        if (this.family.erratic) size = Math.max(size, previous);
      }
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
      operator.apply(even, odd, ...polynomials.recurrence(k));
      this.read(probes, k + 1, even);
    }
    if (!(truncation <= 10 * allowed) || (k + 1 >= c.length && size > 1e25 * norm)) return null;
    state.values.set(result.values);
    return { terms: k + 1, error: truncation + 2 * rounding + Number.EPSILON * norm * k };
  }
}

const at = (values: Float64Array, k: number): number => (k < values.length ? values[k] : 0);

/** Entry k is the sum of the magnitudes from k on. */
function tailSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let k = values.length - 1; k >= 0; k--) sums[k] = sums[k + 1] + Math.abs(values[k]);
  return sums;
}
