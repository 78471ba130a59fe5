// The expansion of ⟨O(t)⟩ = Tr ρ₀·G(−t, t) in the coupling to the baths, on the contour that is unfolded
// to s ∈ [−t, t] with O at s = 0. Here ħ = 1, matrices are blocks in the eigenbasis of H, and points of
// the contour are counted in steps. After Cai, Lu and Yang, Math. Comp. 92, 1141 (2023).
import { addScaled } from './blocks';

export interface Coupling {
  readonly operator: Float64Array;
  /** C(τ) at τ = span·(k/n)², for k = 0 … n, where the span is that of all the steps. */
  readonly correlation: Float64Array;
  /** The probability that a sampled arc belongs to this bath. */
  readonly share: number;
}

export interface Expansion {
  readonly energies: Float64Array;
  readonly baths: readonly Coupling[];
  /** The Hermitian operators O, one block after another. They share all that does not depend on O. */
  readonly probes: Float64Array;
  readonly layers: number;
  readonly steps: number;
  readonly step: number;
  readonly scheme: 'heun' | 'euler';
  /** The most arcs in a diagram. */
  readonly order: number;
  readonly samples: number;
  readonly bathScale: number;
  /** The times at which G(−t, t) is wanted. */
  readonly stops: Float64Array;
}

export function wholePower(x: number, n: number): number {
  let power = 1;
  for (let k = 0; k < n; k++) power *= x;
  return power;
}

/** The volume of the ordered sequences of m points in an interval. */
export function simplex(length: number, m: number): number {
  let volume = 1;
  for (let k = 1; k <= m; k++) volume *= length / k;
  return volume;
}

/** ρₘ = samples·m!!·𝓑^((m−1)/2)/2h: the sequences of m points, per unit of volume in time. */
export function numberDensity(
  { samples, bathScale, step }: Pick<Expansion, 'samples' | 'bathScale' | 'step'>,
  m: number,
): number {
  let density = samples / (2 * step);
  for (let k = 3; k <= m; k += 2) density *= k * bathScale;
  return density;
}

/** What one solve counts. */
export class Tally {
  /** Influence functionals by order: those evaluated, and those that fresh sampling would take. */
  readonly made: Float64Array;
  readonly needed: Float64Array;
  /** The sum of the terms of the last integral, and the sum of their norms. */
  readonly sum: Float64Array;
  norms = 0;

  constructor({ order, energies }: Expansion) {
    this.made = new Float64Array(order);
    this.needed = new Float64Array(order);
    this.sum = new Float64Array(2 * energies.length * energies.length);
  }

  addTerm(block: Float64Array, re: number, im: number): void {
    const { sum } = this;
    addScaled(sum.length, sum, 0, block, 0, re, im);
    let squares = 0;
    for (let k = 0; k < sum.length; k++) squares += block[k] * block[k];
    this.norms += Math.sqrt(squares * (re * re + im * im));
  }
}

/** Cubic interpolation to the stops, from `width` numbers at each multiple of `step`. */
export function atStops(
  values: Float64Array,
  width: number,
  step: number,
  stops: Float64Array,
): Float64Array {
  const out = new Float64Array(stops.length * width);
  const points = values.length / width;
  const used = Math.min(4, points);
  stops.forEach((time, stop) => {
    const x = time / step;
    const first = Math.max(0, Math.min(points - used, Math.floor(x) - 1));
    for (let i = first; i < first + used; i++) {
      let weight = 1;
      for (let j = first; j < first + used; j++) if (j !== i) weight *= (x - j) / (i - j);
      addScaled(width, out, stop * width, values, i * width, weight);
    }
  });
  return out;
}
