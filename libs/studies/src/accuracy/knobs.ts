// The settings that control accuracy. A method declares only how to tighten each; loosening is inferred.
import { optionsOf, withValue } from '@rholab/core';
import type { Method, Problem, Result, Truncation } from '@rholab/core';

/** A problem with its result. */
export interface Solved {
  readonly id: string | null;
  readonly problem: Problem;
  readonly result: Result;
}

export interface Knob {
  readonly name: string;
  /** The path that `--set` would take. */
  readonly path: string;
  /** Each is undefined where there is no such value. */
  value(at: Solved): unknown;
  tighter(at: Solved): unknown;
  looser(at: Solved): unknown;
  /** The turned problem, with the options that must follow this one. */
  follow?(at: Solved, problem: Problem): Problem;
}

export type Direction = 'tighter' | 'looser';

/** The problem with each knob turned one notch, or null if none can be. */
export function turned(at: Solved, knobs: readonly Knob[], direction: Direction): Problem | null {
  const problem = knobs.reduce((changed, knob) => {
    const value = knob[direction](at);
    return value === undefined ? changed : withValue(changed, knob.path, value);
  }, at.problem);
  if (problem === at.problem) return null;
  return knobs.reduce((changed, knob) => knob.follow?.(at, changed) ?? changed, problem);
}

export function knobsOf(method: Method): Knob[] {
  return Object.entries(method.tighten).map(([name, tighten]) => {
    const isValid = (value: unknown): boolean =>
      (optionsOf(method).shape[name] as Method['options']).safeParse(value).success;
    const after = ({ result }: Solved, value = result.options[name]): unknown => {
      const next = tighten({ ...result.options, [name]: value }, result.diagnostics);
      return next !== undefined && isValid(next) ? next : undefined;
    };
    const value = (at: Solved): unknown => {
      const given = at.result.options[name] ?? at.result.diagnostics[name];
      const next = after(at);
      if (given === 'auto' && next === undefined) return undefined;
      // A default that the method works out for itself lies one notch before the next value.
      return given ?? (next === undefined ? next : before(next, after(at, next)));
    };
    return {
      name,
      path: `options.${name}`,
      value,
      tighter: (at) => after(at),
      follow: (at, problem) =>
        Object.entries(method.follow?.(name, value(at), problem.options ?? {}) ?? {}).reduce(
          (changed, [other, next]) => withValue(changed, `options.${other}`, next),
          problem,
        ),
      looser(at) {
        const next = after(at);
        const exact = next === undefined ? next : before(value(at), next, after(at, next));
        // Few digits, since the user may be told to type it.
        const looser = exact && !Number.isInteger(exact) ? Number(exact.toPrecision(3)) : exact;
        return looser !== undefined && looser !== value(at) && isValid(looser) ? looser : undefined;
      },
    };
  });
}

/** The term before the first of a geometric sequence, or of an arithmetic one of whole numbers. */
function before(first: unknown, second: unknown, third?: unknown): number | undefined {
  if (typeof first !== 'number' || typeof second !== 'number' || second === 0) return undefined;
  const isCount = Number.isInteger(first) && Number.isInteger(second) && second > first;
  if (isCount && third === 2 * second - first) return 2 * first - second;
  const value = (first * first) / second;
  return isCount ? Math.round(value) : Number(value.toPrecision(12));
}

/** The truncation of a part. Each notch adds a quarter, and at least two, since states may come in pairs. */
export function levelsKnob(
  part: string,
  truncationOf: (problem: Problem) => Truncation,
  problem: Problem,
): Knob {
  const value = (at: Solved): number => truncationOf(at.problem).levels;
  return {
    name: `levels(${part})`,
    path: `parameters.${truncationOf(problem).path}`,
    value,
    tighter: (at) => value(at) + Math.max(2, Math.round(value(at) / 4)),
    looser: (at) =>
      value(at) > 2 ? value(at) - Math.max(1, Math.floor(value(at) / 10)) : undefined,
  };
}
