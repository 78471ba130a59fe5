// Every suitable method on one parameter set, each beside the best solution of its own equation.
import { positiveNumber } from '@rholab/core';
import type { Result, Variable, Warning } from '@rholab/core';
import * as z from 'zod';
import {
  deviationInSigmas,
  isStochastic,
  maxDeviation,
  noiseOf,
  roundingOf,
  sharedVariables,
} from '../accuracy/distance';
import { entryShape, Field, referenceSetting } from '../accuracy/field';
import type { Entrant, LeftOut } from '../accuracy/field';
import {
  describeReferences,
  otherParameters,
  recallReference,
  References,
} from '../accuracy/reference';
import type { Yardstick } from '../accuracy/reference';
import { brief, labelledCoord, variableOf } from '../labelled';
import type { Cell, StudyKind, Summary, Table } from '../study';
import { gatherWarnings } from '../warnings';
import { figureOfComparison } from './figure';

/** The largest of many deviations rarely passes this many standard errors by chance. */
const SUSPECT_SIGMAS = 5;
/** An error estimate that falls short by this factor draws a warning. */
const SUSPECT_FACTOR = 10;

const settings = z.strictObject({
  methods: z
    .array(
      z.union([z.string(), z.strictObject(entryShape)], { error: 'an id, or {method, options}' }),
    )
    .min(1)
    .optional()
    .describe('The methods to compare; all that suit by default.'),
  reference: referenceSetting,
  budget: positiveNumber.default(60).describe('The seconds allowed for each method.'),
});

interface Row {
  readonly entrant: Entrant;
  readonly id: string | null;
  readonly result: Result;
  readonly yardstick: Yardstick;
  /** From the best solution of its own equation. */
  readonly numerical: number;
  /** Of that solution from the exact one. Null where there is none. */
  readonly theory: number | null;
  /** From the exact solution, or else from the best there is. */
  readonly total: number;
  readonly sigmas: number | null;
}

export const compare: StudyKind<z.output<typeof settings>> = {
  id: 'compare',
  settings,

  check(problem, { methods, budget }, registry) {
    const { entrants } = new Field(registry, problem, budget).choose(methods);
    return `a comparison of ${entrants.map(({ label }) => label).join(', ')}`;
  },

  async run(problem, { methods, reference, budget }, lab) {
    const field = new Field(lab.registry, problem, budget);
    const { entrants, leftOut } = field.choose(methods);
    const archived = await recallReference(lab.executor, reference);
    const references = new References(field, lab.executor, archived);
    let done = 0;
    const outcomes = await Promise.all(
      entrants.map(async (entrant): Promise<Row | LeftOut> => {
        const { id, result, error } = await references.run(entrant.problem);
        lab.progress(++done / (entrants.length + 1));
        if (!result) return { method: entrant.label, reason: String(error) };
        references.checkAgainstArchived(result);
        const yardstick = await references.yardstickFor(entrant);
        if (yardstick) return measure(entrant, id, result, yardstick);
        return { method: entrant.label, reason: 'No reference fits in the budget.' };
      }),
    );
    const rows = outcomes.filter((outcome) => 'entrant' in outcome);
    const failures = outcomes.filter((outcome) => 'reason' in outcome);
    const warnings = [...otherParameters(problem, archived), ...references.warnings];
    return summarise(rows, leftOut, failures, warnings);
  },
};

function measure(entrant: Entrant, id: string | null, result: Result, yardstick: Yardstick): Row {
  const { own, exact } = yardstick;
  // An ensemble cannot resolve less than one sample adds to it, whatever its spread has been so far.
  const { errorEstimate, samples } = result.diagnostics;
  const oneSample = typeof samples === 'number' ? noiseOf(result) / Math.sqrt(samples) : 0;
  const floor =
    (errorEstimate ?? 0) + (own.uncertainty ?? 0) + 1e3 * roundingOf(result) + oneSample;
  return {
    ...{ entrant, id, result, yardstick },
    numerical: maxDeviation(result, own.result),
    theory: entrant.equation.exact ? 0 : exact && maxDeviation(own.result, exact.result),
    total: maxDeviation(result, (exact ?? own).result),
    sigmas:
      isStochastic(result) || isStochastic(own.result)
        ? deviationInSigmas(result, own.result, floor)
        : null,
  };
}

function doubtsOf({
  entrant: { label },
  result,
  yardstick: { own },
  numerical,
  sigmas,
}: Row): Warning[] {
  const { errorEstimate } = result.diagnostics;
  const explained =
    (errorEstimate ?? Infinity) + (own.uncertainty ?? Infinity) + 1e3 * roundingOf(result);
  if (sigmas === null ? numerical <= SUSPECT_FACTOR * explained : sigmas <= SUSPECT_SIGMAS)
    return [];
  const by =
    sigmas === null
      ? `${brief(numerical)}, far more than its error estimate`
      : `${brief(sigmas)} standard errors`;
  return [{ code: 'disagreement', message: `${label} differs from its reference by ${by}.` }];
}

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
