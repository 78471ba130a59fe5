import canonicalize from 'canonicalize';
import * as z from 'zod';
import { InputError } from '../errors';
import type { Path } from '../errors';
import { LIMITS } from '../limits';
import { numeric, validate } from './schema';

const mapOfKeys = z.record(z.string(), z.unknown());

export const problemSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors; it has no effect on a run.'),
  title: z.coerce.string().max(500).optional().describe('A name for the run.'),
  model: z.string().describe('Which parameter schema applies.'),
  parameters: mapOfKeys.describe('The physics, and what to report.'),
  method: z.string().optional().describe('How to solve it; `auto` picks one and says why.'),
  options: mapOfKeys.nullish().describe("The method's numerical settings."),
  seed: numeric(z.int().nonnegative()).optional().describe('For stochastic methods; 1 by default.'),
});

/** A problem as plain data, with the content of any file that it names already in place. */
export interface Problem {
  readonly title?: string;
  readonly model: string;
  readonly parameters: Record<string, unknown>;
  readonly method?: string;
  readonly options?: Record<string, unknown>;
  readonly seed?: number;
}

/** Checks the outer form of a problem, and returns it with its keys in canonical order. */
export function toProblem(value: unknown): Problem {
  if (value === null || value === undefined || typeof value !== 'object' || Array.isArray(value)) {
    throw new InputError('This is not a problem.', {
      path: [],
      hint: 'A problem is a map with the keys "model" and "parameters". See `rholab examples`.',
    });
  }
  checkPlainData(value);
  const { $schema: _, options, ...problem } = validate(problemSchema, value, []);
  return JSON.parse(canonicalJson({ ...problem, ...(options && { options }) })) as Problem;
}

/** The one text of a value, by RFC 8785. */
export function canonicalJson(value: unknown): string {
  return canonicalize(value) as string;
}

/** PostgreSQL can store neither a null character nor half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

function checkPlainData(root: unknown): void {
  const path: (string | number)[] = [];
  let values = 0;
  const refuse = (message: string, hint: string, place: Path = path): never => {
    throw new InputError(message, { path: [...place], hint });
  };
  const visit = (value: unknown): void => {
    if (++values > LIMITS.values) {
      refuse(
        `The problem holds more than ${LIMITS.values} values.`,
        'Use expressions for sparse operators.',
      );
    }
    if (typeof value === 'number' && !Number.isFinite(value)) {
      refuse(`The number ${value} is not finite.`, 'Give a finite number.');
    } else if (typeof value === 'string' && UNSTORABLE.test(value)) {
      refuse('The text holds a character that cannot be stored.', 'Save the file as UTF-8.');
    } else if (typeof value === 'object' && value !== null) {
      if (path.length > LIMITS.nesting) {
        refuse(
          `Values are nested more than ${LIMITS.nesting} deep.`,
          'Look for an alias that holds itself.',
          path.slice(0, 4),
        );
      }
      const prototype: unknown = Object.getPrototypeOf(value);
      if (!Array.isArray(value) && prototype !== Object.prototype && prototype !== null) {
        refuse('This is not plain data.', 'Use numbers, text, arrays and plain objects.');
      }
      for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
        path.push(key);
        if (key === '__proto__') refuse('This name is reserved.', 'Choose another.');
        if (typeof key === 'string') visit(key);
        visit((value as Record<string | number, unknown>)[key]);
        path.pop();
      }
    } else if (['function', 'bigint', 'symbol'].includes(typeof value)) {
      refuse(
        `A ${typeof value} cannot be part of a problem.`,
        'Write a number, or an expression as text.',
      );
    }
  };
  visit(root);
}
