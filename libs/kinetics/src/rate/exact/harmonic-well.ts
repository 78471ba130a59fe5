// A harmonic well with linear couplings, cut at its minimum. With ħ = 1, νₙ = 2πn/β and
// φ(ν) = (2/πm) ∫ (J/ω)·ν²/(ω² + ν²) dω,
//
//   Z = Πₙ (ω₀² + νₙ²)/(ω₀² + νₙ² + φ(νₙ)) / 2 sinh(βω₀/2),   runningRate = −(1/π)·d/dt arcsin r(t),
//
// where r(t) = ∫ Im χ(ω)·cos ωt / sinh(βω/2) dω / π⟨x²⟩, and χ is the damped well's susceptibility.
import type { Context, ExactSolution, Solution } from '@rholab/core';
import {
  approximate,
  areaOf,
  exp,
  expm1,
  fourierTransform,
  integrate,
  linspace,
  log1p,
  maxAbs,
  panelOf,
  panelRule,
} from '@rholab/numerics';
import type { Panel } from '@rholab/numerics';
import { inOctaves, panelsOf } from '@rholab/open-system/baths/continuum';
import { continuumOf } from '@rholab/open-system/baths/density';
import type { Curve, Particle } from '../model/particle';
import type { Reaction } from '../model/reaction';
import { rateSolution } from '../outputs';
import type { Estimate } from '../outputs';

/** The Matsubara terms that are summed one by one. The rest is an integral. */
const TERMS = 400;
const ACCURACY = 1e-6;
/** The walls must stand this many thermal widths from the minimum. */
const WALL_WIDTHS = 6;

interface Well {
  readonly mass: number;
  readonly bottom: number;
  readonly omega: number;
  /** The square of each coupling's slope. */
  readonly weights: readonly number[];
}

export const harmonicWell: ExactSolution<Reaction> = {
  name: 'the damped harmonic well',
  version: 1,
  memory: ({ times }) => 1e7 + 256 * times.length,
  recognise(reaction) {
    const { system, baths } = reaction;
    // Without continuous friction, Im χ is a set of sharp lines.
    const isDamped = baths.every(
      ({ density, lambda }) =>
        lambda > 0 &&
        density.parts.every(({ kind }) => ['ohmic', 'drude', 'brownian'].includes(kind)),
    );
    const well =
      system.kind === 'particle' && baths.length > 0 && isDamped
        ? wellOf(system, reaction.kT)
        : null;
    return well && solverOf(reaction, well);
  },
};

function wellOf(
  { potential, couplings, mass, range, surface, reactantFrom }: Particle,
  kT: number,
): Well | null {
  const reach = Math.min(surface - reactantFrom, range[1] - surface);
  const points = linspace(range[0], range[1], 203).subarray(1, -1);
  /** The c of f = f(surface) + c·(x − surface)^power, or NaN. */
  const coefficient = (f: Curve, power: 1 | 2): number => {
    const shape = (x: number): number => (x - surface) * (power === 2 ? x - surface : 1);
    const c = (f(surface + reach / 2) - f(surface)) / shape(surface + reach / 2);
    const misfit = maxAbs(points.map((x) => f(x) - f(surface) - c * shape(x)));
    return misfit <= 1e-11 * Math.abs(c * shape(surface + reach)) ? c : NaN;
  };
  const omega = Math.sqrt((2 * coefficient(potential, 2)) / mass);
  const weights = couplings.map((f) => coefficient(f, 1)).map((slope) => slope * slope);
  const variance = (-2 / expm1(-omega / kT) - 1) / (2 * mass * omega);
  const fits = reach >= WALL_WIDTHS * Math.sqrt(variance) && weights.every((weight) => weight > 0);
  return fits ? { mass, bottom: potential(surface), omega, weights } : null;
}

/** Null if the quadrature misses the resonance, which shows in the sum rule for χ(0). */
function solverOf(reaction: Reaction, well: Well): ((context: Context) => Solution) | null {
  const {
    kT,
    times,
    units: { hbar },
  } = reaction;
  const { mass, omega } = well;
  const absorption = absorptionOf(reaction, well);
  const breaks = inOctaves([1e-12 * Math.min(omega, kT), 1e3 * Math.max(omega, kT)]);
  const panels = approximate(absorption, breaks, 9);
  const weighted = (f: (x: number) => number): Panel[] =>
    panels.map(({ from, to }) => panelOf((x) => absorption(x) * f(x), from, to));
  const area = (f: (x: number) => number): number =>
    weighted(f).reduce((sum, panel) => sum + areaOf(panel), 0);
  if (Math.abs(area((x) => (2 * mass * omega * omega) / (Math.PI * x)) - 1) > ACCURACY / 10)
    return null;
  return (context) => {
    const estimate = (values: Float64Array): Estimate => ({
      values,
      errors: new Float64Array(values.length).fill(ACCURACY * maxAbs(values)),
    });
    const partition = partitionOf(reaction, well);
    const halves = {
      partition: estimate(Float64Array.of(partition)),
      reactantPartition: estimate(Float64Array.of(partition / 2)),
    };
    if (times.length === 0) return rateSolution(reaction, halves, context);
    const variance = area((x) => -2 / expm1(-x / kT) - 1);
    const weight = (x: number): number => (-2 * exp(-x / (2 * kT))) / expm1(-x / kT) / variance;
    const [r0, r1, r2] = [
      weight,
      (x: number) => x * weight(x),
      (x: number) => x * x * weight(x),
    ].map((f) => fourierTransform(weighted(f)));
    const [flux, runningRate] = [times.slice(), times.slice()];
    times.forEach((time, k) => {
      const [r, slope, bend] = [r0(time / hbar).re, -r1(time / hbar).im, -r2(time / hbar).re];
      const root = Math.sqrt(1 - r * r);
      runningRate[k] = -slope / (Math.PI * hbar * root);
      flux[k] = -(bend + (r * slope * slope) / (root * root)) / (Math.PI * hbar * hbar * root);
    });
    return rateSolution(
      reaction,
      { ...halves, flux: estimate(flux), runningRate: estimate(runningRate) },
      context,
    );
  };
}

/** Im χ(ω). */
function absorptionOf(
  { baths, kT }: Reaction,
  { mass, omega, weights }: Well,
): (x: number) => number {
  const responses = baths.map(({ density }) => density.response(kT, true));
  return (x) => {
    let [re, im] = [mass * (omega * omega - x * x), 0];
    baths.forEach(({ density, lambda }, k) => {
      re += weights[k] * (2 * lambda + responses[k](x).im + responses[k](-x).im);
      im += weights[k] * density.value(x);
    });
    return im / (re * re + im * im);
  };
}

function partitionOf(
  { baths, kT }: Reaction,
  { mass, omega, bottom, weights: strengths }: Well,
): number {
  const { nodes, weights } = panelRule();
  const modes = baths.flatMap(({ density }, bath) =>
    density.parts
      .flatMap(continuumOf)
      .flatMap(({ value, outline }) => panelsOf((x) => value(x) / x, outline(), -1))
      .flatMap(({ from, to, values }) =>
        Array.from(nodes, (u, k) => ({
          x: from + ((to - from) * (1 + u)) / 2,
          share: (strengths[bath] * (to - from) * weights[k] * values[k]) / (Math.PI * mass),
        })),
      ),
  );
  const term = (n: number): number => {
    const nu = 2 * Math.PI * n * kT;
    const friction = modes.reduce(
      (sum, { x, share }) => sum + (share * nu * nu) / (x * x + nu * nu),
      0,
    );
    return log1p(friction / (omega * omega + nu * nu));
  };
  let sum = integrate(term, inOctaves([TERMS + 0.5, 1e12]), 0);
  for (let n = TERMS; n >= 1; n--) sum += term(n);
  return -exp(-sum - (bottom + omega / 2) / kT) / expm1(-omega / kT);
}
