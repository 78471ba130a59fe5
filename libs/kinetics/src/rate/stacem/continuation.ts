// The spectrum k(ω) behind a short flux, with flux(t) = (2/π)·∫₀^ωmax k(ω)·cos ωt dω on the trapezoid
// rule. Frequencies here are angular, in the inverse time unit.
import { cos, linspace, log, Matrix, sin } from '@rholab/numerics';
import type { FluxData } from '../model/flux-data';
import { MaximumEntropy } from './maximum-entropy';
import type { Choice, Inversion, Regularization } from './maximum-entropy';

/** The default ωmax, in widths of the spectrum. */
const REACH = 8;
/** The width is read off where the flux has fallen to this share. */
const FALLEN = 0.8;

export type Window = Required<Omit<FluxData, 'kind'>>;

/** Beyond this frequency, the times cannot tell one from a lower one. */
export const nyquistOf = ({ t }: Window): number =>
  (Math.PI * (t.length - 1)) / (t[t.length - 1] - t[0]);

/** 8·√(−D″(0)/D(0)), as far as the times resolve that. */
export function defaultReach(window: Window): number {
  const { t, value } = window;
  const fallen = value.findIndex((each) => each < FALLEN * value[0]);
  const at = fallen < 0 ? t.length - 1 : fallen;
  const drop = -log(Math.min(0.99, Math.max(0.01, value[at] / value[0])));
  return Math.min(nyquistOf(window), REACH * Math.sqrt((2 * drop) / (t[at] * t[at] - t[0] * t[0])));
}

export class Continuation {
  readonly omega: Float64Array;
  /** They add up to 1. */
  readonly weights: Float64Array;
  /** The data in units of their errors. */
  readonly data: Float64Array;
  readonly solver: MaximumEntropy;
  /** D(0), which the flat default model reproduces. */
  private readonly height: number;

  constructor(
    { t, value, stderr }: Window,
    private readonly reach: number,
    points: number,
  ) {
    this.omega = linspace(0, reach, points);
    this.weights = this.omega.map((_, i) => (i === 0 || i === points - 1 ? 0.5 : 1) / (points - 1));
    this.height = value[0];
    this.data = value.map((each, j) => each / stderr[j]);
    const kernel = Matrix.from(
      t.length,
      points,
      (j, i) => (this.height * cos(this.omega[i] * t[j])) / stderr[j],
    );
    this.solver = new MaximumEntropy(kernel, this.weights);
  }

  invert(rule: Regularization): Choice {
    return this.solver.invert(this.data, rule);
  }

  /** The spectrum, the flux and its integral. A grid of frequencies holds a flux that ends at π over its spacing. */
  curves(
    { x }: Inversion,
    times: Float64Array,
  ): Record<'rateSpectrum' | 'flux' | 'runningRate', Float64Array> {
    const { omega, weights, height, reach } = this;
    const end = Math.PI / omega[1];
    const transform = (kernel: (frequency: number) => number): number =>
      height * x.reduce((sum, each, i) => sum + weights[i] * each * kernel(omega[i]), 0);
    const rateSpectrum = x.map((each) => (each * Math.PI * height) / (2 * reach));
    return {
      rateSpectrum,
      flux: times.map((t) => (t < end ? transform((w) => cos(w * t)) : 0)),
      runningRate: times.map((t) =>
        t < end ? transform((w) => (w > 0 ? sin(w * t) / w : t)) : rateSpectrum[0],
      ),
    };
  }
}
