// Finds a subspace that holds the state. The weight that really leaves it joins the error of ρ. The
// neglected amplitude, the root of its leaks, seldom reaches an observable, so that effect is measured: as
// the change from the subspace before, scaled down by the ratio of the two amplitudes.
import { differenceAt } from '@rholab/core';
import type { Context, Solution, Warning } from '@rholab/core';
import { Workspace } from '@rholab/numerics';
import type { LinearSystem, Propagator } from '@rholab/numerics';
import { answer } from '../../dynamics/answer';
import type { Basis } from './basis';
import { withDenseProbes } from './dense-probes';
import type { Rung } from './ladder';
import { Subspace } from './subspace';

/** A subspace that leaks more than this says nothing about a larger one. */
const TELLING_LEAK = 0.01;
/** One that lacks more of the initial state than this is not tried. */
const INITIAL_LEAK = 1e-5;
/** The weight that may leave, in tolerances. */
const ALLOWED_LOSS = 2;
/** The neglected amplitude may add so many times the integrator's error. */
const ALLOWED_SHARE = 10;
/** The amplitude must fall at least so far from one subspace to the next, and is trusted no further than so. */
const LEAST_FALL = 0.3;
const MOST_FALL = 1e-3;

interface Trial {
  readonly solution: Solution;
  readonly warnings: readonly Warning[];
  readonly lost: number;
  /** Both leaks together. */
  readonly leak: number;
}

export interface Search {
  /** Null if the state reaches beyond every subspace. */
  readonly solution: Solution | null;
  readonly applications: number;
}

export function searchSubspaces(
  basis: Basis,
  ladder: readonly Rung[],
  tolerance: number,
  create: (generator: LinearSystem) => Propagator,
  context: Context,
): Search {
  let [applications, spent] = [0, 0];
  const attempt = (subspace: Subspace, cost: number, mayServe: boolean): Trial => {
    const warnings: Warning[] = [];
    const generator = subspace.generator();
    const solution = answer({
      system: basis.system,
      context: {
        ...context,
        progress: (share) => context.progress(spent + share * cost),
        warn: (warning) => void warnings.push(warning),
      },
      generator,
      frame: subspace,
      propagator: withDenseProbes(create(generator), generator.size),
      mayLosePositivity: mayServe && basis.redfield !== null,
      witness: (state) => subspace.witness(state),
    });
    applications += generator.master.applications;
    spent += cost;
    const { real, virtual } = subspace.leaks;
    return { solution, warnings, lost: real, leak: real + virtual };
  };
  let coarse: Trial | undefined;
  for (const [k, { states, cost }] of ladder.entries()) {
    if (!coarse && k === ladder.length - 1) break;
    const subspace = new Subspace(basis, states);
    if (subspace.leaks.real > INITIAL_LEAK || !subspace.holdsObservables) continue;
    const mayServe = coarse !== undefined || subspace.isClosed;
    const fine = Workspace.current.scoped(() => attempt(subspace, cost, mayServe));
    const errors = mayServe && errorsOf(fine, coarse, tolerance);
    if (errors) {
      for (const warning of fine.warnings) context.warn(warning);
      const { solution } = fine;
      const statistics = {
        ...solution.statistics,
        errorEstimates: errors,
        subspace: states.length,
      };
      const errorEstimate = Math.max(0, ...Object.values(errors));
      return { solution: { ...solution, errorEstimate, statistics }, applications };
    }
    coarse = fine.leak <= TELLING_LEAK ? fine : undefined;
  }
  return { solution: null, applications };
}

/** Each variable's error, or null if the subspace would add too much to one. */
function errorsOf(
  fine: Trial,
  coarse: Trial | undefined,
  tolerance: number,
): Record<string, number> | null {
  const errors = { ...(fine.solution.statistics?.errorEstimates as Record<string, number>) };
  if (fine.leak === 0) return errors;
  if (!coarse || !(fine.lost <= ALLOWED_LOSS * tolerance)) return null;
  const isNegligible = Math.sqrt(coarse.leak) <= tolerance;
  const fall = isNegligible ? 1 : Math.max(MOST_FALL, Math.sqrt(fine.leak / coarse.leak));
  if (!isNegligible && !(fall <= LEAST_FALL)) return null;
  for (const [name, variable] of Object.entries(fine.solution.data)) {
    let change = 0;
    for (let k = 0; k < variable.re.length; k++)
      change = Math.max(change, differenceAt(variable, coarse.solution.data[name], k));
    if (!(fall * change <= ALLOWED_SHARE * errors[name])) return null;
    errors[name] += fall * change;
  }
  return errors;
}
