// One run of the sampler over all times, and what its tallies say.
import type { Context, Moments } from '@rholab/core';
import { cAbs, cAdd, complex, hypot, Random } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { isKernel } from '../model/motion';
import type { Motion } from '../model/motion';
import type { Propagation } from '../model/propagation';
import { datasetOf } from '../outputs';
import { tuneSchedule, Walker, walkOf } from './charging';
import { FourierPath } from './fourier-path';
import { FilinovIntegrand } from './integrand';
import type { Filter } from './integrand';
import { blocksOf, filinovSampler, IMAGINARY, MODULUS, REAL, VISITS, WATCHED } from './sampler';
import type { Walk } from './sampler';
import { kernelGaussian, packetGaussian } from './starting-gaussian';
import { stationaryPaths } from './stationary-paths';
import type { StationaryPath } from './stationary-paths';

/** Shots go in batches of at most this many, and there are at least as many batches. */
const BATCH = 256;
const LEAST_WALKERS = 16;
/** A classical path with fewer visits than this counts as missed. */
const LEAST_VISITS = 5;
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
export interface Estimate extends Complex {
  readonly stderr: number;
  /** |⟨f⟩|/⟨|f|⟩. */
  readonly averagePhase: number;
  /** The share of the variance of |f| that one sample makes. */
  readonly outlierShare: number;
  /** What the classical paths that the walkers missed would add, by stationary phase. */
  readonly missed: number;
}

export interface PlannedWalk extends Walk {
  /** The strongest first. */
  readonly paths: readonly StationaryPath[];
}

export function planWalk(
  motion: Motion,
  duration: number,
  filter: Filter,
  random: Random,
): PlannedWalk {
  const integrand = new FilinovIntegrand(motion, duration, filter);
  const fourier = new FourierPath(motion, duration, filter.slices);
  const paths = isKernel(motion) ? stationaryPaths(motion, duration, filter.slices).paths : [];
  paths.sort((a, b) => cAbs(b.contribution) - cAbs(a.contribution));
  const gaussian = isKernel(motion)
    ? kernelGaussian(integrand, fourier, motion.ends, paths)
    : packetGaussian(integrand, fourier, random);
  return {
    schedule: tuneSchedule(new Walker(integrand, fourier, gaussian), gaussian, random),
    watched: paths.slice(0, WATCHED).map(({ x }) => x),
    paths,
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
  const walks =
    run.sampler === 'metropolis' &&
    Array.from(durations, (duration, k) =>
      duration > 0
        ? planWalk(motion, duration, filter, new Random(context.seed, k, PILOT_BRANCH + branch))
        : null,
    );
  const shots = Math.max(1, Math.min(BATCH, Math.floor(samples / BATCH)));
  const { stages, measured } = walkOf(filter.slices + (isKernel(motion) ? -1 : 1));
  const meansOf = (moments: Moments): (Complex & { stderr: number })[] =>
    Array.from(durations, (_, k) => {
      const [re, im] = [REAL * times + k, IMAGINARY * times + k];
      const stderr = hypot(moments.stderr(re), moments.stderr(im));
      return { re: moments.mean[re], im: moments.mean[im], stderr };
    });
  const draws = walks
    ? walks.map((walk) => walk && { schedule: walk.schedule, watched: walk.watched })
    : shots;
  const { moments } = context.average({
    sampler: filinovSampler,
    setup: { motion, durations, filter, branch, draws },
    width: blocksOf(problem) * times,
    count: walks
      ? Math.max(LEAST_WALKERS, Math.ceil(samples / (stages + measured)))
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
  return meansOf(moments).map((mean, k) => {
    const isMissed = (_: unknown, path: number): boolean =>
      path >= WATCHED ||
      moments.count * moments.mean[(VISITS + path) * times + k] < LEAST_VISITS - 0.5;
    const missed = ((walks && walks[k]?.paths) || []).filter(isMissed);
    return {
      ...mean,
      averagePhase: cAbs(mean) / (moments.mean[MODULUS * times + k] || 1),
      outlierShare: moments.largestShare(MODULUS * times + k),
      missed: cAbs(missed.reduce((sum, path) => cAdd(sum, path.contribution), complex(0))),
    };
  });
}
