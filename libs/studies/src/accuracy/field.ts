// The methods that take part in a comparison or a benchmark, each with its problem and its equation.
import { AUTO, canonicalJson, findMethod, InputError, Planner } from '@rholab/core';
import type { Equation, Method, Path, Problem, Registry } from '@rholab/core';
import * as z from 'zod';
import { brief } from '../labelled';

export const entryShape = {
  method: z.string(),
  label: z.string().min(1).optional().describe('Tells two entries of one method apart.'),
  options: z.record(z.string(), z.json()).optional().describe("Added to the problem's options."),
};
export type Entry = z.output<z.ZodObject<typeof entryShape>>;

export const referenceSetting = z
  .string()
  .optional()
  .describe('The id of an archived run to measure against.');

export interface Entrant<E extends Entry = Entry> {
  readonly entry: E;
  readonly label: string;
  readonly method: Method;
  readonly problem: Problem;
  readonly equation: Equation;
  /** The options that choose its equation. */
  readonly variant: Record<string, unknown>;
  /** Equal for two entrants exactly if they solve one equation. */
  readonly theory: string;
  readonly forecast: number;
}

export const EXACT = 'exact';

export interface LeftOut {
  readonly method: string;
  readonly reason: string;
}

export class Field {
  readonly planner: Planner;

  /** A method whose forecast is above `budget` seconds takes part only if it is named. */
  constructor(
    registry: Registry,
    readonly problem: Problem,
    readonly budget: number,
  ) {
    this.planner = new Planner(registry, problem);
    this.planner.checkOptions();
    if ((problem.method ?? AUTO) !== AUTO) findMethod(this.planner.entry, String(problem.method));
  }

  /** The entrants that `entries` name, or else every method that suits. Refuses an empty field. */
  choose<E extends Entry>(
    entries?: readonly (string | E)[],
  ): { entrants: Entrant<E>[]; leftOut: LeftOut[] } {
    const entrants: Entrant<E>[] = [];
    const leftOut: LeftOut[] = [];
    (entries ?? this.planner.entry.methods.map(({ id }) => id)).forEach((given, k) => {
      const entry = typeof given === 'string' ? ({ method: given } as E) : given;
      const place = ['settings', 'methods', k];
      const label = entry.label ?? entry.method;
      if (entrants.some((other) => other.label === label))
        throw new InputError(`${label} is named twice.`, {
          path: place,
          hint: 'Remove one, or label them.',
        });
      const entrant = entries ? this.enterNamed(entry, place) : this.affordable(this.enter(entry));
      if (typeof entrant === 'string') leftOut.push({ method: label, reason: entrant });
      else entrants.push(entrant);
    });
    if (entrants.length > 0) return { entrants, leftOut };
    const reasons = leftOut.map(({ method, reason }) => `\n  ${method}: ${reason}`).join('');
    throw new InputError(`No method can take part.${reasons}`, {
      path: entries ? ['settings', 'methods'] : ['parameters'],
    });
  }

  /** Every affordable method that solves one equation. */
  solversOf({ theory, variant }: Pick<Entrant, 'theory' | 'variant'>): Entrant[] {
    return this.planner.entry.methods.flatMap((method) => {
      const options = Object.entries(variant).filter(([key]) => key in method.options.shape);
      const entry = { method: method.id, options: Object.fromEntries(options) as Entry['options'] };
      const entrant = this.affordable(this.enter(entry));
      return typeof entrant === 'object' && entrant.theory === theory ? [entrant] : [];
    });
  }

  /** A method gets those of the problem's options that it knows. Returns why, if it does not suit. */
  enter<E extends Entry>(entry: E): Entrant<E> | string {
    const { planner, problem } = this;
    const method = findMethod(planner.entry, entry.method);
    const options = { ...planner.optionsFor(method), ...entry.options };
    const forecast = planner.forecast(method, options);
    if (typeof forecast === 'string') return forecast;
    const equation = method.equation(planner.system, forecast.options);
    const keys = equation.exact ? [] : (planner.entry.model.equationOptions ?? []);
    const variant = Object.fromEntries(
      Object.entries(forecast.options).filter(
        ([key, value]) => keys.includes(key) && value !== undefined,
      ),
    );
    return {
      ...{ entry, method, equation, variant },
      label: entry.label ?? method.id,
      problem: { ...problem, method: method.id, options },
      theory: equation.exact ? EXACT : canonicalJson([equation.name, variant]),
      forecast: forecast.seconds,
    };
  }

  private enterNamed<E extends Entry>(entry: E, place: Path): Entrant<E> | string {
    try {
      return this.enter(entry);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [root, key] = error.details.path ?? [];
      const isOwn = root === 'method' || (root === 'options' && key in (entry.options ?? {}));
      const path = [...place, ...(error.details.path ?? [])];
      throw isOwn ? new InputError(error.message, { ...error.details, path }) : error;
    }
  }

  private affordable<E extends Entry>(entrant: Entrant<E> | string): Entrant<E> | string {
    if (typeof entrant === 'string' || entrant.forecast <= this.budget) return entrant;
    return `it would take about ${brief(entrant.forecast)} s, and the budget is ${this.budget} s.`;
  }
}
