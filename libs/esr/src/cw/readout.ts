// The points z at which G is needed, and how Gaussian broadening and field modulation combine them.
//
// G is analytic for Re z > 0, so its convolution with a Gaussian may follow the line Re z = δ. There G
// is smooth on the scale of the Gaussian, however narrow its lines, and the trapezoid rule converges
// as exp(−2πδ/step). Modulation convolves the slope with a semicircle, by Gauss–Chebyshev quadrature.
import { cos, exp, interleaved, log, sin } from '@rholab/numerics';
import type { ResolventValues } from '@rholab/numerics';
import type { Measured } from '../truncation/settle';
import type { CwSystem } from './system';

/** δ, in standard deviations. */
export const CONTOUR = 1.5;
/** An output that nearly vanishes on the grid is held against this share of the modulus. */
const LEAST_PEAK = 0.4;

/** A sum over consecutive points, with interleaved weights. */
interface Stencil {
  readonly first: number;
  readonly weights: Float64Array;
}

interface Sampling {
  readonly points: Float64Array;
  /** For each output: the stencils of the value and of the slope. */
  readonly stencils: readonly (readonly [Stencil, Stencil])[];
}

/** Shifts and weights. */
function semicircle(radius: number, nodes: number): [number, number][] {
  return Array.from({ length: nodes }, (_, k) => {
    const angle = (Math.PI * (k + 1)) / (nodes + 1);
    return [radius * cos(angle), (2 * sin(angle) * sin(angle)) / (nodes + 1)];
  });
}

/** About how many points of the modulation lines of this half width need. It is odd. */
export function modulationNodes(radius: number, width: number, tolerance: number): number {
  if (radius === 0) return 1;
  const ratio = (width || radius / 4) / radius;
  const nodes = log(10 / tolerance) / (2 * log(ratio + Math.sqrt(1 + ratio * ratio)));
  return Math.ceil(Math.min(nodes, 300)) | 1;
}

function unbroadened({ offsets, modulation }: CwSystem, nodes: number): Sampling {
  const rule = semicircle(modulation, nodes);
  const points = new Float64Array(2 * nodes * offsets.length);
  const [one, weights] = [
    Float64Array.of(1, 0),
    interleaved.fromReal(rule.map(([, weight]) => weight)),
  ];
  const stencils = Array.from(offsets, (offset, k): [Stencil, Stencil] => {
    rule.forEach(([shift], j) => (points[2 * (k * nodes + j) + 1] = offset + shift));
    return [
      { first: k * nodes + (nodes >> 1), weights: one },
      { first: k * nodes, weights },
    ];
  });
  return { points, stencils };
}

function broadened({ offsets, modulation }: CwSystem, sigma: number, tolerance: number): Sampling {
  const digits = log(1 / tolerance) + 8;
  const damping = CONTOUR * sigma;
  const step = (2 * Math.PI * damping) / digits;
  const tail = sigma * Math.sqrt(2 * digits);
  const rule = modulation ? semicircle(modulation, 4 + Math.ceil((3 * modulation) / sigma)) : null;
  const points: number[] = [];
  const stencils = new Array<[Stencil, Stencil]>(offsets.length);
  let last = -Infinity;
  for (const k of [...offsets.keys()].sort((a, b) => offsets[a] - offsets[b])) {
    const offset = offsets[k];
    const from = Math.ceil((offset - tail - modulation) / step);
    const to = Math.floor((offset + tail + modulation) / step);
    for (let j = Math.max(from, last + 1); j <= to; j++) points.push(damping, j * step);
    last = to;
    const stencilOf = (shifts: readonly (readonly number[])[]): Stencil => {
      const weights = new Float64Array(2 * (to - from + 1));
      for (const [shift, weight] of shifts) {
        const centre = (offset + shift) / step;
        const start = Math.max(from, Math.ceil(centre - tail / step));
        const end = Math.min(to, Math.floor(centre + tail / step));
        addKernel(
          weights.subarray(2 * (start - from), 2 * (end - from + 1)),
          ((centre - start) * step) / sigma,
          step / sigma,
          weight,
        );
      }
      return { first: points.length / 2 - weights.length / 2, weights };
    };
    const plain = stencilOf([[0, 1]]);
    stencils[k] = [plain, rule ? stencilOf(rule) : plain];
  }
  return { points: Float64Array.from(points), stencils };
}

/** Adds weight·h·exp(−(u + i·CONTOUR)²/2)/√(2π) at u, u − h, and so on. */
function addKernel(weights: Float64Array, u: number, h: number, weight: number): void {
  let size = (weight * h * exp((CONTOUR * CONTOUR - u * u) / 2)) / Math.sqrt(2 * Math.PI);
  let ratio = exp(u * h - (h * h) / 2);
  let [re, im] = [cos(CONTOUR * u), -sin(CONTOUR * u)];
  const [shrink, c, s] = [exp(-h * h), cos(CONTOUR * h), sin(CONTOUR * h)];
  for (let at = 0; at < weights.length; at += 2, size *= ratio, ratio *= shrink) {
    weights[at] += size * re;
    weights[at + 1] += size * im;
    const next = re * c - im * s;
    im = re * s + im * c;
    re = next;
  }
}

export class Readout {
  /** Interleaved, and all of one real part. */
  readonly points: Float64Array;
  private readonly stencils: Sampling['stencils'];

  /** `nodes` is odd, and counts only without a Gaussian. */
  constructor(
    private readonly system: CwSystem,
    sigma: number,
    nodes: number,
    tolerance: number,
  ) {
    const sampling = sigma > 0 ? broadened(system, sigma, tolerance) : unbroadened(system, nodes);
    [this.points, this.stencils] = [sampling.points, sampling.stencils];
  }

  /** Absorption + i·dispersion, and a vector whose imaginary parts are the derivative. */
  read({ value, slope }: ResolventValues): Measured {
    const { stencils, system } = this;
    const parts = [value, slope].map((samples, which) => {
      const scale = system.scales[which];
      const part = new Float64Array(2 * stencils.length);
      stencils.forEach((pair, k) => {
        const { first, weights } = pair[which];
        let [re, im] = [0, 0];
        for (let j = 0, at = 2 * first; j < weights.length; j += 2, at += 2) {
          re += weights[j] * samples[at] - weights[j + 1] * samples[at + 1];
          im += weights[j] * samples[at + 1] + weights[j + 1] * samples[at];
        }
        part[2 * k] = scale * re;
        part[2 * k + 1] = scale * im;
      });
      return part;
    });
    const peakOf = (part: Float64Array, offset: number): number => {
      let peak = LEAST_PEAK * interleaved.largest(part);
      for (let at = offset; at < part.length; at += 2) peak = Math.max(peak, Math.abs(part[at]));
      return peak;
    };
    return {
      parts,
      peaks: [Math.min(peakOf(parts[0], 0), peakOf(parts[0], 1)), peakOf(parts[1], 1)],
    };
  }
}

/** About how many points and weights a readout has. */
export function readoutSize(
  system: CwSystem,
  sigma: number,
  nodes: number,
): { points: number; weights: number } {
  const { offsets, modulation } = system;
  if (sigma === 0) return { points: nodes * offsets.length, weights: 15 * offsets.length };
  const weights = offsets.length * (25 + (4 * modulation) / sigma);
  const span = Math.abs(offsets[offsets.length - 1] - offsets[0]) + 2 * modulation;
  return { points: Math.min(weights, 25 + (2 * span) / sigma), weights: 2 * weights };
}
