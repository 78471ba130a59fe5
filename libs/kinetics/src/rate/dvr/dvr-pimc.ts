// The path sums of `dvr-quapi`, sampled: Sim, Krilov and Berne, J. Phys. Chem. A (2001), Eqs. 25 to 33.
// The paper runs two Metropolis chains, for the mean sign and for the normalisation. Here each path is
// drawn independently with a known probability (path-sampler.ts), which gives the sum itself. The four
// segments next to the flux operators cause most of the cancellation, and are summed exactly.
import { numeric } from '@rholab/core';
import type { Context, Dataset, Method, Moments } from '@rholab/core';
import { hypot, MAX_ITEMS, maxAbs, pow } from '@rholab/numerics';
import { TOPALER_1993 } from '@rholab/open-system/path-integral/citations';
import * as z from 'zod';
import { SIM_2001 } from '../citations';
import { harmonicRefusal } from '../model/reaction';
import type { Reaction } from '../model/reaction';
import { rateSolution, warnOfSampling } from '../outputs';
import { fluxTimes } from '../running-rate';
import { PATHS_PER_SECOND } from './dvr-quapi';
import { DVR_OPTIONS, dvrBytes, fluxPaths, pinStates, resolutionOf, TIGHTEN_DVR } from './options';
import type { DvrOptions, Resolution } from './options';
import { pathSampler, sampledSum } from './path-sampler';
import type { SampledSum } from './path-sampler';
import { findingsOf, mainFinding, runsOf, warnOfFindings } from './resolutions';
import type { DvrOutcome } from './resolutions';
import { exactFlux, exactRing, fluxWeights, groundFactor } from './sums';
import type { DvrRun, Sum, Sums } from './sums';

/** Without the option, the samples at each time: at most, at least, and the work that they may cost. */
const DEFAULT_SAMPLES = { most: 1e6, least: 2000, paths: 1e9 };
/** Drawing the value of one segment costs about as much as summing this many paths. */
const DRAW_PATHS = 40;
/** The share of the samples that a rerun takes. */
const RERUN_SHARE = 0.25;
/** The share of a variance from one sample, and of the largest flux from its noise, that draws a warning. */
const OUTLIER_LIMIT = 0.5;
const NOISE_LIMIT = 0.1;
const VISIBLE_NOISE = 1e-3;

export const SAMPLES_OPTION = numeric(z.int().min(2).max(MAX_ITEMS))
  .optional()
  .describe(
    'The paths drawn at each time. If left out, 10⁶, or fewer where the exact sum over the ends is costly.',
  );

export type SamplingOptions = DvrOptions & { samples?: number };

/** The work of one sample, in paths. */
function sampleCost(reaction: Reaction, resolution: Resolution, options: DvrOptions): number {
  const drawn = 2 * resolution.slices - 2;
  const ends = fluxPaths(reaction, { ...resolution, slices: 1 }, options);
  return ends + drawn * (DRAW_PATHS + resolution.states * resolution.slices);
}

function samplesOf(reaction: Reaction, options: SamplingOptions): number {
  const { most, least, paths } = DEFAULT_SAMPLES;
  const affordable = paths / sampleCost(reaction, resolutionOf(reaction, options), options);
  return options.samples ?? Math.min(most, Math.max(least, Number(affordable.toPrecision(1))));
}

export const dvrPimc: Method<Reaction, SamplingOptions> = {
  id: 'dvr-pimc',
  title: 'Path-integral Monte Carlo in a discrete variable representation',
  description:
    'Samples the paths of dvr-quapi, for more slices and states than can be summed. Its noise grows with time, as the paths cancel.',
  version: 1,
  citations: [SIM_2001, TOPALER_1993],
  options: z.strictObject({ ...DVR_OPTIONS, samples: SAMPLES_OPTION }),
  tighten: { ...TIGHTEN_DVR, samples: (_, { samples }) => 4 * Number(samples) },
  pin: (options, statistics) => ({
    ...pinStates(options, statistics),
    samples: statistics.samples,
  }),
  tasks: [pathSampler.name],
  equation: () => ({ name: 'flux correlation function', exact: true }),
  memory: (reaction, options) =>
    dvrBytes(
      reaction,
      harmonicRefusal(reaction) ? options : { ...options, ...resolutionOf(reaction, options) },
      2 + reaction.times.length * options.refine,
    ),
  sizeAdvice: () =>
    'It holds the weights of all times at once. Lower states, slices or refine, or give fewer times.',
  refusal: harmonicRefusal,
  seconds(reaction, options) {
    const times = fluxTimes(reaction.times, options.refine).length;
    const cost = sampleCost(reaction, resolutionOf(reaction, options), options);
    return (
      0.1 +
      (1.5 * (times + 1) * samplesOf(reaction, options) * cost) / PATHS_PER_SECOND +
      3e-3 * options.slices * times
    );
  },
  solve(reaction, options, context) {
    const { findings, statistics } = sampledFindings(reaction, options, context);
    warnOfFindings(findings, context);
    warnOfSampling(...mainFinding(findings), 'samples', context);
    return rateSolution(reaction, findings, context, statistics);
  },
};

export function sampledFindings(
  reaction: Reaction,
  options: SamplingOptions,
  context: Context,
): DvrOutcome {
  const samples = samplesOf(reaction, options);
  const runs = Object.values(runsOf(reaction, options)).filter(Boolean).length;
  const mainShare = 1 / (1 + RERUN_SHARE * (runs - 1));
  let [meanSign, reached] = [[] as number[], 0];
  const { findings, statistics } = findingsOf(reaction, options, context, (run, place) => {
    const isMain = place === 0;
    const count = isMain || options.extrapolate ? samples : Math.ceil(1 + RERUN_SHARE * samples);
    const work = count * sampleCost(reaction, run.resolution, options);
    const { states, slices, thermalSlices } = run.resolution;
    const span = [reached, (reached += mainShare * (isMain ? 1 : RERUN_SHARE))] as const;
    const average = (sums: SampledSum[], branch: number, scale?: number): Moments =>
      context.average({
        sampler: pathSampler,
        setup: { sums, branch: 2 * place + branch },
        width: 2 * sums.length,
        count,
        auxiliary: scale === undefined,
        progress: branch === 0 ? [span[0], span[0]] : span,
        summarise(moments): Dataset {
          if (scale === undefined) return { coords: {}, data: {} };
          const { values, stderr } = sumOf(moments, scale);
          const t = { values: run.nodes, unit: reaction.units.time };
          return { coords: { t }, data: { flux: { dims: ['t'], re: values, stderr } } };
        },
      }).moments;
    const isAffordable = thermalSlices < 3 || pow(states, thermalSlices) <= work;
    const ring = isAffordable ? exactRing(run) : sampledRing(run, (sums) => average(sums, 0));
    // One slice leaves nothing to draw. A rerun is summed where that is the cheaper way.
    if (
      slices === 1 ||
      run.nodes.length === 0 ||
      (!isMain && fluxPaths(reaction, run.resolution, options) <= work)
    ) {
      const { values } = exactFlux(run);
      return { ...ring, flux: { values, stderr: values.map(() => 0) } };
    }
    const drawn = Array.from({ length: 2 * slices + 1 }, (_, j) => j).filter(
      (j) => j > 0 && j !== slices && j !== slices + 1,
    );
    const { hbar } = reaction.units;
    const scale = groundFactor(run) / (hbar * hbar);
    const sums = Array.from(run.nodes, (time) => sampledSum(fluxWeights(run, time), drawn));
    const moments = average(sums, 1, isMain ? scale / ring.reactantPartition.values[0] : undefined);
    if (isMain) meanSign = judgeSamples(moments, run.nodes, context);
    return { ...ring, flux: sumOf(moments, scale) };
  });
  return { findings, statistics: { ...statistics, samples, meanSign } };
}

function sumOf(moments: Moments, scale: number): Required<Sum> {
  const values = moments.mean.slice(0, moments.width / 2).map((mean) => scale * mean);
  return { values, stderr: values.map((_, k) => scale * moments.stderr(k)) };
}

/** Rings that start among the reactants are drawn apart from the others, however rare they are. */
function sampledRing(run: DvrRun, average: (sums: SampledSum[]) => Moments): Omit<Sums, 'flux'> {
  const { contours, resolution } = run;
  const weights = contours.ring(resolution.thermalSlices);
  const drawn = Array.from(weights.keys()).slice(0, -1);
  const { reactant } = contours.dvr;
  const sides = [reactant, reactant.map((share) => 1 - share)];
  const { values, stderr } = sumOf(
    average(sides.map((side) => sampledSum(weights, drawn, side))),
    groundFactor(run),
  );
  return {
    partition: {
      values: Float64Array.of(values[0] + values[1]),
      stderr: Float64Array.of(hypot(stderr[0], stderr[1])),
    },
    reactantPartition: { values: values.slice(0, 1), stderr: stderr.slice(0, 1) },
  };
}

/** Gives the mean sign at each time. */
function judgeSamples(moments: Moments, nodes: Float64Array, context: Context): number[] {
  const { values, stderr } = sumOf(moments, 1);
  const signs = Array.from(values, (value, k) => value / (moments.mean[nodes.length + k] || 1));
  const lost = stderr.findIndex((each) => each > NOISE_LIMIT * Math.abs(values[0]));
  if (lost >= 0) {
    context.warn({
      code: 'sign-problem',
      message: `At t = ${Number(nodes[lost].toPrecision(4))} the mean sign of the paths is ${signs[lost].toPrecision(2)}, and the flux is lost in their noise. Raise samples, or continue shorter times with the method stacem.`,
    });
  }
  const peak = maxAbs(values);
  if (
    stderr.some((each, k) => each > VISIBLE_NOISE * peak && moments.largestShare(k) > OUTLIER_LIMIT)
  ) {
    context.warn({
      code: 'rare-samples',
      message:
        'One path makes most of the variance at some time, so the standard errors may be too small. Raise samples.',
    });
  }
  return signs;
}
