import { InputError, quote } from '../errors';
import type { Path } from '../errors';
import { suggest } from '../suggest';

/**
 * A copy of `root` with the value at a dotted path replaced; `*` stands for every item. A new key may
 * be added where a schema will check it, but not to the maps in `closed`, whose keys are free names:
 * there a misspelt name would change nothing, silently.
 */
export function withValue<T>(
  root: T,
  dotted: string,
  value: unknown,
  closed: readonly string[] = ['constants'],
): T {
  const steps = dotted.split('.');
  const replace = (node: unknown, done: Path): unknown => {
    if (done.length === steps.length) return value;
    const step = steps[done.length];
    const refuse = (hint: string): never => {
      throw new InputError(`The path ${quote(dotted)} does not exist.`, { hint });
    };
    const parent = done.join('.');
    if (Array.isArray(node)) {
      if (step !== '*' && !(/^\d+$/.test(step) && Number(step) < node.length)) {
        refuse(`${parent} is a list of ${node.length}: give an index from 0, or *.`);
      }
      return node.map((item: unknown, k) =>
        step === '*' || k === Number(step) ? replace(item, [...done, k]) : item,
      );
    }
    if (node !== undefined && typeof node !== 'object') refuse(`${parent} is a single value.`);
    const map = (node ?? {}) as Record<string, unknown>;
    const keys = step === '*' ? Object.keys(map) : [step];
    const isLast = done.length === steps.length - 1;
    const mayAdd = isLast
      ? !closed.includes(String(done.at(-1)))
      : parent === '' && step === 'options';
    if (keys.length === 0 || (step !== '*' && !Object.hasOwn(map, step) && !mayAdd)) {
      const prefix = parent && `${parent}.`;
      const rest = steps
        .slice(done.length + 1)
        .map((key) => `.${key}`)
        .join('');
      const hint = suggest(step, Object.keys(map), `keys of ${parent || 'the problem'}`);
      refuse(
        hint.replace(
          /^Did you mean "(.*)"/,
          (_, key: string) => `Did you mean "${prefix}${key}${rest}"`,
        ),
      );
    }
    const entries = keys.map((key) => [
      key,
      replace(Object.hasOwn(map, key) ? map[key] : undefined, [...done, key]),
    ]);
    return { ...map, ...Object.fromEntries(entries) };
  };
  return replace(root, []) as T;
}
