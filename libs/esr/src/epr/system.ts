import { evaluateTimes, InputError, Scope } from '@rholab/core';
import type { Context, Dataset, Path, Variable, Warning } from '@rholab/core';
import { cos, hypot, sin } from '@rholab/numerics';
import { ItoSystem } from '../langevin/ito';
import { framesOf } from '../langevin/motion';
import { BOHR, DEGREE, MHZ, PER_SECOND } from '../model/constants';
import { gridOf, rangeOf, refuse } from '../model/grids';
import { principal, speciesOf } from '../model/species';
import { spreadOf } from './hamiltonian';
import type { Spins } from './hamiltonian';
import type { EprParameters } from './schema';
import type { MotionData } from './task';

const NO_RELAXATION = { transverse: 0, tilted: 0, electron: 0, nuclear: 0, spread: 0 };
/** What may be left of the signal where a spectrum cuts it off. */
const DECAYED = 0.01;

export class EprSystem {
  readonly spins: Spins;
  readonly motion: MotionData;
  readonly times: Float64Array;
  readonly span: number;
  readonly fields: Float64Array | undefined;
  readonly damping: number;
  /** rad/ns in one mT. */
  private readonly slope: number;

  constructor({
    field,
    g,
    gFrame,
    nuclei,
    hyperfineUnit,
    terms,
    motion,
    lorentzian,
    times,
    fields,
  }: EprParameters) {
    const [site] = speciesOf(
      { g, gFrame, nuclei, hyperfineUnit },
      { field, carrier: 0, highField: false },
      () => NO_RELAXATION,
    )[0].sites;
    this.spins = { g: site.g, nuclei: site.nuclei, field, terms };
    this.slope = BOHR * site.g.isotropic;
    this.damping = (lorentzian * MHZ) / 2;
    this.times = evaluateTimes(new Scope(undefined, NaN), times, ['parameters', 'times']);
    this.span = this.times[this.times.length - 1];
    this.fields = fields && gridOf(fields, 'fields', 0, 1e6);
    if (fields && (this.times[0] > 0 || this.span === 0))
      refuse(
        'times',
        'A spectrum needs the signal from t = 0 onwards.',
        'Start the times at 0, and let the signal decay.',
      );
    this.motion = motionOf(motion, this.span);
  }

  get isRandom(): boolean {
    const { motion } = this;
    if (motion.kind === 'trajectory') return motion.isIsotropic;
    if (motion.kind === 'sde') return motion.equation.noise.length > 0;
    return motion.kind !== 'planar' || motion.rate > 0;
  }

  warnings(): Warning[] {
    const { fields, times, spins, motion, slope } = this;
    const warnings: Warning[] = [];
    if (
      motion.kind === 'trajectory' &&
      motion.isIsotropic &&
      motion.frames.times.at(-1)! < 10 * this.span
    ) {
      warnings.push({
        code: 'short-trajectory',
        message:
          'The trajectory is less than ten times as long as the signal, so its stretches overlap. The standard errors do not say how well it represents the motion.',
      });
    }
    if (!fields) return warnings;
    const interval = times.reduce((most, time, k) => Math.max(most, time - (times[k - 1] ?? 0)), 0);
    const reach = slope * Math.max(...rangeOf(fields).map((end) => Math.abs(end - spins.field)));
    const longest = Math.PI / Math.max(reach, (reach + spreadOf(spins).whole) / 2);
    if (interval > longest) {
      warnings.push({
        code: 'aliasing',
        message: `The times resolve only ±${(Math.PI / interval / slope).toPrecision(3)} mT about the field (the Nyquist range), so lines fold into the spectrum. Space them by less than ${longest.toPrecision(2)} ns.`,
      });
    }
    return warnings;
  }

  get coords(): Dataset['coords'] {
    return {
      t: { values: this.times, unit: 'ns' },
      ...(this.fields && { B: { values: this.fields, unit: 'mT' } }),
    };
  }

  /** A row holds the real parts of the signal, and then the imaginary parts. */
  dataset(row: Float64Array): Dataset {
    const count = this.times.length;
    const fid = { dims: ['t'], re: row.slice(0, count), im: row.slice(count, 2 * count) };
    return { coords: this.coords, data: { fid, ...this.spectrum(row) } };
  }

  /** The signal's Fourier integral, by the trapezoid rule. */
  spectrum(row: Float64Array): Record<string, Variable> {
    const { fields, times, slope } = this;
    if (!fields) return {};
    const count = times.length;
    const weights = times.map(
      (_, k) =>
        (slope * (times[Math.min(k + 1, count - 1)] - times[Math.max(k - 1, 0)])) / (2 * Math.PI),
    );
    const [absorption, derivative] = [0, 1].map(() => new Float64Array(fields.length));
    fields.forEach((field, j) => {
      const offset = slope * (field - this.spins.field);
      let [c, s, interval, turnC, turnS, value, change] = [1, 0, 0, 1, 0, 0, 0];
      for (let k = 0; k < count; k++) {
        const next = k > 0 ? times[k] - times[k - 1] : 0;
        if (Math.abs(next - interval) > 1e-11 * next)
          [interval, turnC, turnS] = [next, cos(offset * next), sin(offset * next)];
        const turned = c * turnC - s * turnS;
        s = c * turnS + s * turnC;
        c = turned;
        value += weights[k] * (row[k] * c - row[count + k] * s);
        change -= weights[k] * times[k] * (row[k] * s + row[count + k] * c);
      }
      [absorption[j], derivative[j]] = [value, slope * change];
    });
    return {
      derivative: { dims: ['B'], re: derivative, unit: '1/mT²' },
      absorption: { dims: ['B'], re: absorption, unit: '1/mT' },
    };
  }

  /** Warns if the spectrum comes from a signal that was cut off. Its last tenth counts, since it may beat. */
  judgeDecay({ data }: Dataset, context: Context): void {
    const { re, im, stderr } = data.fid;
    const left = this.times.reduce(
      (most, time, k) =>
        time < 0.9 * this.span
          ? most
          : Math.max(most, hypot(re[k], im![k]) - 3 * (stderr?.[k] || 0)),
      0,
    );
    if (!this.fields || left <= DECAYED) return;
    context.warn({
      code: 'not-decayed',
      message: `The signal is still ${left.toPrecision(2)} near its end, so the spectrum has ripples. Lengthen the times, or add a lorentzian.`,
    });
  }
}

function motionOf(motion: EprParameters['motion'], span: number): MotionData {
  const fault = (path: Path, message: string, hint: string): InputError =>
    new InputError(message, { path: ['parameters', 'motion', ...path], hint });
  switch (motion.kind) {
    case 'rotational-diffusion': {
      const { kind, diffusion, correlationTime } = motion;
      if ((diffusion === undefined) === (correlationTime === undefined))
        throw fault(
          [],
          'This needs either diffusion or correlationTime.',
          'Give exactly one of them.',
        );
      const rates = correlationTime
        ? principal(correlationTime).map((time) => 1 / (6 * time))
        : principal(diffusion!);
      return { kind, rates: rates.map((rate) => rate * PER_SECOND) };
    }
    case 'planar':
      return { kind: 'planar', rate: motion.diffusion * PER_SECOND, beta: motion.beta * DEGREE };
    case 'sde':
      return { kind: 'sde', equation: motion, rate: new ItoSystem(motion).rate() };
    case 'trajectory': {
      const { kind, times, angles, average } = motion;
      if (angles.length !== times.length)
        throw fault(
          ['angles'],
          `There are ${angles.length} orientations for ${times.length} times.`,
          'Give one for each time.',
        );
      const late = times.findIndex((time, k) => k > 0 && time <= times[k - 1]);
      if (late >= 0)
        throw fault(
          ['times', late],
          'This frame is not later than the one before.',
          'Sort the frames, and drop repeated ones.',
        );
      const length = times[times.length - 1] - times[0];
      if (length < span * (1 - 1e-9))
        throw fault(
          ['times'],
          `The trajectory lasts ${Number(length.toPrecision(6))} ns, but the signal is wanted up to ${span} ns.`,
          'Shorten the times, or give a longer trajectory.',
        );
      const frames = framesOf(
        times,
        angles.map((frame) => frame.map((angle) => angle * DEGREE)),
      );
      return { kind, frames, isIsotropic: average === 'isotropic' };
    }
  }
}
