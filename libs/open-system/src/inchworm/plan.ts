// The grid, the sampling and the cost of a run, from the problem alone.
import { formatBytes } from '@rholab/core';
import { cAbs, hermitianEigenvalues, MEBIBYTE } from '@rholab/numerics';
import type { SparseMatrix } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import { operatorNorm } from '../outputs/meter';
import { Columns } from '../trajectories/columns';
import { correlationFunction } from './correlation';
import type { Correlation } from './correlation';
import type { DiagramOptions } from './options';
import { countProbes } from './probes';
import { MOST_MAPPED } from './sampling/dyson';
import { numberDensity, simplex, wholePower } from './sampling/expansion';
import { isDyson } from './sampling/replica';
import type { Algorithm } from './sampling/replica';

/** The default step, in radians, and the fewest such steps. */
const ANGLE = 0.1;
const FEWEST_STEPS = 8;
/** Above this dimension, a forecast makes do with a bound on a spectrum. */
const MOST_DIAGONALISED = 128;

/** What the options do not change. Times are in units of ħ over the energy unit. */
interface Scales {
  readonly frequency: number;
  readonly baths: readonly { readonly norm: number; readonly correlation: Correlation }[];
  readonly stops: Float64Array;
  readonly layers: number;
  readonly outputs: number;
}

const known = new WeakMap<OpenSystem, Scales>();

function rangeOf(matrix: SparseMatrix): [number, number] {
  if (matrix.rows > MOST_DIAGONALISED) return [-operatorNorm(matrix), operatorNorm(matrix)];
  const values = hermitianEigenvalues(matrix.toDense());
  return [Math.min(...values), Math.max(...values)];
}

function scalesOf(system: OpenSystem): Scales {
  let scales = known.get(system);
  if (scales) return scales;
  const { hamiltonian, baths } = system.operators;
  const [lowest, highest] = rangeOf(hamiltonian.at(0));
  const { layout, width } = new Columns(system);
  scales = {
    frequency: (highest - lowest) / 2,
    baths: baths.map((bath) => ({
      norm: Math.max(...rangeOf(bath.coupling).map(Math.abs)),
      correlation: correlationFunction(bath),
    })),
    stops: layout.stops.map((time) => time / system.units.hbar),
    layers: countProbes(layout),
    outputs: width,
  };
  known.set(system, scales);
  return scales;
}

/** The steps that reach the last stop. They meet every stop, unless that takes far more of them. */
function countSteps(stops: Float64Array, span: number, step: number): number {
  const within = (length: number): number => Math.ceil((length / step) * (1 - 1e-9));
  const gap = stops.reduce(
    (least, time, k) => Math.min(least, time - (stops[k - 1] ?? 0) || least),
    span,
  );
  const aligned = stops.every((time) => Math.abs(time / gap - Math.round(time / gap)) < 1e-6);
  return Math.max(
    2,
    aligned && gap > step / 2 ? Math.round(span / gap) * within(gap) : within(span),
  );
}

/** The grid that the step's error is judged by. */
export const comparedSteps = (steps: number): number =>
  steps < 16 ? 2 * steps : Math.ceil(steps / 2);

export class DiagramPlan {
  readonly scales: Scales;
  readonly steps: number;
  readonly step: number;
  readonly samples: number;
  readonly bathScale: number;
  private readonly d: number;

  constructor(
    readonly algorithm: Algorithm,
    readonly system: OpenSystem,
    readonly options: DiagramOptions,
  ) {
    const { frequency, baths, stops } = (this.scales = scalesOf(system));
    // |C| is largest at 0, and is read a little later in case it diverges there.
    const strength = (step: number): number =>
      baths.reduce(
        (sum, { norm, correlation }) => sum + norm * norm * cAbs(correlation(step / 8)),
        0,
      );
    const span = stops[stops.length - 1] || 1e-3 / (frequency || 1);
    let step = Math.min(span / FEWEST_STEPS, ANGLE / frequency);
    if (options.step) step = options.step / system.units.hbar;
    else for (let k = 0; k < 2; k++) step = Math.min(step, ANGLE / Math.sqrt(strength(step)));
    this.steps = algorithm === 'dyson-bare' ? 1 : countSteps(stops, span, step);
    this.step = span / this.steps;
    this.samples = options.samples ?? 1;
    this.bathScale = options.bathScale ?? (strength(this.step) / 6 || 1e-3 / (span * span));
    this.d = system.space.dimension;
  }

  /** For one solve: the influence functionals of so many arcs, and the diagrams that they serve. */
  private counts(
    arcs: number,
    n = this.steps,
    algorithm = this.algorithm,
  ): [made: number, used: number] {
    const { samples, step, scales } = this;
    const m = 2 * arcs - 1;
    const upTo = (steps: number): number => numberDensity(this, m) * simplex(steps * step, m);
    const summed = (steps: number): number => (upTo(steps) * steps) / (m + 1);
    const both = (count: number): [number, number] => [count, count];
    const baths = scales.baths.length;
    switch (algorithm) {
      case 'dyson-bare':
        return both(samples * scales.stops.length);
      case 'dyson':
        return both(summed(2 * n + 1) / 2);
      case 'dyson-reuse':
        return [
          upTo(2 * n),
          this.d > MOST_MAPPED ? summed(2 * n + 1) / 2 : upTo(2 * n) * (1 + this.d / 8),
        ];
      case 'inchworm':
        return both(2 * (summed(2 * n + 0.5) - summed(n)));
      case 'inchworm-reuse':
        return [4 * (upTo(2 * n) - upTo(n)), 2 * (summed(2 * n + 0.5) - summed(n))];
      case 'inchworm-direct':
        return both(4 * n * n * samples);
      case 'inchworm-quadrature':
        return [0, arcs === 1 ? 5 * baths * n * n : 0.63 * baths * baths * wholePower(n + 1, 4)];
    }
  }

  /** The multiplications in an influence functional. */
  private pairingWork(arcs: number): number {
    return isDyson(this.algorithm)
      ? (arcs * wholePower(2.62, arcs)) / 2
      : wholePower(4.3, arcs) / 2;
  }

  private solveSeconds(order: number, steps = this.steps, algorithm = this.algorithm): number {
    const { d, scales } = this;
    const product = 1.2e-8 + 1.6e-9 * d * d * d;
    const dyson = isDyson(algorithm);
    let seconds =
      scales.layers * product * (dyson ? order * steps * d : 0.6 * steps * steps * (steps + 50));
    for (let arcs = 1; arcs <= order; arcs++) {
      const [made, used] = this.counts(arcs, steps, algorithm);
      const products = dyson ? 5 * arcs + 3 * scales.layers : (3 * arcs - 1) * (1 + scales.layers);
      seconds += made * (6e-8 * arcs + 3e-8 * arcs * arcs + 4e-9 * this.pairingWork(arcs));
      seconds += used * products * product;
    }
    return seconds;
  }

  get seconds(): number {
    const { order, replicas = 1, checkOrder } = this.options;
    let seconds = 0;
    for (let cut = checkOrder ? 1 : order; cut <= order; cut++)
      seconds += replicas * this.solveSeconds(cut);
    if (!isDyson(this.algorithm)) {
      const compared = this.algorithm === 'inchworm-quadrature' ? order : 1;
      seconds += this.solveSeconds(compared, comparedSteps(this.steps), 'inchworm-quadrature');
    }
    return 0.05 + seconds + 2e-9 * wholePower(this.d * this.scales.layers, 2);
  }

  /** On one thread. */
  get bytes(): number {
    const { algorithm, d, steps, scales, options } = this;
    const { stops, layers, outputs } = scales;
    const grid = isDyson(algorithm) ? 5 * steps : 2 * wholePower(steps + 4, 2);
    const rows =
      outputs + stops.length * layers * (options.order + 2 + (options.variance ? 2 * d * d : 0));
    let bytes = 16 * d * d * layers * (grid + stops.length * (options.order + 3)) + 400 * rows;
    for (let arcs = 1; arcs <= options.order; arcs++) {
      bytes += 100 * this.pairingWork(arcs);
      const stored = { 'inchworm-reuse': this.counts(arcs)[0], inchworm: 2 * this.samples }[
        algorithm as string
      ];
      bytes += 16 * (3 + 4 * arcs) * (stored ?? 0);
    }
    return bytes;
  }

  /** Why the run is beyond its limits, or null. */
  excess(): string | null {
    const { algorithm, options, steps, bytes, seconds } = this;
    const { order, replicas = 1, memoryLimit, timeLimit } = options;
    const rounded = (x: number): string =>
      x < 1e6 ? String(Number(x.toPrecision(2))) : x.toPrecision(2);
    let diagrams = 0;
    for (let arcs = 1; arcs <= order; arcs++) diagrams += replicas * this.counts(arcs)[1];
    const size = `order ${order}${algorithm === 'dyson-bare' ? '' : ` over ${rounded(steps)} steps`} takes about ${rounded(diagrams)} diagrams of dimension ${this.d}`;
    const remedy = `Lower ${options.samples ? 'order, samples' : 'order'} or the last time`;
    if (!(bytes <= memoryLimit * MEBIBYTE))
      return `${size}, which need about ${formatBytes(bytes)} of memory, and the limit is ${formatBytes(memoryLimit * MEBIBYTE)}. ${remedy}${algorithm === 'inchworm-reuse' ? ', or use inchworm, which stores no sequences' : ''}.`;
    if (!(seconds <= timeLimit))
      return `${size}, or ${rounded(seconds)} s on one core, and timeLimit is ${timeLimit} s. ${remedy}, raise timeLimit, or use heom.`;
    return null;
  }
}
