// The iterative quasi-adiabatic path integral, with ħ = 1 and H′ = H − Σ λs²:
//
//   ρ(nΔt) = Σ_paths Π_steps U′(Δt) · Π_j Π_(k ≤ K) exp[−(sⱼ⁺ − sⱼ⁻)·(ηₖ·s⁺ⱼ₋ₖ − ηₖ*·s⁻ⱼ₋ₖ)] · ρ(0),
//
// with every path over the last K steps held in a dense tensor. Makri and Makarov, J. Chem. Phys. 102,
// 4600 (1995).
import type { Method } from '@rholab/core';
import { MEBIBYTE } from '@rholab/numerics';
import * as z from 'zod';
import type { OpenSystem } from '../model/system';
import { MAKRI_1995, TOPALER_1993 } from './citations';
import {
  fixedBytes,
  followStep,
  largeSystemAdvice,
  pathRefusal,
  pinSlicing,
  problemOf,
  shorterStep,
  SLICING_OPTIONS,
  stepOverhead,
  stepsRefusal,
} from './declare';
import type { SlicingOptions } from './declare';
import { denseSize, DenseTensor } from './dense-tensor';
import type { Slicing } from './influence';
import { pathsOf } from './paths';
import { affordableMemory, balancedStep, DENSE_ENTRIES, wholeHistory } from './slicing';
import { solvePaths } from './solve';
import type { Storage } from './solve';

/** The tensor, its successor, and their partial sums. */
const BYTES_PER_ENTRY = 48;

const roomOf = (system: OpenSystem, { memoryLimit }: SlicingOptions): number =>
  memoryLimit * MEBIBYTE - fixedBytes(system);

function slicingOf(system: OpenSystem, options: SlicingOptions): Slicing {
  const problem = problemOf(system);
  const entries = Math.min(DENSE_ENTRIES, roomOf(system, options) / BYTES_PER_ENTRY);
  const memoryAt = (step: number): number =>
    Math.min(
      options.memory ?? affordableMemory(problem, step, entries),
      wholeHistory(system.duration, step),
    );
  const step = options.step ?? balancedStep(problem, memoryAt);
  return { step, memory: memoryAt(step), tail: options.tail };
}

/** The entries of the tensor that the options ask for; 0 if its size is left to the method. */
function askedEntries(system: OpenSystem, options: SlicingOptions): number {
  const { step, memory } = options;
  const paths = memory !== undefined && roomOf(system, options) > 0 && pathsOf(system);
  if (!paths) return 0;
  return denseSize(paths, Math.min(memory, step ? wholeHistory(system.duration, step) : Infinity));
}

export const quapi: Method<OpenSystem, SlicingOptions> = {
  id: 'quapi',
  title: 'Iterative quasi-adiabatic path integral',
  description:
    'Sums over the paths of the system with the exact influence of the baths, cut to a few steps of memory. It suits small systems and baths that forget quickly, at any coupling and temperature.',
  version: 2,
  citations: [MAKRI_1995, TOPALER_1993],
  options: z.strictObject(SLICING_OPTIONS),
  tighten: {
    step: shorterStep(0.8),
    memory: (options, { memory }) => (options.memory ?? Number(memory)) + 1,
  },
  follow: followStep,
  pin: pinSlicing,
  onRequest: true,
  slowToPlan: true,
  equation: () => ({ name: 'Feynman–Vernon path integral', exact: true }),
  memory: (system, options) =>
    fixedBytes(system) + BYTES_PER_ENTRY * Math.min(1e300, askedEntries(system, options)),
  sizeAdvice(system, options) {
    const entries = askedEntries(system, options);
    if (entries === 0) return largeSystemAdvice(system);
    const size = entries < 1e300 ? entries.toPrecision(2) : 'over 1e+300';
    return `A memory of ${options.memory} steps makes a tensor of ${size} entries. Lower memory, or use the method tempo.`;
  },
  refusal: (system, options) =>
    pathRefusal(system) ?? stepsRefusal(system, slicingOf(system, options).step),
  seconds(system, options) {
    const { step, memory } = slicingOf(system, options);
    const { paths } = problemOf(system);
    const perEntry = 3e-9 * (paths.differences.length + paths.pairOf.length / paths.pairs.length);
    const perStep = stepOverhead(system) + perEntry * denseSize(paths, memory);
    return 1.3 * perStep * (system.duration / step + system.times.length / 3);
  },
  solve(system, options, context) {
    const problem = problemOf(system);
    const slicing = slicingOf(system, options);
    const storage: Storage = {
      begin: () => (first) => new DenseTensor(problem.paths, first),
      shorter: (memory) => memory - Math.max(1, Math.floor(memory / 4)),
    };
    const solution = solvePaths(problem, slicing, storage, options.checkError, context);
    const tensorEntries = denseSize(problem.paths, slicing.memory);
    return { ...solution, statistics: { ...solution.statistics, tensorEntries } };
  },
};
