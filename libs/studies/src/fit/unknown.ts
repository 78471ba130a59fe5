// One varied path: PATH, PATH=START or PATH=LOW:HIGH, each with an optional :log.
import { InputError, numeric, quote } from '@rholab/core';
import type { Path, Problem, Registry } from '@rholab/core';
import * as z from 'zod';
import { checkChanges, refusalOf, withChanges } from '../paths';

const FORMS = 'Write PATH, PATH=START or PATH=LOW:HIGH. Add :log for a logarithmic scale.';
const number = numeric(z.number());

const describedSchema = z.strictObject({
  path: z.string(),
  start: number.optional().describe("The problem's own value by default."),
  lower: number.optional(),
  upper: number.optional(),
  log: z.boolean().optional().describe('Searches over its logarithm, which keeps it positive.'),
  name: z.string().min(1).optional().describe("The path's last key by default."),
});
type Described = z.output<typeof describedSchema>;

export const unknownSchema = z.union([z.string(), describedSchema], {
  error: 'a path, or {path, start, lower, upper, log}',
});

export type Unknown = Described & { start: number; lower: number; upper: number };

/** Refuses a path that does not exist, that has no start, or that cannot be varied smoothly. */
export function readUnknowns(
  sources: readonly z.output<typeof unknownSchema>[],
  problem: Problem,
  registry: Registry,
): Unknown[] {
  const placeOf = (k: number): Path => ['settings', 'vary', k];
  const refuse = (k: number, message: string, hint?: string): never => {
    throw new InputError(message, { path: placeOf(k), hint });
  };
  const described = sources.map((source, k) =>
    typeof source === 'string'
      ? (parse(source) ?? refuse(k, `${quote(source)} cannot be read.`, FORMS))
      : source,
  );
  const starts = described.map(
    ({ path, start }) => start ?? number.safeParse(valueAt(problem, path)).data,
  );
  const changes = described.map(({ path }, k) => [path, starts[k] ?? 1] as const);
  const refusal = checkChanges(registry, problem, changes, placeOf);
  const unknowns = described.map((unknown, k): Unknown => {
    const { path, log, lower = log ? 0 : -Infinity, upper = Infinity } = unknown;
    const name = quote(path);
    if (!path.startsWith('parameters.'))
      refuse(k, `${name} is not a parameter.`, 'Only the physics can be fitted.');
    if (described.findIndex((other) => other.path === path) < k)
      refuse(k, `${name} is varied twice.`, 'Remove one.');
    const start =
      starts[k] ?? refuse(k, `${name} is not a plain number.`, `Give a start, as in ${path}=1.`);
    if (!(lower < upper)) refuse(k, `The bounds of ${name} leave no room.`, FORMS);
    if (start < lower || start > upper)
      refuse(
        k,
        `${name} starts at ${start}, outside its bounds.`,
        `Start it within them: --set ${path}=…`,
      );
    if (log && !(start > 0 && lower >= 0))
      refuse(k, `${name} must be positive on a logarithmic scale.`, 'Change its start or bounds.');
    return { ...unknown, start, lower, upper };
  });
  if (refusal) throw refusal;
  unknowns.forEach(({ path, start }, k) => {
    const [below, above] = [-1e-6, 1e-6].map((share) =>
      refusalOf(registry, withChanges(problem, [...changes, [path, start + share * (start || 1)]])),
    );
    if (below && above) refuse(k, `${quote(path)} cannot be varied smoothly. ${above.message}`);
  });
  return unknowns;
}

function parse(source: string): Described | undefined {
  const [, path, values, log] = /^([^=:\s]+)(?:=(.*?))?(:log)?$/s.exec(source.trim()) ?? [];
  const texts = values?.split(':') ?? [];
  const numbers = texts.map((text) => number.safeParse(text).data);
  if (!path || texts.length > 2 || texts.some((text, k) => text && numbers[k] === undefined))
    return undefined;
  const [first, upper] = numbers;
  return { path, log: !!log, ...(texts.length === 2 ? { lower: first, upper } : { start: first }) };
}

/** With `*`, the value of the first item. */
function valueAt(problem: Problem, path: string): unknown {
  return path.split('.').reduce((node: unknown, step) => {
    if (typeof node !== 'object' || node === null) return undefined;
    return Object.entries(node).find(([key]) => step === '*' || key === step)?.[1] as unknown;
  }, problem);
}
