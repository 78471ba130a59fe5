// A grid of runs, or a zipped list of them, gathered into one labelled array.
import { InputError, quote, suggest } from '@rholab/core';
import type { Coord, Problem, Result, Variable } from '@rholab/core';
import * as z from 'zod';
import { checkChanges, namesOf, refusalOf, withChanges } from '../paths';
import type { Lab, Run, StudyKind, Summary } from '../study';
import { gatherWarnings } from '../warnings';
import { arrheniusPanels } from './arrhenius';
import { axisSchema, coordOf, labelOf } from './axis';
import { checkDiagnostics, withDiagnostics } from './diagnostics';
import { Grid } from './grid';
import { figureOfSweep, tableOfSweep } from './present';
import { stack } from './stack';

/** Numbers in the gathered result. */
const MAX_VALUES = 20_000_000;
/** Runs that are asked for at once: enough to keep every core, and the archive, busy. */
const WINDOW = 256;
const FAILURES_SHOWN = 10;

const settings = z.strictObject({
  over: z.array(axisSchema).min(1).max(32).describe('The paths to vary, the slowest first.'),
  zip: z.boolean().default(false).describe('Varies the paths together, along one dim.'),
  diagnostics: z
    .array(z.string())
    .default([])
    .describe(
      "Numbers, or lists of them, to gather from each run's diagnostics, such as `applications`.",
    ),
  show: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('The variables for the table and the plot; all by default. The result holds all.'),
});
type Settings = z.output<typeof settings>;

export const sweep: StudyKind<Settings> = {
  id: 'sweep',
  settings,

  check(problem, settings, registry) {
    const grid = new Grid(settings);
    const refusal = checkChanges(registry, problem, grid.changesAt(0), (k) => [
      'settings',
      'over',
      k,
    ]);
    // A fault that the file and both ends of the sweep share is not one point's.
    const others = [problem, withChanges(problem, grid.changesAt(grid.size - 1))];
    if (refusal && others.every((other) => refusalOf(registry, other)?.message === refusal.message))
      throw refusal;
    return `a sweep of ${grid.size} points`;
  },

  async run(problem, settings, lab) {
    const grid = new Grid(settings);
    const runs = await runGrid(problem, grid, settings, lab);
    const [{ refusal }] = runs;
    if (refusal && runs.every((run) => run.refusal)) throw refusal;
    return summarise(grid, settings, runs);
  },
};

async function runGrid(problem: Problem, grid: Grid, settings: Settings, lab: Lab): Promise<Run[]> {
  const runs: Run[] = [];
  let [next, done] = [0, 0];
  const work = async (): Promise<void> => {
    while (next < grid.size) {
      const point = next++;
      const run = (runs[point] = await lab.executor.run(
        withChanges(problem, grid.changesAt(point)),
      ));
      lab.progress(++done / grid.size);
      if (!run.result) continue;
      checkValues(run.result, grid.size);
      // Methods count different things, so a sweep over them may find a name at some points only.
      if (!grid.axes.some(({ path }) => path === 'method'))
        checkDiagnostics(run.result, settings.diagnostics);
      checkShown(run.result, settings);
    }
  };
  await Promise.all(Array.from({ length: Math.min(WINDOW, grid.size) }, work));
  return runs;
}

function checkValues({ data }: Result, points: number): void {
  const each = Object.values(data).reduce((sum, { re, im }) => sum + re.length * (im ? 2 : 1), 0);
  if (each * points <= MAX_VALUES) return;
  throw new InputError(
    `The sweep would gather ${points} × ${each} numbers, and the limit is ${MAX_VALUES}.`,
    { path: ['settings', 'over'], hint: 'Use fewer points, or report less at each.' },
  );
}

function checkShown(result: Result, { show = [], diagnostics }: Settings): void {
  const known = [...Object.keys(withDiagnostics(result, diagnostics).data), ...diagnostics];
  const index = show.findIndex((name) => !known.includes(name));
  if (index < 0) return;
  throw new InputError(`The sweep has no variable ${quote(show[index])}.`, {
    path: ['settings', 'show', index],
    hint: suggest(show[index], new Set(known), 'variables'),
  });
}

function summarise(grid: Grid, settings: Settings, runs: readonly Run[]): Summary {
  const { axes, shape } = grid;
  const points = runs.map(({ result }) => result && withDiagnostics(result, settings.diagnostics));
  const sample = points.find(Boolean);
  const taken = Object.keys({ ...sample?.coords, ...sample?.data });
  const paths = axes.map(({ path, name }) => name ?? path);
  const names = namesOf(paths, taken);
  const dims = names.slice(0, shape.length);
  const stacked = stack(points, dims);
  const swept = dims.map((dim, k): [string, Coord] => [dim, coordOf(axes[k])]);
  const zipped = names.slice(dims.length);
  const companions = zipped.map((name, k): [string, Variable] => [
    name,
    { dims, re: coordOf(axes[k + 1]).values },
  ]);
  const dataset = {
    coords: { ...Object.fromEntries(swept), ...stacked.coords },
    data: { ...Object.fromEntries(companions), ...stacked.data },
  };
  const valuesAt = (point: number): [string, unknown][] =>
    grid.changesAt(point).map(([, value], k) => [names[k], value]);
  const describe = (point: number): string =>
    valuesAt(point)
      .map(([name, value]) => `${name} = ${labelOf(value)}`)
      .join(', ');
  const failures = runs.flatMap(({ id, error }, index) =>
    error === null ? [] : [{ index, at: Object.fromEntries(valuesAt(index)), error, run: id }],
  );
  const results = runs.map(({ result }) => result);
  const warnings = gatherWarnings(results, (point) => `At ${describe(point)}`);
  const whole = { ...dataset, data: stacked.data };
  const shown = (settings.show ?? Object.keys(stacked.data)).filter((name) => name in stacked.data);
  const tables = [tableOfSweep(whole, shown, dims, valuesAt)];
  if (failures.length > 0) {
    const message = `${failures.length} of ${runs.length} points failed, and are null.`;
    warnings.push({ code: 'failed-points', message });
    tables.push({
      title: `Failed points${failures.length > FAILURES_SHOWN ? ', the first few' : ''}`,
      columns: ['point', 'error'],
      rows: failures.slice(0, FAILURES_SHOWN).map(({ index, error }) => [describe(index), error]),
    });
  }
  const logDims = dims.filter((_, k) => axes[k].log);
  const temperature = dims.find((_, k) => axes[k].path === 'parameters.temperature');
  const arrhenius = temperature ? arrheniusPanels(whole, shown, temperature) : [];
  return {
    ...dataset,
    findings: {
      paths: Object.fromEntries(names.map((name, k) => [name, axes[k].path])),
      points: runs.map(({ id }) => id),
      failures,
    },
    tables,
    notes: [],
    warnings,
    figure: { panels: [...arrhenius, ...figureOfSweep(whole, shown, dims, logDims).panels] },
    ...(failures.length === runs.length && { failure: 'Every point of the sweep failed.' }),
  };
}
