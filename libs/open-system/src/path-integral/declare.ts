// What `quapi` and `tempo` declare alike.
import { InputError, positiveInteger, positiveNumber } from '@rholab/core';
import * as z from 'zod';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { outputBytes } from '../outputs/readout';
import { PathProblem } from './march';
import { pathsOf } from './paths';
import type { Paths } from './paths';

/** The dense matrices on ρ that are alive at once, at most. */
const SUPEROPERATORS = 20;
/** The most steps of a run. Each keeps a value of the baths' integrals. */
export const MOST_STEPS = 1e6;

export const SLICING_OPTIONS = {
  step: positiveNumber
    .optional()
    .describe(
      'The time step, which is kept as given. If left out, it follows from the system and the baths.',
    ),
  memory: positiveInteger
    .optional()
    .describe(
      'The most steps by which the baths see back. If left out, quapi keeps what it can afford, and tempo all that matters.',
    ),
  tail: z
    .enum(['fold', 'drop'])
    .default('fold')
    .describe('Whether the influence beyond the memory is added to its last step, or left out.'),
  checkError: z
    .boolean()
    .default(true)
    .describe('Estimates the error by cheaper reruns. Without them there is no estimate.'),
};

export type SlicingOptions = z.infer<z.ZodObject<typeof SLICING_OPTIONS>> & { memoryLimit: number };

/** Shortens the step that a run took by a factor. */
export const shorterStep =
  (factor: number) =>
  (options: SlicingOptions, statistics: Record<string, unknown>): number =>
    Number((factor * (options.step ?? Number(statistics.step))).toPrecision(12));

/** A given memory keeps its span of time when the step changes. */
export function followStep(
  name: string,
  before: unknown,
  { step, memory }: Record<string, unknown>,
): Record<string, unknown> {
  if (name !== 'step' || step === undefined || memory === undefined) return {};
  return { memory: Math.max(1, Math.round((Number(memory) * Number(before)) / Number(step))) };
}

export const pinSlicing = (
  options: SlicingOptions,
  { step, memory }: Record<string, unknown>,
): Record<string, unknown> => ({ ...options, step, memory });

/** The bytes besides the tensor. */
export function fixedBytes(system: OpenSystem): number {
  const entries = system.space.dimension * system.space.dimension;
  return 16 * SUPEROPERATORS * entries * entries + outputBytes(system);
}

export const largeSystemAdvice = ({ space: { dimension } }: OpenSystem): string =>
  `A path integral holds dense propagators of ρ, which has ${dimension}×${dimension} entries. Use fewer levels, or the method heom.`;

export function pathRefusal(system: OpenSystem): string | null {
  const { needs, operators, parameters, startsSteady } = system;
  if (operators.baths.length === 0) return 'it is for problems with baths.';
  if (needs.steadyState ?? needs.correlations ?? needs.resolvent ?? startsSteady)
    return 'it gives no steady states, correlations or spectra; the method heom does.';
  if (!needs.evolution) return 'it follows ρ in time, and nothing asks for that.';
  if (!pathsOf(system))
    return "the baths' couplings do not commute with each other; the method heom takes such baths.";
  try {
    for (const { density } of operators.baths) density.reorganization();
  } catch (error) {
    if (error instanceof InputError)
      return `${error.message} Mend the density, or use the Redfield equation with lambShift: false.`;
    throw error;
  }
  return countingRefusal(parameters);
}

export function stepsRefusal({ duration }: OpenSystem, step: number): string | null {
  if (duration / step <= MOST_STEPS) return null;
  return `it would take ${(duration / step).toPrecision(2)} steps of ${step.toPrecision(2)}, and the limit is ${MOST_STEPS}. Lengthen step or shorten the times, or use the method heom.`;
}

/** Rough seconds for the free motion and the baths' integrals of one step. */
export function stepOverhead(system: OpenSystem): number {
  const { dimension } = system.space;
  const entries = dimension * dimension;
  const size = system.operators.jumps.length > 0 ? entries : dimension;
  return (
    4e-4 * system.operators.baths.length +
    1e-7 * entries * entries +
    (system.isDriven ? 2e-8 * size * size * size : 0)
  );
}

const problems = new WeakMap<OpenSystem, PathProblem>();

/** For a system that `pathRefusal` lets pass. */
export function problemOf(system: OpenSystem): PathProblem {
  const problem = problems.get(system) ?? new PathProblem(system, pathsOf(system) as Paths);
  problems.set(system, problem);
  return problem;
}
