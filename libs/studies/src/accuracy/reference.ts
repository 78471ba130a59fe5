// The best available solution of each equation: a closed form, a dense one, or the most converged.
import { canonicalJson, CLOSED_FORM, InputError } from '@rholab/core';
import type { Equation, Problem, Result, Warning } from '@rholab/core';
import { brief } from '../labelled';
import type { Executor, Run } from '../study';
import { maxDeviation, noiseOf, roundingOf, sharedVariables } from './distance';
import { EXACT } from './field';
import type { Entrant, Field } from './field';
import { knobsOf, turned } from './knobs';
import type { Solved } from './knobs';

const MOST_NOTCHES = 8;
/** A reference that moves by less than this many roundings cannot be improved. */
const SETTLED = 500;

export interface Reference extends Solved {
  readonly kind: 'closed-form' | 'dense' | 'converged' | 'archived';
  readonly description: string;
  /** Its own error, as far as that is known. */
  readonly uncertainty: number | null;
}

/** What an entrant is measured against. */
export interface Yardstick {
  /** The best solution of its own equation. The distance from it is numerical error. */
  readonly own: Reference;
  /** For an approximate theory, the best exact solution, if there is one. */
  readonly exact: Reference | null;
}

type Theory = Pick<Entrant, 'theory' | 'variant'>;

export class References {
  readonly warnings: Warning[] = [];
  private readonly found = new Map<string, Promise<Reference | null>>();
  private readonly runs = new Map<string, Promise<Run>>();

  constructor(
    private readonly field: Field,
    private readonly executor: Executor,
    private readonly archived?: Solved,
  ) {}

  /** Solves within the budget, and each problem only once. */
  run(problem: Problem): Promise<Run> {
    const key = canonicalJson(problem);
    const run = this.runs.get(key) ?? this.executor.run(problem, { timeLimit: this.field.budget });
    this.runs.set(key, run);
    return run;
  }

  /** Null if nothing can solve the entrant's equation. */
  async yardstickFor(entrant: Entrant): Promise<Yardstick | null> {
    const own = await this.of(entrant);
    const exact = entrant.equation.exact ? null : await this.of({ theory: EXACT, variant: {} });
    return own && { own, exact };
  }

  /** An archived run serves as the reference only if it reports the same things on the same grid. */
  checkAgainstArchived(result: Result): void {
    const reference = this.archived?.result;
    if (!reference) return;
    const shared = sharedVariables(result, reference);
    const differs = (dim: string): boolean =>
      result.coords[dim].values.some((value, k) => {
        const other = reference.coords[dim].values[k];
        return Math.abs(value - other) > 1e-9 * Math.abs(other);
      });
    const dim = shared.flatMap((name) => result.data[name].dims).find(differs);
    if (shared.length > 0 && dim === undefined) return;
    throw new InputError(
      `The run ${this.archived?.id} ${dim ? `has other values of ${dim}` : 'reports none of these variables in the same shape'}.`,
      {
        path: ['settings', 'reference'],
        hint: 'Give a run that reports the same as this problem.',
      },
    );
  }

  private of(theory: Theory): Promise<Reference | null> {
    const reference = this.found.get(theory.theory) ?? this.find(theory);
    this.found.set(theory.theory, reference);
    return reference;
  }

  private async find(theory: Theory): Promise<Reference | null> {
    const { field, archived } = this;
    const solvers = field.solversOf(theory);
    if (archived && this.serves(archived.result, theory, solvers))
      return referenceOf(
        archived,
        'archived',
        `the archived run ${archived.id} (${archived.result.method})`,
      );
    const closed = theory.theory === EXACT && field.enter({ method: CLOSED_FORM });
    const formula = typeof closed === 'object' && (await this.solve(closed.problem));
    if (formula) {
      const name = String(formula.result.diagnostics.solution);
      return referenceOf(formula, 'closed-form', `the closed form for ${name}`);
    }
    const denseId = field.planner.entry.model.denseMethod?.(field.planner.system);
    const dense = solvers.find(({ method }) => method.id === denseId);
    const direct = dense && (await this.solve(dense.problem));
    if (direct) return referenceOf(direct, 'dense', `${denseId}, which is exact to rounding`);
    return this.mostConverged(solvers);
  }

  /** An archived run stands for the equation that it solved, or for the only one that there is. */
  private serves(
    { diagnostics, options }: Result,
    { theory, variant }: Theory,
    solvers: Entrant[],
  ): boolean {
    const { name, exact } = diagnostics.equation as Equation;
    if (exact || theory === EXACT) return exact && theory === EXACT;
    const keys = this.field.planner.entry.model.equationOptions ?? [];
    const isSame =
      solvers.every(({ equation }) => equation.name === name) &&
      keys.every((key) => canonicalJson(options[key]) === canonicalJson(variant[key]));
    if (!isSame) {
      const message = `The archived run solved another equation (${name}, with its own ${keys.join(', ')}), so a reference is computed instead.`;
      this.warnings.push({ code: 'other-equation', message });
    }
    return isSame;
  }

  private async solve(problem: Problem): Promise<Solved | null> {
    const { id, result } = await this.run(problem);
    return result && { id, problem, result };
  }

  /** Takes the method that claims the least error, and tightens it for as long as that helps. */
  private async mostConverged(solvers: readonly Entrant[]): Promise<Reference | null> {
    const solveAll = (onRequest: boolean): Promise<(Solved | null)[]> =>
      Promise.all(
        solvers
          .filter(({ method }) => Boolean(method.onRequest) === onRequest)
          .map(({ problem }) => this.solve(problem)),
      );
    // The methods that `auto` never takes cost more, and are tried only if the others leave doubts.
    const solved = await solveAll(false);
    if (
      !solved.some((each) =>
        each?.result.diagnostics.warnings.every(({ code }) => code !== 'not-converged'),
      )
    )
      solved.push(...(await solveAll(true)));
    const doubt = ({ result }: Solved): number[] => [
      noiseOf(result),
      result.diagnostics.errorEstimate ?? Number.MAX_VALUE,
    ];
    let [best] = solved
      .filter((each) => each !== null)
      .sort((a, b) => doubt(a)[0] - doubt(b)[0] || doubt(a)[1] - doubt(b)[1]);
    if (!best) return null;
    const knobs = knobsOf(
      (solvers.find(({ method }) => method.id === best.result.method) as Entrant).method,
    );
    let change: number | null = null;
    let growth = 1;
    for (let notch = 0; notch < MOST_NOTCHES; notch++) {
      // A hierarchy's cost may rise tenfold with each notch, so the last rise is expected again.
      if (growth * best.result.diagnostics.seconds > this.field.budget / 8) break;
      const tighter = turned(best, knobs, 'tighter');
      const next = tighter && (await this.solve(tighter));
      if (!next) break;
      change = maxDeviation(next.result, best.result) || change;
      growth = Math.max(1, next.result.diagnostics.seconds / best.result.diagnostics.seconds || 1);
      best = next;
      if (change !== null && change < SETTLED * roundingOf(best.result)) break;
    }
    const settings = knobs.flatMap(({ name }) => {
      const value = best.result.options[name];
      return typeof value === 'number' ? [`${name} ${brief(value, 3)}`] : [];
    });
    const method = [best.result.method, ...(settings.length > 0 ? [settings.join(', ')] : [])].join(
      ' at ',
    );
    const reference = referenceOf(best, 'converged', `${method}, the most converged`);
    return { ...reference, uncertainty: change ?? reference.uncertainty };
  }
}

function referenceOf(solved: Solved, kind: Reference['kind'], description: string): Reference {
  return { ...solved, kind, description, uncertainty: solved.result.diagnostics.errorEstimate };
}

/** The references of a study, as plain data and as sentences. The best comes first. */
export function describeReferences(
  measured: readonly { entrant: Entrant; yardstick: Yardstick }[],
): { findings: Record<string, unknown>; notes: string[] } {
  const all = new Set([
    ...measured.flatMap(({ entrant, yardstick }) =>
      entrant.equation.exact ? yardstick.own : (yardstick.exact ?? []),
    ),
    ...measured.map(({ yardstick }) => yardstick.own),
  ]);
  const references = [...all].map(({ id, kind, description, uncertainty, result }) => ({
    ...{ kind, description, uncertainty, run: id },
    method: result.method,
    equation: result.diagnostics.equation as Equation,
  }));
  const notes = references.map(({ description, uncertainty, equation }) => {
    const error = uncertainty === null ? '' : ` Its own error is about ${brief(uncertainty, 1)}.`;
    return `Reference${equation.exact ? '' : ` for the ${equation.name}`}: ${description}.${error}`;
  });
  if (references.length > 0 && !references[0].equation.exact)
    notes.push("No exact method can solve this problem, so the theory's own error is unknown.");
  return { findings: { reference: references[0] ?? null, references }, notes };
}

/** The archived run that the setting `reference` names. */
export async function recallReference(
  executor: Executor,
  id?: string,
): Promise<Solved | undefined> {
  try {
    return id === undefined ? undefined : await executor.recall(id);
  } catch (error) {
    throw error instanceof InputError ? error.at({ path: ['settings', 'reference'] }) : error;
  }
}

/** Warns if an archived reference belongs to other parameters, which may be meant, or a slip. */
export function otherParameters(problem: Problem, archived?: Solved): Warning[] {
  if (!archived || canonicalJson(archived.problem.parameters) === canonicalJson(problem.parameters))
    return [];
  const message = 'The reference run has other parameters, and their effect counts as error.';
  return [{ code: 'other-parameters', message }];
}
