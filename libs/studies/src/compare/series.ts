// A comparison at each point of a grid: error against a parameter, or against an option.
import { canonicalJson, InputError } from '@rholab/core';
import type { Problem, Registry, Variable, Warning } from '@rholab/core';
import type { Panel, Series } from '@rholab/plot';
import type * as z from 'zod';
import { Field } from '../accuracy/field';
import type { Entrant, Entry, LeftOut } from '../accuracy/field';
import { otherParameters, recallReference, References } from '../accuracy/reference';
import { brief, labelledCoord, variableOf } from '../labelled';
import { checkChanges, namesOf, withChanges } from '../paths';
import type { Cell, Lab, Summary } from '../study';
import { coordOf, labelOf } from '../sweep/axis';
import type { axisSchema } from '../sweep/axis';
import { Grid } from '../sweep/grid';
import { gatherWarnings } from '../warnings';
import { doubtsOf, rowOf } from './rows';
import type { Row } from './rows';

/** Every run of every point is held until the end. */
const MOST_POINTS = 1000;

interface Settings {
  readonly methods?: (string | Entry)[];
  readonly over: z.infer<typeof axisSchema>[];
  readonly reference?: string;
  readonly budget: number;
}

interface Point {
  readonly rows: Row[];
  readonly missing: LeftOut[];
}

/** Without an exact reference, the deviation of an approximate theory is unknown. */
const deviationOf = (row?: Row): number | null => (row && row.theory !== null ? row.total : null);

const QUANTITIES: Record<string, (row: Row) => number | null> = {
  deviation: deviationOf,
  numericalError: ({ numerical }) => numerical,
  theoryError: ({ theory }) => theory,
  errorEstimate: ({ result }) => result.diagnostics.errorEstimate,
  seconds: ({ result }) => result.diagnostics.seconds,
};

export function checkSeries(problem: Problem, settings: Settings, registry: Registry): string {
  const grid = new Grid(settings);
  const place = (k: number): (string | number)[] => ['settings', 'over', k];
  const onMethod = grid.axes.findIndex(({ path }) => path === 'method');
  if (onMethod >= 0) {
    throw new InputError('A comparison does not sweep the method.', {
      path: place(onMethod),
      hint: 'List them as methods.',
    });
  }
  if (grid.size > MOST_POINTS) {
    throw new InputError(
      `The comparison has ${grid.size} points, and the limit is ${MOST_POINTS}.`,
      {
        path: ['settings', 'over'],
        hint: 'Use fewer points.',
      },
    );
  }
  checkChanges(registry, problem, grid.changesAt(0), place);
  const field = new Field(registry, withChanges(problem, grid.changesAt(0)), settings.budget);
  const labels = field.choose(settings.methods).entrants.map(({ label }) => label);
  return `a comparison of ${labels.join(', ')} at ${grid.size} points`;
}

export async function compareOver(
  problem: Problem,
  settings: Settings,
  lab: Lab,
): Promise<Summary> {
  const grid = new Grid(settings);
  const archived = await recallReference(lab.executor, settings.reference);
  const fieldOf = (changed: Problem): Field => new Field(lab.registry, changed, settings.budget);
  const known = new Map<string, References>();
  const warnings: Warning[] = [];
  // Points that differ only in options share their references, which those options do not touch.
  const referencesAt = (point: number): References => {
    const changes = grid.changesAt(point).filter(([path]) => !path.startsWith('options.'));
    const [key, base] = [canonicalJson(changes), withChanges(problem, changes)];
    const references = known.get(key) ?? new References(fieldOf(base), lab.executor, archived);
    if (!known.has(key)) warnings.push(...otherParameters(base, archived));
    known.set(key, references);
    return references;
  };
  let done = 0;
  const solve = async (point: number): Promise<Point> => {
    let chosen: { entrants: Entrant[]; leftOut: LeftOut[] };
    try {
      chosen = fieldOf(withChanges(problem, grid.changesAt(point))).choose(settings.methods);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { rows: [], missing: [{ method: 'every method', reason: error.message }] };
    }
    const { entrants, leftOut } = chosen;
    const onSolved = (): void => lab.progress((done += 1 / entrants.length) / (grid.size + 1));
    const references = referencesAt(point);
    const outcomes = await Promise.all(entrants.map((each) => rowOf(each, references, onSolved)));
    return {
      rows: outcomes.filter((outcome) => 'entrant' in outcome),
      missing: [
        ...outcomes.filter((outcome) => 'reason' in outcome),
        ...(settings.methods ? leftOut : []),
      ],
    };
  };
  const points = await Promise.all(Array.from({ length: grid.size }, (_, point) => solve(point)));
  warnings.push(...[...known.values()].flatMap((references) => references.warnings));
  return summarise(grid, points, [
    ...new Map(warnings.map((each) => [each.message, each])).values(),
  ]);
}

function summarise(grid: Grid, points: readonly Point[], warnings: readonly Warning[]): Summary {
  const dims = namesOf(
    grid.axes.map(({ path, name }) => name ?? path),
    ['method', ...Object.keys(QUANTITIES)],
  );
  const all = points.flatMap(({ rows }, point) => rows.map((row) => ({ row, point })));
  const labels = [...new Set(all.map(({ row }) => row.entrant.label))];
  const cells = labels.map((label) =>
    points.map(({ rows }) => rows.find(({ entrant }) => entrant.label === label)),
  );
  const valuesAt = (point: number): Cell[] =>
    grid
      .changesAt(point)
      .map(([, value]) => (typeof value === 'number' ? brief(value, 4) : labelOf(value)));
  const placeOf = (point: number): string[] =>
    valuesAt(point).map((value, k) => `${dims[k]} = ${value}`);
  const at = (point: number): string => `At ${placeOf(point).join(', ')}`;
  const data = Object.entries(QUANTITIES).map(([name, pick]): [string, Variable] => [
    name,
    variableOf(
      ['method', ...dims],
      cells.flat().map((row) => (row ? pick(row) : null)),
      name === 'seconds' ? 's' : undefined,
    ),
  ]);
  const isExact = all.some(({ row }) => row.theory !== null);
  const shown = cells.map((rows) =>
    rows.map((row) => (isExact ? deviationOf(row) : (row?.numerical ?? null))),
  );
  const failures = points.flatMap(({ missing }, point) =>
    missing.map((each) => ({ point, ...each })),
  );
  return {
    coords: {
      method: labelledCoord(labels),
      ...Object.fromEntries(dims.map((dim, k) => [dim, coordOf(grid.axes[k])])),
    },
    data: Object.fromEntries(data),
    findings: {
      paths: Object.fromEntries(dims.map((dim, k) => [dim, grid.axes[k].path])),
      runs: cells.map((rows) => rows.map((row) => row?.id ?? null)),
      failures,
    },
    tables: [
      {
        title: 'The largest deviation of any reported value from the best reference',
        columns: [...dims, ...labels],
        rows: points.map((_, point) => [...valuesAt(point), ...shown.map((line) => line[point])]),
        digits: 2,
      },
    ],
    notes: notesOn(all.map(({ row }) => row)),
    warnings: [
      ...warnings,
      ...failures.map(({ point, method, reason }) => ({
        code: 'failed-method',
        message: `${at(point)}, ${method} gave no result: ${reason}`,
      })),
      ...all.flatMap(({ row, point }) =>
        doubtsOf(row).map(({ code, message }) => ({ code, message: `${at(point)}, ${message}` })),
      ),
      ...gatherWarnings(
        all.map(({ row }) => row.result),
        (k) => `${at(all[k].point)}, ${all[k].row.entrant.label}`,
      ),
    ],
    figure: { panels: [panelOf(grid, dims, labels, shown, placeOf)] },
    ...(all.length === 0 && { failure: 'No method gave a result.' }),
  };
}

function notesOn(rows: readonly Row[]): string[] {
  if (rows.length === 0) return [];
  const best = rows.map(({ yardstick: { own, exact } }) => exact ?? own);
  const methods = [...new Set(best.map(({ result }) => result.method))].join(', ');
  const doubt = Math.max(...best.map(({ uncertainty }) => uncertainty ?? Infinity));
  const error = doubt < Infinity ? `at most about ${brief(doubt, 1)}` : 'not known everywhere';
  const notes = [`Reference: ${methods}. Its own error is ${error}.`];
  if (rows.some(({ theory }) => theory === null))
    notes.push(
      "Where no exact method solved the problem within the budget, the theory's own error is unknown.",
    );
  return notes;
}

/** A line along the last path, for each method and each value of the other paths. */
function panelOf(
  { axes }: Grid,
  dims: readonly string[],
  methods: readonly string[],
  shown: readonly (number | null)[][],
  placeOf: (point: number) => string[],
): Panel {
  const last = axes[axes.length - 1];
  const { values: x, labels } = coordOf(last);
  const series = shown.flatMap((values, m) =>
    Array.from({ length: values.length / x.length }, (_, line): Series => {
      const others = placeOf(line * x.length).slice(0, -1);
      return {
        label: (methods.length === 1 && others.length > 0 ? others : [methods[m], ...others]).join(
          ', ',
        ),
        x,
        y: x.map((_, k) => values[line * x.length + k] ?? NaN),
        style: 'both',
      };
    }),
  );
  return {
    xLabel: `${dims[dims.length - 1]}${labels ? ` (${labels.join(', ')})` : ''}`,
    yLabel: 'largest deviation',
    ...(last.log && { xScale: 'log' }),
    yScale: 'log',
    series,
  };
}
