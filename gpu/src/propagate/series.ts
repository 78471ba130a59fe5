// exp(τA)·y = Σ cₖ(τ)·Pₖ(A)·y, one fused product for each term. The coefficients are found in f64, and
// fix the number of terms, so the host never waits for a norm. A drive takes Magnus steps of order 4.
import { complex, cScale, log, magnusSamples, nextStop, pow } from '@rholab/numerics';
import type { Complex, PolynomialFamily, Polynomials, SeriesOptions } from '@rholab/numerics';
import type { DeviceMap } from '../operator/device-map';
import { F32_TOLERANCE } from '../precision';
import { boxOf, halves, smoothSteps, weightsOf } from './scheme';
import type { Equation, Lane, Passed, Scheme, Step, Stepper } from './scheme';

/** The terms may add up to e^this before they cancel. */
const SPARE_DIGITS = 1;
/** What is left out of a series, at the least, and the twin's share of that. */
const LEAST_TAIL = 1e-8;
const TWIN_TAIL = 0.01;
/** A step may cost this many tolerances before the series is taken to have missed the spectrum. */
const PATIENCE = 100;
/** Each failure widens the region by this factor, and halves the step. */
const WIDENING = 1.2;
const MOST_LEVELS = 5;
/** A Magnus step starts at this angle, and takes at least so many steps across a feature of the drive. */
const MAGNUS_ANGLE = 2;
const FEATURE_STEPS = 2;
/** Magnus steps share a plan if their boxes and lengths round up to the same powers of this. */
const GRAIN = 1.1;

interface Expansion {
  readonly step: number;
  readonly polynomials: Polynomials;
}

/** `outline` is called for points around the spectrum of a constant operator. */
export function seriesScheme(
  family: PolynomialFamily,
  options: Omit<SeriesOptions, 'outline'>,
  outline: () => readonly Complex[],
): Scheme {
  const tolerance = Math.max(options.tolerance, F32_TOLERANCE);
  let [points, driven]: [readonly Complex[] | undefined, boolean] = [undefined, false];
  return {
    allowedError: (steps) => (driven ? 1 : PATIENCE) * tolerance * (steps + 1),
    stepper(equation, level) {
      driven = equation.drive !== null;
      if (level > (driven && options.step ? 0 : MOST_LEVELS)) return null;
      const wide = (points ??= driven ? [] : outline()).map((z) => cScale(z, pow(WIDENING, level)));
      return (map) => new SeriesStepper(map, equation, family, options, wide, level);
    },
  };
}

class SeriesStepper implements Stepper {
  readonly passesOutputs: boolean;
  private readonly even: GPUBuffer;
  private readonly odd: GPUBuffer;
  private sum: GPUBuffer;
  private readonly tail: number;
  private readonly expansions = new Map<string, Expansion>();
  /** For a constant operator, the one that `steps` is following. */
  private current!: Expansion;

  constructor(
    private readonly map: DeviceMap,
    private readonly equation: Equation,
    private readonly family: PolynomialFamily,
    private readonly options: SeriesOptions,
    private readonly outline: readonly Complex[],
    private readonly level: number,
  ) {
    this.passesOutputs = !equation.drive && options.step === undefined;
    [this.even, this.odd, this.sum] = [map.vector(), map.vector(), map.vector()];
    this.tail = Math.max(LEAST_TAIL, options.tolerance / (equation.drive ? 1000 : 10));
  }

  *steps(start: number, target: number): Iterable<Step> {
    const { equation, options, level } = this;
    if (equation.drive) {
      yield* smoothSteps(equation, [start, target], options.step, (stretch, radius) => {
        const length = stretch.end - stretch.start;
        if (stretch.constant) return length;
        return Math.min(MAGNUS_ANGLE / radius, length / FEATURE_STEPS) / (1 << level);
      });
      return;
    }
    if (target === start) return;
    this.current = this.expansion(this.outline, Number((target - start).toPrecision(12)));
    for (let time = start, end; time < target; time = end) {
      end = nextStop(time, target, this.current.step / (1 << level));
      yield { start: time, end, last: end, constant: true };
    }
  }

  async take(lane: Lane, step: Step, passed: readonly Passed[]): Promise<void> {
    const { equation } = this;
    if (!equation.drive)
      return this.expand(lane, this.current, Float64Array.of(1), step.end - step.start, passed);
    const coarse = (value: number): number =>
      value && pow(GRAIN, Math.ceil(log(value) / log(GRAIN)));
    for (const part of lane.twin && !step.constant ? halves(step) : [step]) {
      const length = part.end - part.start;
      for (const samples of magnusSamples(part.start, part)) {
        const weights = weightsOf(equation, ...samples);
        const { decay, frequency } = boxOf(equation, weights);
        const corners = [0, -coarse(decay)].map((re) => complex(re, coarse(frequency)));
        const expansion = this.expansion(corners, coarse(length));
        const count = Math.ceil(length / expansion.step);
        for (let k = 0; k < count; k++)
          await this.expand(lane, expansion, weights, length / count, []);
      }
    }
  }

  private expansion(points: readonly Complex[], span: number): Expansion {
    const { family, options, equation } = this;
    const key = JSON.stringify([span, equation.drive && points]);
    let found = this.expansions.get(key);
    if (!found) {
      const given = equation.drive ? undefined : options.step;
      const plan = family.fit(points, span, {
        tolerance: 10 * this.tail,
        maxTerms: options.terms ?? (given ? family.mostTerms : family.usualTerms),
        maxStep: given ?? Infinity,
        fewestSteps: given !== undefined,
        spareDigits: SPARE_DIGITS,
      });
      found = { step: plan.step, polynomials: family.polynomials(plan, points, 0) };
      this.expansions.set(key, found);
    }
    return found;
  }

  private async expand(
    lane: Lane,
    { polynomials }: Expansion,
    weights: Float64Array,
    step: number,
    passed: readonly Passed[],
  ): Promise<void> {
    const { map, even, odd, sum } = this;
    const { state, twin } = lane;
    const c = polynomials.coefficients(step);
    const needed = termsAbove(c, twin ? TWIN_TAIL * this.tail : this.tail);
    const terms = Math.min(c.length, twin ? needed : (this.options.terms ?? needed));
    const readings: Float32Array[] = [];
    const read = (values: Float32Array): void => {
      if (readings.push(values) < terms) return;
      for (const output of passed)
        output.record(combine(polynomials.coefficients(output.offset), readings));
    };
    if (passed.length > 0) await map.probe(state, read);
    // Term k replaces term k − 2. Term 0 is the state itself.
    for (let k = 1; k < terms; k++) {
      const [alpha, beta, lag] = polynomials.recurrence(k - 1);
      const [x, y] = k % 2 === 1 ? [k === 1 ? state : even, odd] : [odd, even];
      await map.apply({
        ...{ x, y, alpha, beta, weights, twin },
        ...(k === 2 ? { base: [lag, state] } : { gamma: lag }),
        sum: { into: sum, ofY: c[k], ...(k === 1 ? { ofSum: 0, ofX: c[0] } : { ofSum: 1 }) },
      });
      if (passed.length > 0) await map.probe(y, read);
    }
    [lane.state, this.sum] = [sum, state];
  }
}

/** How many coefficients leave out less than `tail` together. */
function termsAbove(c: Float64Array, tail: number): number {
  let terms = c.length;
  for (let left = 0; terms > 2 && (left += Math.abs(c[terms - 1])) < tail;) terms--;
  return terms;
}

function combine(c: Float64Array, readings: readonly Float32Array[]): Float64Array {
  const values = new Float64Array(readings[0].length);
  for (let k = 0; k < Math.min(c.length, readings.length); k++)
    for (let p = 0; p < values.length; p++) values[p] += c[k] * readings[k][p];
  return values;
}
