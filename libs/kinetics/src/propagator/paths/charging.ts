// Metropolis sampling of Filinov's weight p, with its normalisation found by charging: Makri and Miller,
// J. Chem. Phys. 89, 2170 (1988), Eqs. 3.8 to 3.12. A walker starts from a Gaussian q, and moves in
// q^(1−λ)·p^λ while λ rises to 1. Its weight is that of annealed importance sampling (Neal, Stat. Comput. 11,
// 125 (2001)), so walkers are independent, and the stages of λ leave no bias. Where there are several
// Gaussians, with the mixture Q, each has its own walkers, which are charged towards its part p·q/Q of the weight.
import { exp, log } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { FourierPath } from './fourier-path';
import type { FilinovIntegrand } from './integrand';
import { Ziggurat } from './ziggurat';

const PILOT_WALKERS = 40;
const NEGLIGIBLE = -36;
/** The first λ, times the spread of ln(p/q) under q. */
const FIRST_CHARGE = 0.3;

/** A Gaussian over the Fourier coordinates, and its share of a mixture. */
export interface Gaussian {
  readonly means: Float64Array;
  readonly widths: Float64Array;
  readonly share: number;
  /** The first `rotated` widths lie along the columns of the orthogonal matrix `axes`. */
  readonly rotated: number;
  readonly axes: Float64Array;
}

export interface Schedule extends Gaussian {
  /** λ and the size of the move, at each stage. The last λ is 1. */
  readonly charges: Float64Array;
  readonly moves: Float64Array;
}

/** The stages of a walker, and the further steps over which it averages. */
export function walkOf(dimension: number): { stages: number; measured: number } {
  const stages = Math.min(240, 16 + 8 * dimension);
  return { stages, measured: stages / 2 };
}

export class Walker {
  /** ln(p/Q) of its state, and the Gaussian that it started from. */
  logRatio = 0;
  private home: Gaussian;
  /** The coordinates of the last path that was tried. */
  private readonly z: Float64Array;
  /** The state, and a trial, in the widths of its Gaussian. */
  private state: Float64Array;
  private trial: Float64Array;
  private readonly normals = new Ziggurat();
  /** The logarithm of each part of the mixture at its peak, and at `z`. */
  private readonly peaks: Float64Array;
  private readonly parts: Float64Array;

  constructor(
    private readonly integrand: FilinovIntegrand,
    private readonly fourier: FourierPath,
    private readonly mixture: readonly Gaussian[],
  ) {
    [this.z, this.state, this.trial] = [0, 1, 2].map(() => new Float64Array(fourier.dimension));
    this.home = mixture[0];
    this.peaks = Float64Array.from(mixture, ({ widths, share }) =>
      widths.reduce((sum, width) => sum - log(Math.sqrt(2 * Math.PI) * width), log(share)),
    );
    this.parts = this.peaks.slice();
  }

  start(random: Random, home: Gaussian): void {
    this.home = home;
    this.logRatio = this.weigh(this.normals.fill(random, this.state));
  }

  /** A Crank–Nicolson move, which leaves q as it is. If it is accepted, the integrand holds the new state. */
  move(random: Random, charge: number, size: number): boolean {
    const { state, trial } = this;
    const kept = Math.sqrt(1 - size * size);
    this.normals.fill(random, trial);
    for (let j = 0; j < state.length; j++) trial[j] = kept * state[j] + size * trial[j];
    const logRatio = this.weigh(trial);
    const gain = charge * (logRatio - this.logRatio);
    if (!(gain >= 0 || (gain > NEGLIGIBLE && random.uniform() < exp(gain)))) return false;
    this.logRatio = logRatio;
    this.state = trial;
    this.trial = state;
    return true;
  }

  /** Takes a new walker through all stages, and leaves it in the integrand. Gives the logarithm of its weight. */
  charge(random: Random, schedule: Schedule): number {
    this.start(random, schedule);
    const { charges, moves } = schedule;
    let logWeight = 0;
    for (let stage = 0; stage < charges.length; stage++) {
      logWeight += (charges[stage] - (stage > 0 ? charges[stage - 1] : 0)) * this.logRatio;
      this.move(random, charges[stage], moves[stage]);
    }
    this.weigh(this.state);
    return logWeight;
  }

  private weigh(scaled: Float64Array): number {
    const { z, integrand } = this;
    const { means, widths, rotated, axes } = this.home;
    for (let j = 0; j < z.length; j++) {
      let offset = j < rotated ? 0 : widths[j] * scaled[j];
      for (let i = 0; i < rotated && j < rotated; i++)
        offset += axes[j * rotated + i] * widths[i] * scaled[i];
      z[j] = means[j] + offset;
    }
    this.fourier.place(z, integrand.x);
    return integrand.weigh() - this.logMixture();
  }

  private logMixture(): number {
    const { z, parts, mixture } = this;
    let top = 0;
    for (let k = 0; k < parts.length; k++) {
      const { means, widths, rotated, axes } = mixture[k];
      let squares = 0;
      for (let j = 0; j < z.length; j++) {
        let offset = j < rotated ? 0 : z[j] - means[j];
        for (let i = 0; i < rotated && j < rotated; i++)
          offset += axes[i * rotated + j] * (z[i] - means[i]);
        squares += (offset * offset) / (widths[j] * widths[j]);
      }
      parts[k] = this.peaks[k] - squares / 2;
      if (parts[k] > parts[top]) top = k;
    }
    let sum = 1;
    for (let k = 0; k < parts.length; k++)
      if (k !== top && parts[k] - parts[top] > NEGLIGIBLE) sum += exp(parts[k] - parts[top]);
    return sum > 1 ? parts[top] + log(sum) : parts[top];
  }
}

/** Geometric stages, whose moves a few pilot walkers tune until half are accepted. */
export function tuneSchedule(walker: Walker, gaussian: Gaussian, random: Random): Schedule {
  const { stages } = walkOf(gaussian.means.length);
  const ratios = Float64Array.from({ length: PILOT_WALKERS }, () => {
    walker.start(random, gaussian);
    return walker.logRatio;
  }).sort();
  const spread = ratios[PILOT_WALKERS - 1] - ratios[PILOT_WALKERS / 4];
  const first = Math.max(1e-12, Math.min(1 / stages, FIRST_CHARGE / spread) || 0);
  const charges = Float64Array.from({ length: stages }, (_, k) =>
    exp(log(first) * (1 - k / (stages - 1))),
  );
  const moves = charges.map(() => 0.5);
  for (let pilot = 0; pilot < PILOT_WALKERS; pilot++) {
    const factor = exp(4 / (6 + pilot));
    walker.start(random, gaussian);
    charges.forEach((charge, k) => {
      const isAccepted = walker.move(random, charge, moves[k]);
      moves[k] = Math.min(1, isAccepted ? moves[k] * factor : moves[k] / factor);
    });
  }
  return { ...gaussian, charges, moves };
}
