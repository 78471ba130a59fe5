// A reaction as the plain data from which trajectories are drawn, and the scales that set their steps.
import type { Warning } from '@rholab/core';
import { exp, log, Matrix, sumOver, tanh } from '@rholab/numerics';
import type { Reaction } from '../model/reaction';
import type { DiscreteStates } from '../model/states';
import type { Environment } from './equilibrium';
import { reorganizationOf } from './harmonic';
import type { ModeBath } from './harmonic';
import { modesOf } from './modes';
import type { Modes } from './modes';
import { surveyOf } from './solvent-tables';

/** The shares of the starts that are drawn around the reactants, however rare, and around the mean state. */
const REACTANT_SHARE = 0.25;
const MEAN_SHARE = 0.2;
/** The share of a continuous bath's modes whose motion the substeps resolve. The phases of all are exact. */
const RESOLVED_MODES = 0.7;

/** Frequencies are in the energy unit. */
export interface Survey {
  readonly environment: Environment;
  /** The norm of the off-diagonal part of H′. */
  readonly tunnelling: number;
  /** The typical size of the largest gap between two states, and of its fluctuation alone. */
  readonly gap: number;
  readonly fluctuation: number;
  readonly bathFrequency: number;
  readonly solventFrequency: number;
  /** The modes that stand for continuous densities. */
  readonly sampled: readonly Modes[];
  readonly warnings: readonly Warning[];
}

interface Sizes {
  readonly modes: number;
  readonly thermalSlices: number;
}

const known = new WeakMap<Reaction, Map<string, Survey>>();

/** Computed once for each choice of sizes. */
export function surveyEnvironment(reaction: Reaction, { modes, thermalSlices }: Sizes): Survey {
  const bySizes = known.get(reaction) ?? new Map<string, Survey>();
  const key = `${modes},${thermalSlices}`;
  const survey = bySizes.get(key) ?? build(reaction, { modes, thermalSlices });
  known.set(reaction, bySizes.set(key, survey));
  return survey;
}

/** Shares in proportion to the exponentials, and the logarithm of their sum. */
function normalised(logs: readonly number[]): { shares: number[]; logSum: number } {
  const most = Math.max(...logs);
  const weights = logs.map((each) => (each > -Infinity ? exp(each - most) : 0));
  const sum = sumOver(weights);
  return { shares: weights.map((each) => each / sum), logSum: most + log(sum) };
}

function build(reaction: Reaction, { modes, thermalSlices }: Sizes): Survey {
  const { solvent, kT } = reaction;
  const { hamiltonian: typed, couplings, reactant, flux } = reaction.system as DiscreteStates;
  const [beta, levels] = [1 / kT, reactant.length];
  const diagonal = Array.from(reactant, (_, k) => typed.get(k, k).re);
  const lowest = Math.min(...diagonal);
  const energies = diagonal.map((each) => each - lowest);
  const tunnelling = typed.clone().add(Matrix.diagonal(diagonal), -1).normInfinity();
  const parts = reaction.baths.map(({ density }) => modesOf(density.parts, modes));
  const baths = parts.map(({ sampled, typed }, b): ModeBath => {
    const all = [...sampled, ...typed];
    const mean = sumOver([...couplings[b]]) / levels;
    return {
      omega: Float64Array.from(all.flatMap(({ omega }) => omega)),
      g: Float64Array.from(all.flatMap(({ g }) => g)),
      coupling: couplings[b].map((s) => s - mean),
    };
  });
  const surveys = (solvent?.coordinates ?? []).map((each, k) =>
    surveyOf(each, k, beta, solvent?.isQuantum ? thermalSlices : 1),
  );
  const coordinates = surveys.map(({ tables }) => tables);

  const logWeights = energies.map(
    (energy, s) => sumOver(coordinates.map(({ rings }) => rings[s].logSum)) - beta * energy,
  );
  const { shares, logSum } = normalised(logWeights);
  const reactants = normalised(
    logWeights.map((each, s) => (reactant[s] === 1 ? each : -Infinity)),
  ).shares;
  const mean = MEAN_SHARE * Math.min(1, beta * tunnelling);
  const chances = shares.map(
    (share, s) => (1 - mean) * ((1 - REACTANT_SHARE) * share + REACTANT_SHARE * reactants[s]),
  );
  const environment: Environment = {
    hamiltonian: typed.clone().add(Matrix.identity(levels), -lowest),
    ...{ flux, reactant, beta, thermalSlices, baths, coordinates },
    momenta: surveys.map(({ squaredMomenta }) =>
      Math.sqrt(sumOver(squaredMomenta.map((each, s) => shares[s] * each))),
    ),
    chances: Float64Array.of(...chances, mean),
    logScale: logSum,
  };
  const sampled = parts.flatMap((each) => each.sampled).filter(({ omega }) => omega.length > 0);
  const frequencies = [
    ...sampled.map(({ omega }) => omega[Math.floor(RESOLVED_MODES * omega.length)]),
    ...parts.flatMap((each) => each.typed.flatMap(({ omega }) => omega)),
  ];
  return {
    ...{ environment, tunnelling, sampled },
    ...gapsOf(environment),
    bathFrequency: frequencies.reduce((most, each) => Math.max(most, each), 0),
    solventFrequency: Math.max(0, ...surveys.map(({ frequency }) => frequency)),
    warnings: surveys.flatMap(({ warnings }) => warnings),
  };
}

/** The largest over all pairs of states, with the environment in equilibrium around the first of the two. */
function gapsOf({
  hamiltonian,
  baths,
  coordinates,
  beta,
}: Environment): Pick<Survey, 'gap' | 'fluctuation'> {
  const lambdas = baths.map(reorganizationOf);
  const noises = baths.map(({ omega, g }) =>
    g.reduce((sum, each, j) => sum + (each * each) / tanh((beta * omega[j]) / 2), 0),
  );
  let [gap, fluctuation] = [0, 0];
  for (let i = 0; i < hamiltonian.rows; i++) {
    for (let j = 0; j < hamiltonian.rows; j++) {
      let [mean, variance] = [hamiltonian.get(j, j).re - hamiltonian.get(i, i).re, 0];
      baths.forEach(({ coupling }, b) => {
        const distance = (coupling[j] - coupling[i]) * (coupling[j] - coupling[i]);
        mean += distance * lambdas[b];
        variance += distance * noises[b];
      });
      for (const { rings } of coordinates) {
        const gaps = rings[j].heights.map((each, k) => each - rings[i].heights[k]);
        const own = rings[i].density.reduce((sum, each, k) => sum + each * gaps[k], 0);
        mean += own;
        variance += rings[i].density.reduce(
          (sum, each, k) => sum + each * (gaps[k] - own) * (gaps[k] - own),
          0,
        );
      }
      fluctuation = Math.max(fluctuation, Math.sqrt(variance));
      gap = Math.max(gap, Math.abs(mean) + Math.sqrt(variance));
    }
  }
  return { gap, fluctuation };
}
