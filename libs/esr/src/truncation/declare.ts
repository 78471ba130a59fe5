// What the declarations of all methods on the basis of Wigner functions share.
import type { Citation, Method, Tightener } from '@rholab/core';
import type * as z from 'zod';
import { Basis, roughSize } from '../liouville/basis';
import type { Limits } from '../liouville/basis';
import type { Block } from '../liouville/spin';
import { isAveraged } from '../model/scales';
import type { Species } from '../model/species';
import { MOST_KRYLOV } from '../solvers/rational';
import { MOST_DENSE } from '../solvers/solver';
import type { Solver } from '../solvers/solver';
import { bytesOf, firstLimits, roughEntries } from './limits';
import {
  given,
  givenLimits,
  half,
  mismatch,
  pinTruncation,
  tenth,
  TIGHTEN_TRUNCATION,
} from './options';
import type { TruncationOptions } from './options';

export interface Sample {
  readonly species: readonly Species[];
}

export type OptionsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>> &
  TruncationOptions;

/** A method, apart from the model that it solves. */
export interface Algorithm<System, Shape extends z.ZodRawShape> {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly version: number;
  readonly citations: readonly Citation[];
  readonly options: Shape;
  solver(options: OptionsOf<Shape>, system: System): Solver;
}

const TIGHTEN_SOLVER: Record<string, Tightener<Record<string, never>>> = {
  steps: ({ steps }) => half(steps),
  krylov: ({ krylov }) => half(krylov),
  solverTolerance: ({ solverTolerance }) => solverTolerance && tenth(solverTolerance, 1e-13),
};

export const EQUATION = { name: 'stochastic Liouville equation', exact: true };

export function sharedParts<System, Shape extends z.ZodRawShape>({
  id,
  title,
  description,
  version,
  citations,
  options,
}: Algorithm<System, Shape>): Omit<
  Method<System, OptionsOf<Shape>>,
  'options' | 'memory' | 'refusal' | 'seconds' | 'solve'
> {
  const own = Object.entries(TIGHTEN_SOLVER).filter(([name]) => name in options);
  return {
    ...{ id, title, description, version, citations },
    tighten: { ...TIGHTEN_TRUNCATION, ...(Object.fromEntries(own) as object) },
    pin: pinTruncation,
    equation: () => EQUATION,
    sizeAdvice: () => 'Use fewer nuclei or points, a line width, or a smaller basis.',
  };
}

/** The sizes of one species' first matrix. */
export interface Load {
  readonly species: Species;
  readonly limits: Limits;
  readonly size: number;
  readonly entries: number;
  /** The matrices that the method solves, and those that the search for a basis does. */
  readonly solved: number;
  readonly scouted: number;
  readonly bytes: number;
}

export function loadsOf(
  { species: all }: Sample,
  options: TruncationOptions,
  solver: Solver,
): Load[] {
  const vectors =
    solver.kind === 'rational'
      ? 4 * (solver.krylov ?? MOST_KRYLOV / 2)
      : solver.kind === 'gmres'
        ? solver.restart + 10
        : 10;
  return all.map((species, index) => {
    const fixed = givenLimits(options, index);
    const limits =
      fixed ?? firstLimits(species, options.tolerance, species.sites[0].relaxation.spread);
    const size = roughSize(species, limits);
    const dense = solver.kind === 'dense' ? Math.min(size, MOST_DENSE) : 0;
    const averaged = isAveraged(species);
    return {
      species,
      limits,
      size,
      entries: roughEntries(species, limits),
      solved: averaged ? (given(options.tilts) ?? 50) : 1,
      scouted: (fixed ? 4 * Number(options.checkBasis) : 10) * (averaged ? 3 : 1),
      bytes: bytesOf(species, limits, vectors) + 200 * dense * dense,
    };
  });
}

/** Why the options do not suit the sample, or null. `block` is the largest that the method solves. */
export function sharedRefusal(
  sample: Sample,
  options: TruncationOptions,
  solver: Solver,
  block: (species: Species) => Block,
): string | null {
  const fault = mismatch(options, sample.species.length);
  if (fault || solver.kind !== 'dense' || options.prune > 0 || options.states) return fault;
  for (const { species, limits, size: rough } of loadsOf(sample, options, solver)) {
    const size =
      rough > 10 * MOST_DENSE ? rough : new Basis(species, { limits }, block(species)).size;
    if (size > MOST_DENSE)
      return `the basis has about ${size} states, and the limit is ${MOST_DENSE}.`;
  }
  return null;
}
