// Metropolis sampling of Filinov's weight p, with its normalisation found by charging: Makri and Miller,
// J. Chem. Phys. 89, 2170 (1988), Eqs. 3.8 to 3.12. A walker starts from a Gaussian q, and moves in
// q^(1−λ)·p^λ while λ rises to 1. Its weight is that of annealed importance sampling (Neal, Stat. Comput. 11,
// 125 (2001)), so walkers are independent, and the stages of λ leave no bias.
import { exp, log } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { FourierPath } from './fourier-path';
import type { FilinovIntegrand } from './integrand';

const PILOT_WALKERS = 40;
/** The first λ, times the spread of ln(p/q) under q. */
const FIRST_CHARGE = 0.3;

/** A Gaussian over the Fourier coordinates. */
export interface Gaussian {
  readonly means: Float64Array;
  readonly widths: Float64Array;
}

export interface Schedule extends Gaussian {
  /** λ and the size of the move, at each stage. The last λ is 1. */
  readonly charges: Float64Array;
  readonly moves: Float64Array;
}

/** The stages of a walker, and the further steps over which it averages. */
export function walkOf(dimension: number): { stages: number; measured: number } {
  const stages = Math.min(240, 32 + 8 * dimension);
  return { stages, measured: stages / 2 };
}

export class Walker {
  /** The coordinates of the last path that was tried. */
  private readonly z: Float64Array;
  /** The state, and a trial, in the widths of the Gaussian. */
  private state: Float64Array;
  private trial: Float64Array;
  private readonly logNorm: number;
  /** ln(p/q) of the state. */
  logRatio = 0;

  constructor(
    private readonly integrand: FilinovIntegrand,
    private readonly fourier: FourierPath,
    private readonly gaussian: Gaussian,
  ) {
    [this.z, this.state, this.trial] = [0, 1, 2].map(() => new Float64Array(fourier.dimension));
    this.logNorm = gaussian.widths.reduce(
      (sum, width) => sum + log(Math.sqrt(2 * Math.PI) * width),
      0,
    );
  }

  start(random: Random): void {
    this.logRatio = this.weigh(random.fillNormal(this.state));
  }

  /** A Crank–Nicolson move, which leaves q as it is. If it is accepted, the integrand holds the new state. */
  move(random: Random, charge: number, size: number): boolean {
    const { state, trial } = this;
    const kept = Math.sqrt(1 - size * size);
    for (let j = 0; j < state.length; j++) trial[j] = kept * state[j] + size * random.normal();
    const logRatio = this.weigh(trial);
    const gain = charge * (logRatio - this.logRatio);
    if (!(gain >= 0 || (gain > -40 && random.uniform() < exp(gain)))) return false;
    this.logRatio = logRatio;
    this.state = trial;
    this.trial = state;
    return true;
  }

  /** Takes a new walker through all stages, and leaves it in the integrand. Gives the logarithm of its weight. */
  charge(random: Random, { charges, moves }: Schedule): number {
    this.start(random);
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
    const { means, widths } = this.gaussian;
    let squares = 0;
    for (let j = 0; j < z.length; j++) {
      z[j] = means[j] + widths[j] * scaled[j];
      squares += scaled[j] * scaled[j];
    }
    this.fourier.place(z, integrand.x);
    return integrand.weigh() + squares / 2 + this.logNorm;
  }
}

/** Geometric stages, whose moves a few pilot walkers tune until half are accepted. */
export function tuneSchedule(walker: Walker, gaussian: Gaussian, random: Random): Schedule {
  const { stages } = walkOf(gaussian.means.length);
  const ratios = Float64Array.from({ length: PILOT_WALKERS }, () => {
    walker.start(random);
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
    walker.start(random);
    charges.forEach((charge, k) => {
      const isAccepted = walker.move(random, charge, moves[k]);
      moves[k] = Math.min(1, isAccepted ? moves[k] * factor : moves[k] / factor);
    });
  }
  return { ...gaussian, charges, moves };
}
