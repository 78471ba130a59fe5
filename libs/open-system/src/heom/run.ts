import type { Context, Solution, Warning } from '@rholab/core';
import { unpackHermitian, Workspace } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import { answer } from '../dynamics/answer';
import { FilteredPropagator } from './filter';
import { HierarchyGenerator } from './generator';
import { Hierarchy } from './hierarchy';
import { selectionOf } from './indices';
import { guarded, integratorFor, integratorOnGpu, probingRho } from './propagator';
import type { Setup } from './setup';
import type { Truncation } from './truncation';

/** The integrator's share of the tolerance, and the least that it is asked for. */
const INTEGRATOR_SHARE = 1e-3;
const ROUNDING = 1e-14;
/** A larger ρ costs less to stop for than to read off every term of a series. */
const MOST_PROBES = 1024;

export interface Run {
  readonly truncation: Truncation;
  /** Its error estimate is that of the integrator and the solvers alone. */
  readonly solution: Solution;
  readonly warnings: readonly Warning[];
  /** The steady state, or else the last, if `bathTest` needs it. */
  readonly rho?: Matrix;
}

/** Solves the problem at one truncation. */
export function runHierarchy(
  { system, options, decomposers }: Setup,
  truncation: Truncation,
  host: Context,
): Run {
  const baths = decomposers.map((each) => each.decompose(truncation));
  const warnings = baths.flatMap((bath) => bath.warnings);
  const context: Context = { ...host, warn: (warning) => void warnings.push(warning) };
  const tolerance = Math.max(ROUNDING, INTEGRATOR_SHARE * options.tolerance);
  return Workspace.current.scoped(() => {
    const hierarchy = new Hierarchy(
      system,
      options.terminator ? baths : baths.map((bath) => ({ ...bath, remainder: 0 })),
      truncation.depth,
      truncation.weakDepth,
    );
    const { area } = hierarchy.program;
    const filtered = truncation.filter > 0;
    const { gpu } = context;
    const rhoAlone = selectionOf([0]);
    const generator = new HierarchyGenerator(hierarchy, filtered ? rhoAlone : undefined);
    const propagator = guarded(
      filtered
        ? new FilteredPropagator(hierarchy, truncation.filter, tolerance)
        : gpu
          ? integratorOnGpu(gpu, generator, area, tolerance)
          : integratorFor(generator, tolerance),
      area,
    );
    let rho: Matrix | undefined;
    const solution = answer({
      system,
      context,
      generator,
      propagator:
        !gpu && (filtered || area <= MOST_PROBES) ? probingRho(propagator, area) : propagator,
      preconditioning: generator.preconditioning(),
      mayLosePositivity: true,
      allowedNegativity: options.tolerance,
      witness({ values }) {
        if (options.bathTest) rho = unpackHermitian(values, system.space.dimension);
      },
    });
    const { applications, auxiliaries, modes } = hierarchy;
    const { terms: _terms, ritzValues: _ritz, ...rest } = solution.statistics ?? {};
    const statistics = { applications, ...rest, auxiliaries, exponentials: modes.length };
    return { truncation, solution: { ...solution, statistics }, warnings, rho };
  });
}
