// The pieces that parameter and option schemas are made of, and the wording of their errors.
import * as z from 'zod';
import { InputError, quote } from '../errors';
import type { Path } from '../errors';
import { suggest } from '../suggest';

const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** A number schema that also takes a number typed as a string. */
export function numeric<T extends z.ZodType>(schema: T): z.ZodType<z.output<T>> {
  return z.preprocess((v) => (typeof v === 'string' && DECIMAL.test(v) ? Number(v) : v), schema);
}

export const positiveNumber = numeric(z.number().positive());
export const positiveInteger = numeric(z.int().positive());

/** A number, or an expression for one. */
export const expression = z.union([z.number(), z.string()], { error: 'a number or an expression' });
export type Expression = z.infer<typeof expression>;

export const complexValue = z.union([z.number(), z.string(), z.tuple([expression, expression])], {
  error: 'a number, an expression or [re, im]',
});
export type ComplexValue = z.infer<typeof complexValue>;

export const grid = z.union(
  [
    z.strictObject({
      from: expression.optional().describe('The first point; 0 if left out.'),
      to: expression.describe('The last point.'),
      points: expression.describe('The number of points, both ends included.'),
    }),
    z.array(expression).min(1),
  ],
  { error: '{from, to, points} or a list of numbers' },
);
export type Grid = z.infer<typeof grid>;

export const IDENTIFIER = /^[\p{L}_][\p{L}\p{N}_]*$/u;
export const identifier = z.string().regex(IDENTIFIER, {
  error:
    'This cannot be a name.\nA name starts with a letter, and holds only letters, digits and _.',
});

/**
 * Checks a value against a schema, and throws the most telling fault. A message in a schema is
 * "cause\nhint"; that of a union is what it expects, such as "a number or a list".
 */
export function validate<T>(schema: z.ZodType<T>, value: unknown, path: Path): T {
  // A schema is used only a few times, which does not repay compiling it.
  const result = schema.safeParse(value, { error: wordIssue, reportInput: true, jitless: true });
  if (result.success) return result.data;
  const issue = mostTelling(result.error.issues);
  const place = [...path, ...(issue.path as (string | number)[])];
  refuseFile(value, issue, path);
  const isChoice = issue.code === 'invalid_union' && !issue.message.includes('\n');
  let [message, hint] = issue.message.split('\n') as [string, string?];
  if (issue.input === undefined) {
    [message, hint] = [
      `The key "${place.at(-1)}" is missing.`,
      isChoice ? `Add it, as ${message}.` : 'Add it.',
    ];
  } else if (isChoice) {
    [message, hint] = [`Found ${describeValue(issue.input)}.`, `Write ${message}.`];
  }
  const inKey = issue.code === 'unrecognized_keys' || issue.code === 'invalid_key';
  if (issue.code === 'unrecognized_keys') place.push(issue.keys[0]);
  if (issue.code === 'invalid_key') [message, hint] = issue.issues[0].message.split('\n');
  throw new InputError(message, { path: place, hint, inKey });
}

type Issue = z.core.$ZodIssue;

/** Explains a fault that comes from a { file } whose content was not put in its place. */
function refuseFile(root: unknown, issue: Issue, path: Path): void {
  if (issue.code === 'unrecognized_keys' && !issue.keys.includes('file')) return;
  const steps = (
    issue.input === undefined || 'discriminator' in issue ? issue.path.slice(0, -1) : issue.path
  ) as Path;
  const value = steps.reduce(
    (at, step) => (at as Record<string, unknown> | undefined)?.[step],
    root,
  );
  if (typeof (value as { file?: unknown } | null | undefined)?.file !== 'string') return;
  throw new InputError('This names a file, but the solver and the API never open one.', {
    path: [...path, ...steps],
    hint: 'Put the numbers themselves here. The rholab command and loadProblem() do that for a matrix, a list or a table.',
  });
}

/** An unknown key explains a missing one, and of a union only the branch of the right kind counts. */
function mostTelling(issues: readonly Issue[]): Issue {
  const candidates = issues.map((issue) => {
    if (issue.code !== 'invalid_union') return issue;
    const distance = (branch: Issue[]): number =>
      branch.reduce(
        (sum, inner) => sum + (inner.code === 'unrecognized_keys' ? inner.keys.length : 1),
        0,
      );
    const [closest] = issue.errors
      .filter((branch) => !branch.some(isWrongKind))
      .sort((a, b) => distance(a) - distance(b));
    if (!closest) return issue;
    const inner = mostTelling(closest);
    return { ...inner, path: [...issue.path, ...inner.path] };
  });
  return candidates.find(({ code }) => code === 'unrecognized_keys') ?? candidates[0];
}

function isWrongKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union')
    return issue.errors.every((branch) => branch.some(isWrongKind));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

const KINDS: Record<string, string> = {
  array: 'a list',
  tuple: 'a list',
  object: 'a map of keys',
  record: 'a map of names',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};

const COUNTED: Record<string, string> = { array: ' items', string: ' characters' };

function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  const choose = (found: unknown, values: readonly unknown[]): string =>
    `${describeValue(found)} is not a choice here.\n${suggest(String(found), values.map(String), 'choices')}`;
  switch (issue.code) {
    case 'unrecognized_keys': {
      const [key] = issue.keys;
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      const hint = suggest(key, known, 'keys');
      return `Unknown key ${quote(key.replaceAll('\n', ' '))}.\n${hint}`;
    }
    case 'invalid_type':
      return `Found ${describeValue(issue.input)}.\nWrite ${KINDS[issue.expected] ?? issue.expected}.`;
    case 'invalid_value':
      return choose(issue.input, issue.values);
    case 'invalid_union': {
      const { discriminator, options } = issue as { discriminator?: string; options?: unknown[] };
      if (!discriminator) return 'a value of another kind';
      return choose((issue.input as Record<string, unknown>)[discriminator], options ?? []);
    }
    case 'too_small':
    case 'too_big': {
      const small = issue.code === 'too_small';
      const bound = small ? issue.minimum : issue.maximum;
      const words = small ? ['more than', 'at least'] : ['less than', 'at most'];
      const unit = COUNTED[issue.origin] ?? '';
      return `Found ${describeValue(issue.input)}.\nGive ${words[Number(!!issue.inclusive)]} ${bound}${unit}.`;
    }
    default:
      return undefined;
  }
}

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object') return 'a map';
  return typeof value === 'string' ? quote(value.replaceAll('\n', ' ')) : JSON.stringify(value);
}
