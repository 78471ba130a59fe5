// The modes of one bath, with ħ = 1. Each has the energy ω(p² + y²)/2 + σ·√2·g·y, where σ is the coupling
// less its mean over the states, so that the free motion is that on the mean potential. The system feels
// only the field ξ = Σ √2·g·y.
import {
  cos,
  dot,
  expm1,
  hermitianEigensystem,
  Matrix,
  sin,
  spectralFunction,
  tanh,
} from '@rholab/numerics';
import type { Random } from '@rholab/numerics';

export interface ModeBath {
  readonly omega: Float64Array;
  readonly g: Float64Array;
  /** σ on each state. */
  readonly coupling: Float64Array;
}

export const reorganizationOf = ({ omega, g }: ModeBath): number =>
  g.reduce((sum, each, j) => sum + (each * each) / omega[j], 0);

/** The imaginary part of the influence functional's exponent G, at a real time. */
export const responseOf = ({ omega, g }: ModeBath, t: number): number =>
  g.reduce((sum, each, j) => sum + (each * each * sin(omega[j] * t)) / (omega[j] * omega[j]), 0);

/** For each time, the row whose product with (y, p) is ∫₀ᵗ ξ along the free motion. */
export function fieldIntegrals({ omega, g }: ModeBath, times: readonly number[]): Float64Array {
  const count = omega.length;
  const rows = new Float64Array(2 * count * times.length);
  times.forEach((t, k) =>
    omega.forEach((w, j) => {
      const scale = (Math.SQRT2 * g[j]) / w;
      rows[2 * count * k + j] = scale * sin(w * t);
      rows[2 * count * k + count + j] = scale * (1 - cos(w * t));
    }),
  );
  return rows;
}

/**
 * Draws the modes' rings in imaginary time. Of a ring only its start y and the integral of ξ over each
 * slice matter, and these are jointly Gaussian, so the modes need no slicing of their own.
 */
export class HarmonicRings {
  /** All y, and then all p. */
  readonly state: Float64Array;
  /** ∫ ξ dτ over each slice. */
  readonly fields: Float64Array;
  readonly lambda: number;
  private readonly widths: Float64Array;
  /** The standard normal numbers of y, and then those of the rest of the rings. */
  private readonly normals: Float64Array;
  /** From those numbers to the fields. */
  private readonly mixing: Matrix;

  /** `edges` bound the slices, from 0 to β. */
  constructor(
    readonly bath: ModeBath,
    private readonly edges: Float64Array,
  ) {
    const { omega, g } = bath;
    const [count, slices] = [omega.length, edges.length - 1];
    const beta = edges[slices];
    this.lambda = reorganizationOf(bath);
    this.state = new Float64Array(2 * count);
    this.fields = new Float64Array(slices);
    this.normals = new Float64Array(count + slices);
    const widths = (this.widths = omega.map((w) => Math.sqrt(0.5 / tanh((beta * w) / 2))));
    /** −ω times the integral of ⟨y(τ)·y(0)⟩. */
    const primitive = (w: number, tau: number): number =>
      (expm1(-w * (beta - tau)) - expm1(-w * tau)) / (2 * expm1(-w * beta));
    const withStart = Matrix.from(
      slices,
      count,
      (k, j) =>
        (Math.SQRT2 * g[j] * (primitive(omega[j], edges[k]) - primitive(omega[j], edges[k + 1]))) /
        (omega[j] * widths[j]),
    );
    /** The double integral of ⟨ξ(τ)·ξ(0)⟩, at whole multiples of the first slice. */
    const twice = Array.from({ length: 2 * slices - 1 }, (_, k) => {
      const tau = Math.min(beta, k * edges[1]);
      return g.reduce((sum, each, j) => {
        const w = omega[j];
        return (
          sum +
          (each * each * expm1(-w * tau) * expm1(-w * (beta - tau))) / (w * w * expm1(-w * beta))
        );
      }, this.lambda * tau);
    });
    const between = (k: number, l: number): number =>
      twice[Math.round(Math.abs(edges[k] - edges[l]) / edges[1])];
    const rest = Matrix.from(
      slices,
      slices,
      (k, l) =>
        between(k + 1, l) -
        between(k, l) -
        between(k + 1, l + 1) +
        between(k, l + 1) -
        dot(withStart.re, k * count, withStart.re, l * count, count),
    );
    const root = spectralFunction(hermitianEigensystem(rest), (each) =>
      Math.sqrt(Math.max(0, each)),
    );
    this.mixing = new Matrix(slices, count + slices).add(withStart).add(root, 1, 0, count);
  }

  /** In equilibrium around a system that stays at this σ. Against σ = 0, that has the density exp(−σ∫ξ − βλσ²). */
  draw(random: Random, sigma: number): void {
    const { state, fields, normals, widths, edges, lambda } = this;
    const { omega, g } = this.bath;
    const count = omega.length;
    random.fillNormal(normals);
    for (let j = 0; j < count; j++) {
      state[j] = widths[j] * normals[j] - (sigma * Math.SQRT2 * g[j]) / omega[j];
      state[count + j] = widths[j] * random.normal();
    }
    for (let k = 0; k < fields.length; k++)
      fields[k] =
        dot(this.mixing.re, k * normals.length, normals, 0, normals.length) -
        2 * lambda * sigma * (edges[k + 1] - edges[k]);
  }
}
