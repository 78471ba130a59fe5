// The partition functions and the flux of one resolution, as sums over every path.
import { exp, pow } from '@rholab/numerics';
import type { Reaction } from '../model/reaction';
import type { Contours, PathWeights } from './contour';
import { fluxPaths } from './options';
import type { DvrOptions, Resolution } from './options';
import { sumPaths } from './path-sum';

/** One evaluation. `nodes` are the times of the flux. */
export interface DvrRun extends Pick<DvrOptions, 'ends'> {
  readonly reaction: Reaction;
  readonly contours: Contours;
  readonly resolution: Resolution;
  readonly nodes: Float64Array;
}

export interface Sum {
  readonly values: Float64Array;
  readonly stderr?: Float64Array;
}

/** The flux is in 1/time², and not yet divided by a partition function. */
export type Sums = Record<'partition' | 'reactantPartition' | 'flux', Sum>;

type OnPaths = (count: number) => void;

/** The factor that the contours leave out. */
export const groundFactor = ({ contours, reaction }: DvrRun): number =>
  exp(-contours.ground / reaction.kT);

export const fluxWeights = (
  { reaction, contours, resolution, ends }: DvrRun,
  time: number,
): PathWeights =>
  contours.flux(
    time / reaction.units.hbar,
    resolution.slices,
    ends === 'point' ? contours.dvr.pointEnds : undefined,
  );

const totalOf = (run: DvrRun, sums: Float64Array): number =>
  groundFactor(run) * sums.reduce((sum, each) => sum + each);

export function exactRing(run: DvrRun, onPaths?: OnPaths): Omit<Sums, 'flux'> {
  const { contours } = run;
  const { states, thermalSlices } = run.resolution;
  const paths = pow(states, thermalSlices);
  const populations =
    thermalSlices > 1
      ? sumPaths(contours.ring(thermalSlices), (share) => onPaths?.(share * paths))
      : contours.boltzmann();
  const reactants = populations.map((each, k) => each * contours.dvr.reactant[k]);
  return {
    partition: { values: Float64Array.of(totalOf(run, populations)) },
    reactantPartition: { values: Float64Array.of(totalOf(run, reactants)) },
  };
}

export function exactFlux(run: DvrRun, onPaths?: OnPaths): Sum {
  const { hbar } = run.reaction.units;
  const paths = fluxPaths(run.reaction, run.resolution, run);
  const at = (time: number): Float64Array =>
    sumPaths(fluxWeights(run, time), (share) => onPaths?.(share * paths));
  return { values: run.nodes.map((time) => totalOf(run, at(time)) / (hbar * hbar)) };
}

export const exactSums = (run: DvrRun, onPaths: OnPaths): Sums => ({
  ...exactRing(run, onPaths),
  flux: exactFlux(run, onPaths),
});
