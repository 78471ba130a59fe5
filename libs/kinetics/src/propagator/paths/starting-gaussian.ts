// The Gaussian from which walkers are charged. It sets how fast they converge, and not what they converge to.
import { exp, maxAbs, sin } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { KernelEnds } from '../model/motion';
import type { Gaussian } from './charging';
import type { FourierPath } from './fourier-path';
import type { FilinovIntegrand } from './integrand';
import { Shooter } from './shooting';
import type { StationaryPath } from './stationary-paths';

/** The width of a wave that the potential may soften at will. */
const SOFT_WIDTH = 1.5;
const PILOT_SHOTS = 2000;
/** The fewest of them that must count. */
const LEAST_EFFECTIVE = 100;
const INFLATION = 1.2;

/** It covers the classical paths, and is as narrow as for a free particle in the waves that stay stiff. */
export function kernelGaussian(
  integrand: FilinovIntegrand,
  fourier: FourierPath,
  { from, to }: KernelEnds,
  paths: readonly StationaryPath[],
): Gaussian {
  const { slices, c, isOriginal } = integrand.filter;
  const straight = integrand.x.map((_, k) => from + ((to - from) * k) / slices);
  const routes = paths.length > 0 ? paths.map(({ x }) => x) : [straight];
  const curvature = maxAbs(
    routes.map((x) => {
      integrand.x.set(x);
      integrand.weigh();
      return maxAbs(integrand.curvatures.subarray(1, slices));
    }),
  );
  const points = routes.map((x) => fourier.coordinatesOf(x));
  const means = points[0].map((_, j) => points.reduce((sum, z) => sum + z[j], 0) / points.length);
  const free = Math.sqrt(1 / (4 * Math.PI * Math.PI * c) + (isOriginal ? c : 0));
  const widths = means.map((mean, j) => {
    const sine = sin((Math.PI * (j + 1)) / (2 * slices));
    const softening = (integrand.step * curvature) / (4 * integrand.mu * sine * sine);
    const own = Math.min(free / Math.max(0, 1 - softening), Math.max(SOFT_WIDTH, 2 * free));
    return Math.max(own, maxAbs(points.map((z) => z[j] - mean)));
  });
  return { means, widths };
}

/** From the moments of a few shots, whose weights are tempered until enough of them count. */
export function packetGaussian(
  integrand: FilinovIntegrand,
  fourier: FourierPath,
  random: Random,
): Gaussian {
  const shooter = new Shooter(integrand);
  const shots = Array.from({ length: PILOT_SHOTS }, () => ({
    logWeight: shooter.shoot(random),
    z: fourier.coordinatesOf(integrand.x),
  })).filter(({ logWeight }) => logWeight > -Infinity);
  const ranked = Float64Array.from(shots, ({ logWeight }) => -logWeight).sort();
  const best = ranked[0];
  const temper = Math.min(1, 1 / (ranked[Math.min(LEAST_EFFECTIVE, shots.length - 1)] - best));
  const weights = shots.map(({ logWeight }) => exp(temper * (logWeight + best)));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const average = (f: (z: Float64Array) => number): number =>
    shots.reduce((sum, { z }, k) => (weights[k] > 0 ? sum + weights[k] * f(z) : sum), 0) / total;
  const means = new Float64Array(fourier.dimension).map((_, j) => average((z) => z[j]) || 0);
  const widths = means.map(
    (mean, j) => INFLATION * Math.sqrt(average((z) => (z[j] - mean) * (z[j] - mean))) || SOFT_WIDTH,
  );
  return { means, widths };
}
