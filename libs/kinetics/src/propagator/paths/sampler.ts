// One independent sample of K(c) at every time: a batch of shots, or one charged walker from each Gaussian.
import { cos, exp, sampler, sin } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { Motion } from '../model/motion';
import { Walker, walkOf } from './charging';
import type { Schedule } from './charging';
import { FourierPath } from './fourier-path';
import { FilinovIntegrand } from './integrand';
import type { Filter } from './integrand';
import { Shooter } from './shooting';

/** A shot whose weight is below the exponential of this is left at zero. */
const NEGLIGIBLE = -60;

export interface SamplerSetup {
  readonly motion: Motion;
  readonly durations: Float64Array;
  readonly filter: Filter;
  /** Runs with different branches are independent. */
  readonly branch: number;
  /** The shots in a sample, or each time's Gaussians with their stages. A time 0 has none. */
  readonly draws: number | readonly (readonly Schedule[])[];
}

/** A row has one block of all times for each of these. */
export const [REAL, IMAGINARY, MODULUS, BLOCKS] = [0, 1, 2, 3];

/** Adds to the blocks of one time. */
type Estimator = (random: Random, sums: Float64Array) => void;

function tally(sums: Float64Array, size: number, phase: number): void {
  if (!(size > 0 && Number.isFinite(size + phase))) return;
  sums[REAL] += size * cos(phase);
  sums[IMAGINARY] += size * sin(phase);
  sums[MODULUS] += size;
}

function shooting(integrand: FilinovIntegrand, shots: number): Estimator {
  const shooter = new Shooter(integrand);
  return (random, sums) => {
    for (let shot = 0; shot < shots; shot++) {
      const logWeight = shooter.shoot(random);
      if (logWeight < NEGLIGIBLE) continue;
      integrand.complete();
      tally(sums, exp(logWeight + shooter.logVolume + integrand.logSize) / shots, integrand.phase);
    }
  };
}

function metropolis(
  integrand: FilinovIntegrand,
  fourier: FourierPath,
  schedules: readonly Schedule[],
): Estimator {
  const walker = new Walker(integrand, fourier, schedules);
  const { stages, measured } = walkOf(fourier.dimension);
  return (random, sums) => {
    for (const schedule of schedules) {
      const logWeight = walker.charge(random, schedule);
      if (!(logWeight > -Infinity)) continue;
      const share = schedule.share / (measured + 1);
      integrand.complete();
      // A state is tallied when it is left, for all the steps that it has stayed.
      for (let step = 0, stay = 1; step <= measured; step++, stay++) {
        if (step < measured && !walker.move(random, 1, schedule.moves[stages - 1])) continue;
        tally(sums, stay * share * exp(logWeight + integrand.logSize), integrand.phase);
        if (step < measured) integrand.complete();
        stay = 0;
      }
    }
  };
}

export const filinovSampler = sampler('filinov-mc', (setup: SamplerSetup) => {
  const { motion, durations, filter, branch, draws } = setup;
  const estimators = Array.from(durations, (duration, k): Estimator => {
    if (duration === 0) return (_, sums) => void (sums[REAL] = sums[MODULUS] = 1);
    const integrand = new FilinovIntegrand(motion, duration, filter);
    if (typeof draws === 'number') return shooting(integrand, draws);
    return metropolis(integrand, new FourierPath(motion, duration, filter.slices), draws[k]);
  });
  const sums = new Float64Array(BLOCKS);
  return (random, row) =>
    estimators.forEach((estimate, k) => {
      random.seek(branch, k);
      estimate(random, sums.fill(0));
      for (let block = 0; block < sums.length; block++)
        row[block * durations.length + k] = sums[block];
    });
});
