// One run of the sampler over all times, and what its tallies say.
import type { Context, Moments } from '@rholab/core';
import { cAbs, cAdd, complex, hypot, Random } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { isKernel } from '../model/motion';
import type { Motion } from '../model/motion';
import type { Propagation } from '../model/propagation';
import { datasetOf } from '../outputs';
import { tuneSchedule, Walker, walkOf } from './charging';
import type { Gaussian, Schedule } from './charging';
import { FourierPath } from './fourier-path';
import { FilinovIntegrand } from './integrand';
import type { Filter } from './integrand';
import { BLOCKS, filinovSampler, IMAGINARY, MODULUS, REAL } from './sampler';
import { kernelMixture, packetGaussian } from './starting-gaussian';
import { stationaryPaths } from './stationary-paths';

/** Shots go in batches of at most this many, and there are at least as many batches. */
const BATCH = 256;
const LEAST_WALKERS = 16;
/** The most classical paths of a time that get walkers of their own. */
const MOST_PATHS = 16;
/** The branches from here on serve the pilots. */
const PILOT_BRANCH = 16;

export interface SamplingRun {
  readonly filter: Filter;
  readonly sampler: 'shooting' | 'metropolis';
  readonly samples: number;
  /** 0 for the run that is reported. */
  readonly branch: number;
  readonly progress: readonly [number, number];
}

/** K(c) at one time. */
export interface Estimate extends Complex, Omit<Walk, 'schedules'> {
  readonly stderr: number;
  /** |⟨f⟩|/⟨|f|⟩. */
  readonly averagePhase: number;
  /** The share of the variance of |f| that one sample makes. */
  readonly outlierShare: number;
}

export interface Walk {
  readonly schedules: readonly Schedule[];
  /** What the classical paths that get no walkers add, by stationary phase. */
  readonly missed: number;
  /** True if there are also classical paths that leave the range. */
  readonly isCut: boolean;
}

const NO_WALK: Walk = { schedules: [], missed: 0, isCut: false };

export function planWalk(motion: Motion, duration: number, filter: Filter, random: Random): Walk {
  const integrand = new FilinovIntegrand(motion, duration, filter);
  const fourier = new FourierPath(motion, duration, filter.slices);
  const tuned = (mixture: Gaussian[]): Schedule[] => {
    const pilot = new Walker(integrand, fourier, mixture);
    return mixture.map((gaussian) => tuneSchedule(pilot, gaussian, random));
  };
  if (!isKernel(motion))
    return { ...NO_WALK, schedules: tuned([packetGaussian(integrand, fourier, random)]) };
  const { paths, isCut } = stationaryPaths(motion, duration, filter.slices);
  paths.sort((a, b) => cAbs(b.contribution) - cAbs(a.contribution));
  const others = paths.splice(MOST_PATHS);
  return {
    schedules: tuned(kernelMixture(integrand, fourier, motion.ends, paths)),
    missed: cAbs(others.reduce((sum, path) => cAdd(sum, path.contribution), complex(0))),
    isCut,
  };
}

export function sampleIntegral(
  problem: Propagation,
  run: SamplingRun,
  context: Context,
): Estimate[] {
  const { motion, durations } = problem;
  const { filter, samples, branch, progress } = run;
  const times = durations.length;
  const isWalked = run.sampler === 'metropolis';
  const walks = Array.from(durations, (duration, k) =>
    isWalked && duration > 0
      ? planWalk(motion, duration, filter, new Random(context.seed, k, PILOT_BRANCH + branch))
      : NO_WALK,
  );
  const shots = Math.max(1, Math.min(BATCH, Math.floor(samples / BATCH)));
  const { stages, measured } = walkOf(filter.slices + (isKernel(motion) ? -1 : 1));
  const walkers = Math.max(
    1,
    walks.reduce((sum, { schedules }) => sum + schedules.length, 0) / times,
  );
  const meansOf = (moments: Moments): (Complex & { stderr: number })[] =>
    Array.from(durations, (_, k) => {
      const [re, im] = [REAL * times + k, IMAGINARY * times + k];
      const stderr = hypot(moments.stderr(re), moments.stderr(im));
      return { re: moments.mean[re], im: moments.mean[im], stderr };
    });
  const draws = isWalked ? walks.map(({ schedules }) => schedules) : shots;
  const { moments } = context.average({
    sampler: filinovSampler,
    setup: { motion, durations, filter, branch, draws },
    width: BLOCKS * times,
    count: isWalked
      ? Math.max(LEAST_WALKERS, Math.ceil(samples / (walkers * (stages + measured))))
      : Math.ceil(samples / shots),
    auxiliary: branch > 0,
    progress,
    summarise(moments) {
      const means = meansOf(moments);
      return datasetOf(
        problem,
        means,
        Float64Array.from(means, ({ stderr }) => stderr),
      );
    },
  });
  return meansOf(moments).map((mean, k) => ({
    ...mean,
    missed: walks[k].missed,
    isCut: walks[k].isCut,
    averagePhase: cAbs(mean) / (moments.mean[MODULUS * times + k] || 1),
    outlierShare: moments.largestShare(MODULUS * times + k),
  }));
}
