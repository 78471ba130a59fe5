// Independent samples of Filinov's integral for a packet. The weight is Gaussian in the gradient of the
// action, so the gradient is drawn, and the path follows from it as a trajectory with random kicks. The map
// from gradient to path has a constant Jacobian, so there is no normalisation to find.
import { log } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { FilinovIntegrand } from './integrand';
import { Ziggurat } from './ziggurat';

export class Shooter {
  /** The logarithm of the factor by which every sample is multiplied. */
  readonly logVolume: number;
  private readonly normals = new Ziggurat();
  /** One normal number for each slice, and two for the start. */
  private readonly noise: Float64Array;
  /** The weight holds each end to the packet's center with this inverse variance. */
  private readonly stiffness: number;

  constructor(private readonly integrand: FilinovIntegrand) {
    const { slices, c, cEnds } = integrand.filter;
    const { alpha } = integrand.packet!;
    this.noise = new Float64Array(slices + 2);
    this.stiffness = alpha * (1 - alpha * cEnds);
    this.logVolume =
      log((2 * Math.PI * slices) / (integrand.mu * Math.sqrt(this.stiffness * cEnds))) -
      ((slices - 1) / 2) * log(2 * Math.PI * c);
  }

  /** Puts a path into the integrand, and returns the logarithm of the weight that its last point has. */
  shoot(random: Random): number {
    const { integrand, noise, stiffness } = this;
    const { x, slopes, step, mu } = integrand;
    const { slices, cEnds } = integrand.filter;
    const { center, alpha, momentum } = integrand.packet!;
    this.normals.fill(random, noise);
    const start = noise[slices] / Math.sqrt(stiffness);
    const first = noise[slices + 1] / Math.sqrt(cEnds);
    const kick = Math.sqrt(integrand.kappa);
    const mobility = 1 / mu;
    let mean = 0;
    for (let k = 0; k < slices; k++) mean += noise[k];
    mean /= slices;
    // The smooth part of the momentum, which only the force changes.
    integrand.visit(0, center + start);
    let drift = momentum - first - (step / 2) * slopes[0];
    for (let k = 1; k <= slices; k++) {
      integrand.visit(k, x[k - 1] + (drift + kick * (mean - noise[k - 1])) * mobility);
      drift -= step * slopes[k];
    }
    const last = drift + (step / 2) * slopes[slices] - momentum;
    const end = x[slices] - center;
    integrand.filterIm = -alpha * cEnds * (start * first + end * last);
    const logWeight = -(cEnds * last * last + stiffness * end * end) / 2;
    return logWeight < Infinity ? logWeight : -Infinity;
  }
}
