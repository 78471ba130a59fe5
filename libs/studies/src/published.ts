// Sets a paper's numbers beside a study's own.
import { numeric, quote, shapeOf } from '@rholab/core';
import type { Dataset, Variable, Warning } from '@rholab/core';
import { figureOf } from '@rholab/plot';
import type { Panel, Series } from '@rholab/plot';
import * as z from 'zod';
import { brief, coordAt, unravel, withUnit } from './labelled';
import type { Cell, Summary, Table } from './study';

/** More lines than this are not drawn beside their published points. */
const MOST_LINES = 7;

const list = z.array(numeric(z.number()).nullable());

export const publishedSchema = z.strictObject({
  source: z.string().describe('The paper, and its table or figure.'),
  values: z
    .record(
      z.string(),
      z.union([list, z.record(z.string(), list)], { error: 'a list, or a list for each label' }),
    )
    .default({})
    .describe(
      "For a variable of the summary, the paper's values, row-major; null where it has none. Or the first few values for some labels of its first dim.",
    ),
  notes: z.array(z.string()).default([]).describe('What a reader should know of the comparison.'),
  notReproduced: z
    .array(z.string())
    .default([])
    .describe('What is left out, or comes out otherwise.'),
});
export type Published = z.output<typeof publishedSchema>;

/** Published values by their flat index in our variable. */
type Placed = Map<number, number | null>;

/** The summary with a variable `NAME_published`, a table and a plot for each published variable. */
export function withPublished(summary: Summary, published: Published): Summary {
  const data: Record<string, Variable> = { ...summary.data };
  const tables: Table[] = [];
  const panels: Panel[] = [];
  const warnings: Warning[] = [];
  for (const [name, values] of Object.entries(published.values)) {
    const placed = Object.hasOwn(summary.data, name)
      ? place(summary, summary.data[name], values)
      : 'the study has no such variable';
    if (typeof placed === 'string') {
      const message = `The published values of ${name} are not shown, since ${placed}.`;
      warnings.push({ code: 'published-mismatch', message });
      continue;
    }
    const { dims, unit, re } = summary.data[name];
    const theirs = re.map((_, k) => placed.get(k) ?? NaN);
    data[`${name}_published`] = { dims, unit, re: theirs };
    tables.push(tableOf(summary, name, placed));
    panels.push(...panelOf(summary, name, theirs));
  }
  const figure = summary.figure ?? figureOf(summary);
  // The plot with the published points takes the place of the same one without them.
  const others = figure.panels.filter(
    (own) => !panels.some(({ xLabel, yLabel }) => own.xLabel === xLabel && own.yLabel === yLabel),
  );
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
    figure: {
      ...figure,
      panels: [
        ...panels.map((panel) => {
          const own = figure.panels.find(({ xLabel }) => xLabel === panel.xLabel);
          return { ...panel, xScale: own?.xScale };
        }),
        ...others,
      ],
    },
  };
}

/** Returns why, if the values do not fit the variable. */
function place(
  { coords }: Dataset,
  ours: Variable,
  values: Published['values'][string],
): Placed | string {
  if (Array.isArray(values)) {
    if (values.length === ours.re.length) return new Map(values.entries());
    return `there are ${values.length}, and the study gave ${ours.re.length}`;
  }
  const labels = coords[ours.dims[0]]?.labels ?? [];
  const length = ours.re.length / labels.length;
  const placed: Placed = new Map();
  for (const [label, row] of Object.entries(values)) {
    const index = labels.indexOf(label);
    if (index < 0) return `the study has no ${quote(label)}`;
    if (row.length > length)
      return `${quote(label)} has ${row.length}, and the study gave ${length}`;
    row.forEach((value, k) => placed.set(index * length + k, value));
  }
  return placed;
}

function tableOf(summary: Dataset, name: string, placed: Placed): Table {
  const { dims, re, stderr } = summary.data[name];
  const shape = shapeOf(summary, summary.data[name]);
  const rows = [...placed].map(([k, value]): Cell[] => [
    ...unravel(k, shape).flatMap((index, d) =>
      shape[d] > 1 ? [coordAt(summary.coords[dims[d]], index)] : [],
    ),
    ...[value, re[k], ...(stderr ? [stderr[k]] : []), value ? re[k] / value : null],
  ]);
  const columns = [
    ...dims.filter((_, d) => shape[d] > 1),
    ...['published', 'ours', ...(stderr ? ['standard error'] : []), 'ratio'],
  ];
  return { title: `${name}, beside the published values`, columns, rows, digits: 4 };
}

/** Our lines along the last dim that varies, with the published points. None if there is no curve. */
function panelOf(summary: Dataset, name: string, theirs: Float64Array): Panel[] {
  const { dims, re, stderr, unit } = summary.data[name];
  const shape = shapeOf(summary, summary.data[name]);
  const along = shape.findLastIndex((length) => length > 1);
  if (along < 0) return [];
  const { values: x, labels, unit: xUnit } = summary.coords[dims[along]];
  const lines = re.length / x.length;
  if (labels || lines > MOST_LINES || theirs.filter(Number.isFinite).length < 2 * lines) return [];
  const series = Array.from({ length: lines }, (_, colour): Series[] => {
    const row = (values: Float64Array): Float64Array =>
      values.subarray(colour * x.length, (colour + 1) * x.length);
    const at = unravel(colour * x.length, shape).flatMap((index, d) => {
      if (d === along || shape[d] === 1) return [];
      const value = coordAt(summary.coords[dims[d]], index);
      return typeof value === 'string' ? value : `${dims[d]} = ${brief(value, 4)}`;
    });
    return [
      { label: at.join(', ') || 'ours', x, y: row(re), error: stderr && row(stderr), colour },
      { label: [...at, 'published'].join(', '), x, y: row(theirs), style: 'points', colour },
    ];
  });
  return [
    { xLabel: withUnit(dims[along], xUnit), yLabel: withUnit(name, unit), series: series.flat() },
  ];
}
