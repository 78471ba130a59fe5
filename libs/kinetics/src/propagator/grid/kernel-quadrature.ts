// The kernel of two or three slices, as the limit c → 0 of Filinov's K(c). Each K(c) has a smooth integrand
// that dies away, so the trapezoid rule on its one or two Fourier coefficients converges fast.
import { complex, cos, exp, maxAbs, sin } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { KernelEnds, Motion } from '../model/motion';
import { distance } from '../outputs';
import { FilinovIntegrand } from '../paths/integrand';
import { FourierPath } from '../paths/fourier-path';
import { stationaryPaths } from '../paths/stationary-paths';

const FIRST_C = 0.1;
const LEAST_C = 1e-6;
/** Relative to the kernel of a free particle. */
const TOLERANCE = 1e-7;
/** The logarithm of a weight that is left out. */
const NEGLIGIBLE = -25;
const EDGE_POINTS = 512;
const MOST_GROWTHS = 60;

export interface KernelQuadrature extends Complex {
  /** The c at which the value moved least, and that change from the c before. */
  readonly c: number;
  readonly change: number;
}

/** `mostPoints` bounds the points along each axis. */
export function kernelQuadrature(
  motion: Motion<KernelEnds>,
  duration: number,
  slices: number,
  mostPoints: number,
): KernelQuadrature {
  const tolerance = TOLERANCE * Math.sqrt(motion.mass / (2 * Math.PI * duration));
  const fourier = new FourierPath(motion, duration, slices);
  const { paths } = stationaryPaths(motion, duration, slices);
  const reach = maxAbs(paths.map(({ x }) => maxAbs(fourier.coordinatesOf(x))));
  let best: KernelQuadrature = { ...complex(NaN, NaN), c: FIRST_C, change: Infinity };
  let previous: Complex | undefined;
  let points = Math.min(64, mostPoints);
  for (let c = FIRST_C; c > LEAST_C && best.change > tolerance; c /= 4) {
    const integrand = new FilinovIntegrand(motion, duration, { slices, c, cEnds: 0 });
    const box = new Box(integrand, fourier, reach + 0.5 / Math.sqrt(c));
    let value = box.integral(points);
    for (; 2 * points <= mostPoints; points *= 2) {
      const coarse = value;
      value = box.integral(2 * points);
      if (distance(value, coarse) <= tolerance) break;
    }
    // Each c has another grid, so their difference also shows a grid that has become too coarse.
    const change = previous ? distance(value, previous) : Infinity;
    if (change > best.change && 2 * points > mostPoints) break;
    if (change <= best.change) best = { ...value, c, change };
    previous = value;
  }
  return best;
}

/** A square about the straight path, outside which the weight is negligible. */
class Box {
  private readonly a: Float64Array;

  constructor(
    private readonly integrand: FilinovIntegrand,
    private readonly fourier: FourierPath,
    private half: number,
  ) {
    this.a = new Float64Array(fourier.dimension);
    for (let k = 0; k < MOST_GROWTHS && !this.isWideEnough(); k++) this.half *= 1.15;
  }

  integral(points: number): Complex {
    const { integrand, half } = this;
    const step = (2 * half) / points;
    const [rows, cell] = this.a.length === 1 ? [1, step] : [points, step * step];
    let [re, im] = [0, 0];
    for (let j = 0; j < rows; j++) {
      for (let k = 0; k < points; k++) {
        const logWeight = this.weigh((k + 0.5) * step - half, (j + 0.5) * step - half);
        if (logWeight < NEGLIGIBLE) continue;
        integrand.complete();
        const size = cell * exp(logWeight + integrand.logSize);
        re += size * cos(integrand.phase);
        im += size * sin(integrand.phase);
      }
    }
    return complex(re, im);
  }

  private isWideEnough(): boolean {
    const { half } = this;
    const isNegligible = (a: number, b: number): boolean => this.weigh(a, b) < NEGLIGIBLE;
    if (this.a.length === 1) return isNegligible(-half, 0) && isNegligible(half, 0);
    for (let k = 0; k <= EDGE_POINTS; k++) {
      const along = half * ((2 * k) / EDGE_POINTS - 1);
      if (![-half, half].every((edge) => isNegligible(edge, along) && isNegligible(along, edge)))
        return false;
    }
    return true;
  }

  private weigh(first: number, second: number): number {
    const { a, integrand } = this;
    a[0] = first;
    if (a.length > 1) a[1] = second;
    this.fourier.place(a, integrand.x);
    return integrand.weigh();
  }
}
