// What `import … from 'rholab'` gives. Every name here is a promise to scripts, and is kept for good.
import { localProvenance } from '@rholab/archive/deposit';
import { InputError, mapArrays, toProblem } from '@rholab/core';
import type {
  Coord as CoordOf,
  Diagnostics,
  Problem,
  Variable as VariableOf,
  Warning,
} from '@rholab/core';
import { NumericalError } from '@rholab/numerics';
import { plannerFor, solve as solveProblem } from '@rholab/registry';
import { defaultThreads, nodeThreads } from '@rholab/runner';
import { loadProblem as load } from './load';

export { InputError, NumericalError };
export type { Diagnostics, Problem, Warning };

export type Coord = CoordOf<number[]>;
export type Variable = VariableOf<number[]>;

/** What `rholab run --json` prints, with NaN where that has null. */
export interface Result {
  /** Null, since the library archives nothing. */
  readonly id: null;
  readonly title: string | null;
  readonly model: string;
  readonly method: string;
  /** With every default filled in. */
  readonly options: Record<string, unknown>;
  readonly seed: number;
  readonly coords: Record<string, Coord>;
  readonly data: Record<string, Variable>;
  readonly diagnostics: Diagnostics;
  readonly provenance: {
    /** The SHA-256 of `coords` and `data`. */
    readonly digest: string;
    readonly backend: string;
    /** Of Rholab. */
    readonly version: string;
    readonly methodVersion: number;
  };
}

export interface SolveOptions {
  /** The result does not depend on it. By default, the machine's cores, up to 8. */
  readonly threads?: number;
  /** Called often, with the finished share of the work. */
  readonly onProgress?: (fraction: number) => void;
}

/**
 * Solves a problem in this process, and returns when it is done. It throws an `InputError` if the
 * problem is refused, and a `NumericalError` if the run cannot be finished. Doubts about the result
 * are in its `diagnostics.warnings`.
 */
export function solve(problem: Problem, options: SolveOptions = {}): Result {
  const { threads = defaultThreads(), onProgress } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > 256)
    throw new InputError(`There cannot be ${threads} threads.`, {
      hint: 'Give a whole number from 1 to 256.',
    });
  const checked = toProblem(problem);
  const result = solveProblem(checked, { threads: nodeThreads(threads), onProgress });
  const { model, method, methodVersion, seed, diagnostics, digest } = result;
  return {
    ...{ id: null, title: checked.title ?? null, model, method, options: result.options, seed },
    ...mapArrays(result, (values) => Array.from(values)),
    diagnostics,
    provenance: { ...localProvenance(threads), digest, methodVersion },
  };
}

/**
 * Reads and checks a problem file, or an example by its name, and puts the content of each
 * `{ file }` in its place. An `InputError` names the file and the line.
 */
export async function loadProblem(file: string): Promise<Problem> {
  const { problem, locate } = await load(file);
  try {
    plannerFor(problem).plan();
  } catch (error) {
    throw locate(error);
  }
  return problem;
}
