// A table of measurements as plain data, so that it is archived with the study that uses it.
import { InputError } from '@rholab/core';
import type { Table } from '@rholab/formats/read';
import * as z from 'zod';

/** Cells in a table of measurements. */
const MAX_CELLS = 2_000_000;

const numbers = z.array(z.number().nullable());
const columnSchema = z.strictObject({
  name: z.string().optional().describe('A coord or a variable of the result.'),
  unit: z.string().optional(),
  values: numbers.describe('Null where there is none.'),
  im: numbers.optional().describe('The imaginary parts.'),
  fault: z.string().optional().describe('Why the column cannot be used.'),
  conditions: z
    .record(z.string().regex(/^\w+$/), z.number())
    .optional()
    .describe('Parameters that the instrument recorded.'),
});
export type Column = z.output<typeof columnSchema>;

/** The settings of every study that takes a table. */
export const tableSettings = {
  data: z
    .array(columnSchema, { error: 'This is not a table.\nName a file, or list {name, values}.' })
    .min(1)
    .refine((all) => all.every(({ values, im }) => (im ?? values).length === values.length), {
      error: 'A column has more or fewer imaginary parts than values.\nGive one for each.',
    })
    .refine((all) => all.every(({ values }) => values.length === all[0].values.length), {
      error: 'The columns differ in length.\nWrite null where there is no value.',
    })
    .describe('The columns of the table.'),
  columns: z
    .array(z.string())
    .optional()
    .describe('Headings to use for the columns, in order; - leaves one out.'),
};

export interface TableSettings {
  readonly data: readonly Column[];
  readonly columns?: readonly string[];
}

export function columnsOf({ columns, rows }: Table): Column[] {
  if (rows * columns.length > MAX_CELLS) {
    throw new InputError(
      `The table has ${rows * columns.length} cells, and the limit is ${MAX_CELLS}.`,
      { hint: 'Average neighbouring rows, or remove columns.' },
    );
  }
  const plain = (values: Float64Array): (number | null)[] =>
    Array.from(values, (value) => (Number.isFinite(value) ? value : null));
  return columns.map(({ heading, re, im, fault, conditions }) => ({
    ...(conditions && { conditions }),
    ...(heading?.text && { name: heading.name, unit: heading.unit }),
    values: plain(re),
    im: im && plain(im),
    fault: fault && `Line ${fault.details.location?.line}: ${fault.message}`,
  }));
}
