// Every suitable method on one parameter set, each beside the best solution of its own equation.
import { positiveNumber } from '@rholab/core';
import type { Variable, Warning } from '@rholab/core';
import * as z from 'zod';
import { maxDeviation, sharedVariables } from '../accuracy/distance';
import { entryShape, Field, referenceSetting } from '../accuracy/field';
import type { LeftOut } from '../accuracy/field';
import {
  describeReferences,
  otherParameters,
  recallReference,
  References,
} from '../accuracy/reference';
import { labelledCoord, variableOf } from '../labelled';
import type { Cell, StudyKind, Summary, Table } from '../study';
import { axisSchema } from '../sweep/axis';
import { gatherWarnings } from '../warnings';
import { figureOfComparison } from './figure';
import { doubtsOf, rowOf } from './rows';
import type { Row } from './rows';
import { checkSeries, compareOver } from './series';

const settings = z.strictObject({
  methods: z
    .array(
      z.union([z.string(), z.strictObject(entryShape)], { error: 'an id, or {method, options}' }),
    )
    .min(1)
    .optional()
    .describe('The methods to compare; all that suit by default.'),
  over: z
    .array(axisSchema)
    .min(1)
    .max(4)
    .optional()
    .describe('Repeats the comparison along these paths, the slowest first.'),
  reference: referenceSetting,
  budget: positiveNumber.default(60).describe('The seconds allowed for each method.'),
});

export const compare: StudyKind<z.output<typeof settings>> = {
  id: 'compare',
  settings,

  check(problem, { methods, over, budget }, registry) {
    if (over) return checkSeries(problem, { methods, over, budget }, registry);
    const { entrants } = new Field(registry, problem, budget).choose(methods);
    return `a comparison of ${entrants.map(({ label }) => label).join(', ')}`;
  },

  async run(problem, { methods, over, reference, budget }, lab) {
    if (over) return compareOver(problem, { methods, over, reference, budget }, lab);
    const field = new Field(lab.registry, problem, budget);
    const { entrants, leftOut } = field.choose(methods);
    const archived = await recallReference(lab.executor, reference);
    const references = new References(field, lab.executor, archived);
    let done = 0;
    const outcomes = await Promise.all(
      entrants.map((entrant) =>
        rowOf(entrant, references, () => lab.progress(++done / (entrants.length + 1))),
      ),
    );
    const rows = outcomes.filter((outcome) => 'entrant' in outcome);
    const failures = outcomes.filter((outcome) => 'reason' in outcome);
    const warnings = [...otherParameters(problem, archived), ...references.warnings];
    return summarise(rows, leftOut, failures, warnings);
  },
};

const hasSameBits = ({ result, yardstick }: Row): boolean =>
  result.digest === yardstick.own.result.digest;
const isReference = (row: Row): boolean =>
  hasSameBits(row) && row.result.method === row.yardstick.own.result.method;

function tableOf(rows: readonly Row[]): Table {
  const isApproximate = rows.some(({ entrant }) => !entrant.equation.exact);
  const columns: [string, (row: Row) => Cell, boolean?][] = [
    ['method', ({ entrant }) => entrant.label],
    ['equation', ({ entrant }) => entrant.equation.name, isApproximate],
    ['numerical error', (row) => (isReference(row) ? 'reference' : row.numerical)],
    ['in standard errors', ({ sigmas }) => sigmas, rows.some(({ sigmas }) => sigmas !== null)],
    ['its own estimate', ({ result }) => result.diagnostics.errorEstimate],
    ["theory's error", ({ theory }) => theory ?? 'unknown', isApproximate],
    ['time (s)', ({ result }) => result.diagnostics.seconds],
  ];
  const shown = columns.filter(([, , isShown = true]) => isShown);
  return {
    title: 'The largest deviation of any reported value',
    columns: shown.map(([name]) => name),
    rows: rows.map((row) => shown.map(([, cell]) => cell(row))),
    digits: 2,
  };
}

function summarise(
  rows: Row[],
  leftOut: LeftOut[],
  failures: LeftOut[],
  warnings: Warning[],
): Summary {
  const labels = rows.map(({ entrant }) => entrant.label);
  const names =
    rows.length > 0 ? sharedVariables(rows[0].result, rows[0].yardstick.own.result) : [];
  const each = (pick: (row: Row) => number | null, unit?: string): Variable =>
    variableOf(['method'], rows.map(pick), unit);
  const byVariable = rows.flatMap(({ result, yardstick: { own, exact } }) => {
    const best = (exact ?? own).result;
    const shared = sharedVariables(result, best);
    return names.map((name) => (shared.includes(name) ? maxDeviation(result, best, [name]) : null));
  });
  const { findings, notes } = describeReferences(rows);
  const methods = rows.map(({ entrant, id, result, numerical, theory, total, sigmas }) => ({
    ...{ label: entrant.label, method: result.method, run: id, equation: entrant.equation },
    ...{ deviation: total, numericalError: numerical, theoryError: theory, sigmas },
  }));
  const copies = rows.filter((row) => hasSameBits(row) && !isReference(row));
  if (copies.length > 0) {
    const who = copies.map(({ entrant }) => entrant.label).join(', ');
    notes.push(
      `The very bits of the reference come from ${who} too. They probably share its solver for this problem, and are then no check of it.`,
    );
  }
  const results = rows.map(({ result }) => result);
  return {
    coords: { method: labelledCoord(labels), variable: labelledCoord(names) },
    data: {
      deviation: each(({ total }) => total),
      numericalError: each(({ numerical }) => numerical),
      theoryError: each(({ theory }) => theory),
      sigmas: each(({ sigmas }) => sigmas),
      errorEstimate: each(({ result }) => result.diagnostics.errorEstimate),
      seconds: each(({ result }) => result.diagnostics.seconds, 's'),
      deviationByVariable: variableOf(['method', 'variable'], byVariable),
    },
    findings: { ...findings, methods, leftOut, failures },
    tables: [tableOf(rows)],
    notes: [...notes, ...leftOut.map(({ method, reason }) => `${method} is left out: ${reason}`)],
    warnings: [
      ...warnings,
      ...failures.map(({ method, reason }) => ({
        code: 'failed-method',
        message: `${method} failed. ${reason}`,
      })),
      ...rows.flatMap(doubtsOf),
      ...gatherWarnings(results, (k) => labels[k]),
    ],
    figure: figureOfComparison(rows),
    ...(rows.length === 0 && { failure: 'No method gave a result.' }),
  };
}
