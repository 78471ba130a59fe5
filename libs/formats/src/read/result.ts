// A result in JSON, read as the table that its CSV export is.
import { InputError, mapArrays, quote, shapeOf, Source, validate } from '@rholab/core';
import * as z from 'zod';
import { toCsv } from '../write/csv';
import { readTable } from './table';
import type { Table } from './table';

const numbers = z.array(z.number().nullable());
const unit = z.string().optional();
const resultSchema = z.object({
  coords: z.record(z.string(), z.object({ values: z.array(z.number()), unit })).default({}),
  data: z.record(
    z.string(),
    z.object({
      ...{ dims: z.array(z.string()), unit },
      ...{ re: numbers, im: numbers.optional(), stderr: numbers.optional() },
    }),
  ),
});

export const isResult = (text: string): boolean => /^\s*\{\s*"/.test(text.slice(0, 200));

export function readResult(text: string): Table {
  const source = new Source(text);
  return source.guard(() => {
    const result = validate(resultSchema, source.read(), []);
    for (const [name, variable] of Object.entries(result.data)) {
      const refuse = (message: string, hint: string): never => {
        throw new InputError(message, { path: ['data', name], hint });
      };
      const lacking = variable.dims.find((dim) => !Object.hasOwn(result.coords, dim));
      if (lacking !== undefined) refuse(`The dim ${quote(lacking)} has no coord.`, 'Add it.');
      const size = shapeOf(result, variable).reduce((a, b) => a * b, 1);
      const { re, im = re, stderr = re } = variable;
      if ([re, im, stderr].some(({ length }) => length !== size))
        refuse(`Its dims call for ${size} values.`, 'List them flat and row-major.');
    }
    const dataset = mapArrays<(number | null)[], Float64Array>(result, (values) =>
      Float64Array.from(values, (value) => value ?? NaN),
    );
    return readTable(new TextDecoder().decode(toCsv({ id: null, title: null, ...dataset })));
  });
}
