// Sets a paper's numbers beside a study's own.
import { numeric, shapeOf } from '@rholab/core';
import type { Variable, Warning } from '@rholab/core';
import * as z from 'zod';
import { coordAt, unravel } from './labelled';
import type { Cell, Summary, Table } from './study';

export const publishedSchema = z.strictObject({
  source: z.string().describe('The paper, and its table or figure.'),
  values: z
    .record(z.string(), z.array(numeric(z.number()).nullable()))
    .default({})
    .describe(
      "For a variable of the summary, the paper's values, row-major; null where it has none.",
    ),
  notes: z.array(z.string()).default([]).describe('What a reader should know of the comparison.'),
  notReproduced: z
    .array(z.string())
    .default([])
    .describe('What is left out, or comes out otherwise.'),
});
export type Published = z.output<typeof publishedSchema>;

/** The summary with a variable `NAME_published` and a table for each published variable. */
export function withPublished(summary: Summary, published: Published): Summary {
  const data: Record<string, Variable> = { ...summary.data };
  const tables: Table[] = [];
  const warnings: Warning[] = [];
  for (const [name, values] of Object.entries(published.values)) {
    const ours = Object.hasOwn(summary.data, name) ? summary.data[name] : undefined;
    if (ours?.re.length !== values.length) {
      warnings.push({
        code: 'published-mismatch',
        message: `The ${values.length} published values of ${name} are not shown, since the study gave ${ours?.re.length ?? 'none'}.`,
      });
      continue;
    }
    const { dims, unit } = ours;
    data[`${name}_published`] = { dims, unit, re: Float64Array.from(values, (v) => v ?? NaN) };
    const shape = shapeOf(summary, ours);
    const rows = values.map((value, k): Cell[] => [
      ...unravel(k, shape).flatMap((index, d) =>
        shape[d] > 1 ? [coordAt(summary.coords[dims[d]], index)] : [],
      ),
      ...[value, ours.re[k], value ? ours.re[k] / value : null],
    ]);
    const columns = [...dims.filter((_, d) => shape[d] > 1), 'published', 'ours', 'ratio'];
    tables.push({ title: `${name}, beside the published values`, columns, rows, digits: 4 });
  }
  return {
    ...summary,
    data,
    findings: { ...summary.findings, published },
    tables: [...summary.tables, ...tables],
    notes: [
      ...summary.notes,
      `Source: ${published.source}`,
      ...published.notes,
      ...published.notReproduced.map((item) => `Not reproduced: ${item}`),
    ],
    warnings: [...summary.warnings, ...warnings],
  };
}
