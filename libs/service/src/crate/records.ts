// The form of the result files in a crate. A crate may come from anyone, so all of it is checked.
import { isStorable } from '@rholab/archive';
import * as z from 'zod';

const text = z.string().refine(isStorable, 'The text holds a character that cannot be stored.');
const id = z.string().regex(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/, 'This is not an id.');
const date = z.iso.datetime().transform((value) => new Date(value));
const anything = z.record(z.string(), z.unknown());
const warnings = z.array(z.object({ code: text, message: text }));
const NOT_FINITE: unknown[] = [null, 'Infinity', '-Infinity'];
const numbers = z
  .custom<(number | string | null)[]>(
    (list) =>
      Array.isArray(list) &&
      list.every((item) => typeof item === 'number' || NOT_FINITE.includes(item)),
    'This is not a list of numbers.',
  )
  .transform((list) => Float64Array.from(list, (value) => Number(value ?? NaN)));
const unit = text.optional();

export const datasetSchema = z
  .object({
    coords: z.record(text, z.object({ values: numbers, unit, labels: z.array(text).optional() })),
    data: z.record(
      text,
      z.object({
        dims: z.array(text),
        re: numbers,
        im: numbers.optional(),
        stderr: numbers.optional(),
        unit,
      }),
    ),
  })
  .refine(
    ({ coords, data }) =>
      Object.values(data).every(({ dims, re, im, stderr }) => {
        const size = dims.reduce((product, dim) => product * coords[dim]?.values?.length, 1);
        return [re, im ?? re, stderr ?? re].every(({ length }) => length === size);
      }),
    'A variable does not have the size of its dims.',
  );

const shared = z.object({
  id,
  source: text.nullable(),
  overrides: z.array(text),
  owner: text.nullish(),
  tags: z.array(text).max(100),
  note: text.nullable(),
  error: text.nullable(),
  createdAt: date,
  finishedAt: date,
  digest: text.optional(),
  provenance: z.looseObject({
    ...{ version: text, commit: text.nullable(), backend: text, precision: text, device: text },
    ...{ threads: z.int32(), runtime: text, platform: text, user: text, host: text },
  }),
});

export const runSchema = shared.extend({
  parentId: id.nullable(),
  fork: z.boolean().optional(),
  forStudy: z.boolean().optional(),
  backend: z.enum(['cpu', 'auto', 'gpu']).optional(),
  timeLimit: z.number().nullish(),
  startedAt: date,
  method: text,
  options: anything,
  seed: z.int(),
  comparison: z
    .object({
      verdict: z.enum(['identical', 'within-tolerance', 'different']),
      maxDifference: z.number().nullable(),
    })
    .nullable(),
});

export const resultSchema = z.object({
  methodVersion: z.int32(),
  diagnostics: z.looseObject({
    seconds: z.number(),
    errorEstimate: z.number().nullable(),
    warnings,
  }),
});

export const studySchema = shared.extend({
  title: text.nullable(),
  status: z.enum(['SUCCEEDED', 'FAILED']),
  runIds: z.array(id),
});

export const definitionSchema = z.looseObject({ kind: text });

export const reportSchema = z.looseObject({
  findings: anything,
  tables: z.array(
    z.looseObject({
      title: text.optional(),
      columns: z.array(text),
      rows: z.array(z.array(z.union([text, z.number(), z.null()]))),
    }),
  ),
  notes: z.array(text),
  warnings,
  counts: z.object({ solved: z.int32(), reused: z.int32(), failed: z.int32() }),
  seconds: z.number(),
});
