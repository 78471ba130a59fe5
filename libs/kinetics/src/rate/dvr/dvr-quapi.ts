// The flux correlation function and the partition functions as quasi-adiabatic path integrals, summed
// by quadrature in a discrete variable representation, with ħ = 1 and t_c = t − iβ/2:
//
//   flux(t) = Tr[F·e^(iH·t_c*)·F·e^(−iH·t_c)] / Tr[h·e^(−βH)].
//
// Topaler and Makri, Chem. Phys. Lett. 210, 448 (1993); contour.ts has the weights of a path.
import { numeric } from '@rholab/core';
import type { Context, Method } from '@rholab/core';
import { TOPALER_1993 } from '@rholab/open-system/path-integral/citations';
import * as z from 'zod';
import { harmonicRefusal } from '../model/reaction';
import type { Reaction } from '../model/reaction';
import { rateSolution } from '../outputs';
import { DVR_OPTIONS, dvrBytes, pathCount, pinStates, resolutionOf, TIGHTEN_DVR } from './options';
import type { DvrOptions } from './options';
import { pathSumTask } from './path-sum';
import { findingsOf, runsOf, warnOfFindings } from './resolutions';
import type { DvrOutcome } from './resolutions';
import { exactSums } from './sums';

export const PATHS_PER_SECOND = 3e8;

export const MAX_PATHS_OPTION = numeric(z.number().min(1).max(1e14))
  .default(2e11)
  .describe('A run with more paths than this, over all times and checks, is refused.');

export type QuadratureOptions = DvrOptions & { maxPaths: number };

export const totalPaths = (reaction: Reaction, options: DvrOptions): number =>
  Object.values(runsOf(reaction, options)).reduce(
    (sum, run) => sum + (run ? pathCount(reaction, run, options) : 0),
    0,
  );

export const dvrQuapi: Method<Reaction, QuadratureOptions> = {
  id: 'dvr-quapi',
  title: 'Quasi-adiabatic path integral in a discrete variable representation',
  description:
    'Sums every path of a few states over a few slices of complex time, with the exact influence of the baths. It has no sampling error, and includes tunnelling and recrossing.',
  version: 2,
  citations: [TOPALER_1993],
  options: z.strictObject({
    ...DVR_OPTIONS,
    maxPaths: MAX_PATHS_OPTION,
  }),
  tighten: TIGHTEN_DVR,
  pin: pinStates,
  tasks: [pathSumTask.name],
  equation: () => ({ name: 'flux correlation function', exact: true }),
  memory: (reaction, options) => dvrBytes(reaction, options),
  refusal(reaction, options) {
    const refusal = harmonicRefusal(reaction);
    if (refusal) return refusal;
    const paths = totalPaths(reaction, options);
    if (paths <= options.maxPaths) return null;
    const { states, slices, thermalSlices } = resolutionOf(reaction, options);
    const isParticle = reaction.system.kind === 'particle';
    const sizes =
      reaction.times.length > 0
        ? `${slices} slices and ${thermalSlices} thermal slices`
        : `${thermalSlices} thermal slices`;
    return `${states} states with ${sizes} make ${paths.toPrecision(2)} paths, and maxPaths is ${options.maxPaths.toPrecision(2)}. Lower ${isParticle ? 'states, ' : ''}slices or thermalSlices${isParticle && options.ends === 'dvr' ? ', set ends to point' : ''}, raise maxPaths, or sample the paths with dvr-pimc.`;
  },
  seconds: (reaction, options) =>
    0.1 +
    totalPaths(reaction, options) / PATHS_PER_SECOND +
    3e-3 * options.slices * options.refine * reaction.times.length,
  solve(reaction, options, context) {
    const { findings, statistics } = summedFindings(reaction, options, context);
    warnOfFindings(findings, context);
    return rateSolution(reaction, findings, context, statistics);
  },
};

export function summedFindings(
  reaction: Reaction,
  options: DvrOptions,
  context: Context,
): DvrOutcome {
  const paths = totalPaths(reaction, options);
  let summed = 0;
  const onPaths = (count: number): void => context.progress((summed += count) / paths);
  const { findings, statistics } = findingsOf(reaction, options, context, (run) =>
    exactSums(run, onPaths),
  );
  return { findings, statistics: { ...statistics, paths } };
}
