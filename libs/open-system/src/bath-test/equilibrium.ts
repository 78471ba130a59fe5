// The exact equilibrium of the damped oscillator: Grabert, Schramm and Ingold, Phys. Rep. 168, 115 (1988).
// All is in the energy unit, with ħ = 1.
import {
  areaOf,
  cDiv,
  complex,
  expm1,
  gaussLegendre,
  maxAbs,
  panelOf,
  tanh,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { inOctaves } from '../baths/continuum';
import type { Environment } from '../model/baths';
import { around, frictionOf } from './friction';
import type { Friction } from './friction';

/** The Matsubara frequencies that are summed one by one. The rest is an integral. */
const SUMMED = 400;
const OCTAVE_NODES = 10;
const MOST_HALVINGS = 16;
/** A resonance narrower than this share of its frequency is lost in rounding. */
const NARROWEST = 1e-11;

export interface Variances {
  readonly q2: number;
  readonly p2: number;
}

/** What the tests compare: the variances, and ∫ e^(iωt)·⟨o(t)·o⟩ dt for o = q and p. */
export interface Statistics extends Variances {
  spectra(omega: number): { q: number; p: number };
}

/** The equilibrium of an oscillator of one frequency on one bath, at any coupling. */
export class Equilibrium {
  readonly friction: Friction;
  private readonly kT: number;
  /** A rule for k_B·T·Σ over all Matsubara frequencies ν, with K(ν) at each. */
  private readonly rule: { nu: number; weight: number; kernel: number }[] = [];

  constructor(
    { density, kT }: Environment,
    readonly omega0: number,
  ) {
    const friction = (this.friction = frictionOf(density.parts));
    this.kT = kT;
    const add = (nu: number, weight: number): void =>
      void this.rule.push({ nu, weight, kernel: nu > 0 ? friction.laplace(nu) : 0 });
    const spacing = 2 * Math.PI * kT;
    const lowest = 1e-16 * omega0;
    const start = Math.max(lowest, spacing * (SUMMED + 0.5));
    if (start > lowest) {
      for (let n = 0; n <= SUMMED; n++) add(n * spacing, n === 0 ? kT : 2 * kT);
      // The first correction of Euler and Maclaurin.
      add(SUMMED * spacing, -kT / 12);
      add((SUMMED + 1) * spacing, kT / 12);
    }
    const end = 1e15 * Math.max(start, omega0);
    const { nodes, weights } = gaussLegendre(OCTAVE_NODES);
    for (let from = start; from < end; from *= 2)
      nodes.forEach((u, j) => add((from * (3 + u)) / 2, (from * weights[j]) / (2 * Math.PI)));
  }

  variances(v0: number): Variances {
    const { omega0 } = this;
    let [q2, p2] = [0, 0];
    for (const { nu, weight, kernel } of this.rule) {
      const stiffness = omega0 + v0 * v0 * kernel;
      const share = weight / (omega0 * stiffness + nu * nu);
      q2 += share * omega0;
      p2 += share * stiffness;
    }
    return { q2, p2 };
  }

  at(v0: number): Statistics {
    const { omega0, kT, friction } = this;
    const spectra: Statistics['spectra'] = (omega) => {
      if (omega === 0)
        return { q: kT > 0 ? (2 * kT * v0 * v0 * friction.slope) / (omega0 * omega0) : 0, p: 0 };
      const q = (2 * this.absorption(v0, Math.abs(omega))) / Math.abs(expm1(-omega / kT));
      return { q, p: (q * omega * omega) / (omega0 * omega0) };
    };
    return { ...this.variances(v0), spectra };
  }

  /** The variances by another route, as the areas of the spectra. An undamped mode is missing from these. */
  areas(v0: number, tolerance: number): Variances {
    const { omega0, kT, friction } = this;
    const known = new Map<number, number>();
    const q = (omega: number): number => {
      let value = known.get(omega);
      value ??= this.absorption(v0, omega) / (Math.PI * tanh(omega / (2 * kT)));
      known.set(omega, value);
      return value;
    };
    const p = (omega: number): number => (q(omega) * omega * omega) / (omega0 * omega0);
    const rising = (points: readonly number[]): number[] => [
      ...Float64Array.from(new Set(points)).sort(),
    ];
    const coarse = inOctaves(rising(friction.breaks));
    const breaks = rising([...coarse, ...this.resonances(v0, coarse)]);
    const [q2, p2] = [q, p].map((f) => {
      const cover = (from: number, to: number, halvings: number): number => {
        const panel = panelOf(f, from, to);
        const doubt = maxAbs(panel.coefficients.subarray(-2)) * (to - from);
        if (halvings === MOST_HALVINGS || !(doubt > tolerance / 10)) return areaOf(panel);
        const middle = (from + to) / 2;
        return cover(from, middle, halvings + 1) + cover(middle, to, halvings + 1);
      };
      // Below the first break f is a power of ω, so the areas of the octaves are a geometric series.
      const [first, second] = [2, 4].map((k) => cover(breaks[0] / k, (2 * breaks[0]) / k, 0));
      const below = second < first ? first / (1 - second / first) : 0;
      return breaks.slice(1).reduce((sum, to, k) => sum + cover(breaks[k], to, 0), below);
    });
    return { q2, p2 };
  }

  /** Roughly the time in which the oscillator relaxes, whether it is under- or overdamped. */
  relaxationTime(v0: number): number {
    const damping = v0 * v0 * Math.abs(this.friction.fourier(this.omega0).im);
    return Math.max(2 / damping, damping / (this.omega0 * this.omega0));
  }

  /** 1/G(ω), for ω > 0. */
  private inverse(v0: number, omega: number): Complex {
    const { omega0 } = this;
    const { re, im } = this.friction.fourier(omega);
    const g = omega0 * v0 * v0;
    return complex((omega0 - omega) * (omega0 + omega) + g * re, g * im);
  }

  private absorption(v0: number, omega: number): number {
    return cDiv(complex(this.omega0), this.inverse(v0, omega)).im;
  }

  /** Breaks around each zero of Re 1/G, where the spectrum may have a narrow peak. */
  private resonances(v0: number, breaks: readonly number[]): number[] {
    const isBelow = (omega: number): boolean => this.inverse(v0, omega).re > 0;
    const sides = breaks.map(isBelow);
    return breaks.flatMap((end, k) => {
      if (k === 0 || sides[k] === sides[k - 1]) return [];
      let [low, high] = [breaks[k - 1], end];
      for (let step = 0; step < 60; step++) {
        const middle = (low + high) / 2;
        if (isBelow(middle) === sides[k]) high = middle;
        else low = middle;
      }
      const width = Math.abs(this.inverse(v0, low).im) / (16 * low);
      return around(low, Math.max(width, NARROWEST * low));
    });
  }
}
