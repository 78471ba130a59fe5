// The Gaussians from which walkers are charged. They set how fast the sampler converges, and not to what.
import { exp, hermitianEigensystem, Matrix, maxAbs } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { KernelEnds } from '../model/motion';
import type { Gaussian } from './charging';
import type { FourierPath } from './fourier-path';
import type { FilinovIntegrand } from './integrand';
import { Shooter } from './shooting';
import type { StationaryPath } from './stationary-paths';

/** The width of a wave that the potential may soften at will. */
const SOFT_WIDTH = 1.5;
const BROAD_SHARE = 0.25;
/** The potential couples mainly the longest waves. So many of them take the axes of the Hessian. */
const MOST_ROTATED = 12;
const UPRIGHT = { rotated: 0, axes: new Float64Array(0) };
const PILOT_SHOTS = 2000;
/** The fewest of them that must count. */
const LEAST_EFFECTIVE = 100;
const INFLATION = 1.2;

/** One Gaussian about each classical path, and a broad one over all of them for what lies between and beyond. */
export function kernelMixture(
  integrand: FilinovIntegrand,
  fourier: FourierPath,
  { from, to }: KernelEnds,
  paths: readonly StationaryPath[],
): Gaussian[] {
  const { slices, c, isOriginal } = integrand.filter;
  /** Of the weight along a wave in which the action has this curvature. */
  const widthOf = (curvature: number): number =>
    Math.sqrt(1 / (c * curvature * curvature) + (isOriginal ? c : 0));
  const widest = Math.max(SOFT_WIDTH, 2 * widthOf(2 * Math.PI));
  const straight = integrand.x.map((_, k) => from + ((to - from) * k) / slices);
  const routes = paths.length > 0 ? paths.map(({ x }) => x) : [straight];
  let strongest = 0;
  const local = routes.map((x) => {
    integrand.x.set(x);
    integrand.weigh();
    strongest = Math.max(strongest, maxAbs(integrand.curvatures.subarray(1, slices)) || 0);
    const hessian = (i: number, j: number): number =>
      (i === j ? 2 * Math.PI : 0) -
      (integrand.step * fourier.overlap(integrand.curvatures, i, j) || 0);
    const rotated = Math.min(MOST_ROTATED, fourier.dimension);
    const { values, vectors } = hermitianEigensystem(Matrix.from(rotated, rotated, hessian));
    const means = fourier.coordinatesOf(x);
    const widths = means.map((_, j) =>
      Math.min(widest, widthOf(j < rotated ? values[j] : hessian(j, j))),
    );
    const share = (1 - BROAD_SHARE) / routes.length;
    return { means, widths, share, rotated, axes: vectors.re };
  });
  const means = local[0].means.map(
    (_, j) => local.reduce((sum, part) => sum + part.means[j], 0) / local.length,
  );
  const widths = means.map((mean, j) => {
    const softest = Math.max(0, 2 * Math.PI - integrand.step * strongest * fourier.norms[j]);
    const own = Math.min(widest, INFLATION * widthOf(softest));
    return Math.max(own, maxAbs(local.map((part) => part.means[j] - mean)));
  });
  return [...local, { means, widths, share: BROAD_SHARE, ...UPRIGHT }];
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
  return { means, widths, share: 1, ...UPRIGHT };
}
