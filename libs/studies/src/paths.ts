// The dotted paths that a study varies: checking them, and naming them.
import { InputError, nearest, optionsOf, Planner, quote, withValue } from '@rholab/core';
import type { Path, Problem, Registry } from '@rholab/core';

const ROOTS = ['parameters', 'options', 'seed', 'method'];
/** Paths are suggested from this many keys of each map or list, which leaves out bulk data. */
const MOST_KEYS = 64;

export type Change = readonly [path: string, value: unknown];

export function withChanges(problem: Problem, changes: readonly Change[]): Problem {
  return changes.reduce((changed, [path, value]) => withValue(changed, path, value), problem);
}

/**
 * Refuses a path that does not exist, with the nearest valid one; `placeOf` says where each was given.
 * Returns any other refusal of the changed problem, since that may be due to these values alone.
 */
export function checkChanges(
  registry: Registry,
  problem: Problem,
  changes: readonly Change[],
  placeOf: (index: number) => Path,
): InputError | null {
  const refuse = (index: number, fallback?: string): never => {
    const [path] = changes[index];
    const near = nearestPath(path, validPaths(registry, problem));
    const hint = near ? `Did you mean "${near}"?` : fallback;
    throw new InputError(`The path ${quote(path)} does not exist.`, { path: placeOf(index), hint });
  };
  changes.forEach(([path, value], index) => {
    if (!ROOTS.includes(path.split('.')[0]) || /^(seed|method)\./.test(path))
      refuse(index, `A path starts with ${ROOTS.join(', ')}, as in parameters.constants.g.`);
    try {
      withValue(problem, path, value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refuse(index, error.details.hint);
    }
  });
  const refusal = refusalOf(registry, withChanges(problem, changes));
  const { path: place = [], inKey, hint } = refusal?.details ?? {};
  const culprit = changes.findIndex(([path]) => {
    const steps = path.split('.');
    return place.every((step, k) => steps[k] === '*' || steps[k] === String(step));
  });
  if (inKey && culprit >= 0) {
    const key = /^Did you mean "(.*)"/.exec(hint ?? '')?.[1];
    if (!key) refuse(culprit, hint);
    const [path] = changes[culprit];
    throw new InputError(`The path ${quote(path)} does not exist.`, {
      path: placeOf(culprit),
      hint: `Did you mean "${path.slice(0, path.lastIndexOf('.') + 1)}${key}"?`,
    });
  }
  return refusal;
}

/** Why a problem cannot be solved, or null if it can. */
export function refusalOf(registry: Registry, problem: Problem): InputError | null {
  try {
    new Planner(registry, problem).plan();
    return null;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A name for each path: its last key, with as many keys before it as make it unique and not `taken`. */
export function namesOf(paths: readonly string[], taken: readonly string[] = []): string[] {
  const nameOf = (path: string, keys: number): string => {
    const steps = path.split('.').filter((step) => step !== '*');
    // A list's index alone would be no name.
    const last = steps.findLastIndex((step) => !/^\d+$/.test(step));
    return steps.slice(Math.max(0, last + 1 - keys)).join('_');
  };
  return paths.map((path, index) => {
    for (let keys = 1; keys <= path.split('.').length; keys++) {
      const name = nameOf(path, keys);
      const shared = paths.some((other, k) => k !== index && nameOf(other, keys) === name);
      if (!shared && !taken.includes(name)) return name;
    }
    return `${nameOf(path, Infinity)}_${index + 1}`;
  });
}

function validPaths(registry: Registry, problem: Problem): string[] {
  const under = (node: unknown, path: string): string[] => {
    if (typeof node !== 'object' || node === null) return [path];
    const entries = Object.entries(node).slice(0, MOST_KEYS);
    return [path, ...entries.flatMap(([key, value]) => under(value, `${path}.${key}`))];
  };
  const methods = registry.find(({ model }) => model.id === problem.model)?.methods ?? [];
  const options = methods.flatMap((method) => Object.keys(optionsOf(method).shape));
  return [
    ...under(problem.parameters, 'parameters'),
    ...new Set(options.map((option) => `options.${option}`)),
    ...['seed', 'method'],
  ];
}

/** The valid path that ends in the given one, or else one whose keys are near those given. */
function nearestPath(path: string, valid: readonly string[]): string | undefined {
  const steps = path.split('.');
  const isNear = (candidate: string): boolean => {
    const tail = candidate.split('.').slice(-steps.length);
    return (
      tail.length === steps.length &&
      steps.every((step, k) => step === tail[k] || step === '*' || nearest(step, [tail[k]]))
    );
  };
  const key = steps[steps.length - 1];
  const near = valid.filter(isNear);
  return (
    valid.find((candidate) => candidate.endsWith(`.${path}`)) ??
    nearest(path, near) ??
    near[0] ??
    (/^\d+$/.test(key) ? undefined : valid.find((candidate) => candidate.endsWith(`.${key}`)))
  );
}
