// Finds a subspace that holds the state. The weight that really leaves it joins the error of ρ. The
// neglected amplitude, the root of its leaks, seldom reaches an observable, so that effect is measured: as
// the change from the subspace before, scaled down by the ratio of the two amplitudes.
import { differenceAt } from '@rholab/core';
import type { Context, Solution, Warning } from '@rholab/core';
import { hypot, Workspace } from '@rholab/numerics';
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
/** The error that is to be expected of it, in tolerances of a variable's largest value. */
const ALLOWED_ERROR = 15;
/** The amplitude must fall at least so far from one subspace to the next, and is trusted no further than so. */
const LEAST_FALL = 0.3;
const MOST_FALL = 1e-3;
/** The factor by which the next subspace may be expected to miss, and still be tried. Tails often steepen. */
const HOPELESS = 3;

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
  let previous: Trial | undefined;
  let outlook = 0;
  for (let k = 0; k < ladder.length; k++) {
    const { states, cost } = ladder[k];
    const coarse = previous && previous.leak <= TELLING_LEAK ? previous : undefined;
    // The last one costs the most, and is tried only with some hope.
    if (k === ladder.length - 1 && (!coarse || outlook > HOPELESS)) break;
    const subspace = new Subspace(basis, states);
    if (subspace.leaks.real > INITIAL_LEAK || !subspace.holdsObservables) continue;
    const mayServe = coarse !== undefined || subspace.isClosed;
    const fine = Workspace.current.scoped(() => attempt(subspace, cost, mayServe));
    const { errors, excess } = judge(fine, coarse, tolerance);
    if (mayServe && errors && excess <= 1) {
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
    outlook = coarse ? (excess * fine.leak) / coarse.leak : 0;
    previous = fine;
    // The state fills this one, and so will hardly fit in the next.
    if (fine.lost > 1) k++;
  }
  return { solution: null, applications };
}

/** Each variable's error, if that can be told, and by what factor the subspace misses the tolerance. */
function judge(
  fine: Trial,
  coarse: Trial | undefined,
  tolerance: number,
): { errors: Record<string, number> | null; excess: number } {
  const errors = { ...(fine.solution.statistics?.errorEstimates as Record<string, number>) };
  if (fine.leak === 0) return { errors, excess: 0 };
  if (!coarse) return { errors: null, excess: Infinity };
  const isNegligible = Math.sqrt(coarse.leak) <= tolerance;
  const fall = isNegligible ? 1 : Math.max(MOST_FALL, Math.sqrt(fine.leak / coarse.leak));
  let excess = fine.lost / (ALLOWED_LOSS * tolerance);
  for (const [name, variable] of Object.entries(fine.solution.data)) {
    let [change, largest] = [0, 0];
    // A value that is undefined, such as 0/0, says nothing.
    for (let k = 0; k < variable.re.length; k++) {
      change = Math.max(change, differenceAt(variable, coarse.solution.data[name], k) || 0);
      largest = Math.max(largest, hypot(variable.re[k], variable.im?.[k] ?? 0) || 0);
    }
    // The error falls with the leak as a rule, but is reported as falling only with the amplitude.
    const allowed = Math.max(errors[name], ALLOWED_ERROR * tolerance * largest);
    excess = Math.max(excess, change === 0 ? 0 : (fall * fall * change) / allowed);
    errors[name] += fall * change;
  }
  return { errors: isNegligible || fall <= LEAST_FALL ? errors : null, excess };
}
