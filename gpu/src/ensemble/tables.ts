// Lays an ensemble's operators, times and outputs out for shader.ts.
import { nextStop, pieceAt, SCHEDULE_TERMS, seriesAt } from '@rholab/numerics';
import type { ScheduledMatrix, SparseMatrix } from '@rholab/numerics';
import { Words } from '../words';
import type { KetProblem, KetStepper, Segment, SegmentLimits } from './problem';

export interface Tables {
  readonly table: Uint32Array;
  readonly entries: Uint32Array;
  /** The shader's constants: counts, columns, and places in the table. */
  readonly constants: Record<string, number>;
  /** Roughly the multiply-adds of one step of one trajectory. */
  readonly work: number;
}

const ENTRY_WORDS = 6;
/** A term of a drive's polynomial that turns the state by less is of no account. */
const NEGLIGIBLE_ANGLE = 1e-8;

type Term = readonly [shape: number, matrix: SparseMatrix];

/** Shape 0 is the constant 1. */
const termsOf = ({ constant, driven }: ScheduledMatrix): Term[] => [
  [0, constant],
  ...driven.map(({ shape, matrix }): Term => [shape + 1, matrix]),
];

export function tablesOf(problem: KetProblem, stepper: KetStepper): Tables {
  const { drift, stack, schedule, initial, layout, tallies } = problem;
  const [table, entries] = [new Words(), new Words()];
  // No row starts at place 0, which means "none".
  table.reserve(1);
  const count = (): number => entries.length / ENTRY_WORDS;
  const addRow = (terms: readonly Term[], row: number): void => {
    for (const [shape, { start, column, re, im }] of terms) {
      for (let at = start[row]; at < start[row + 1]; at++) {
        entries.numbers([re[at], im[at]]);
        entries.integers([row, column[at], shape, 0]);
      }
    }
  };
  /** Returns where each row's entries start, and where the last end. */
  const addRows = (terms: readonly Term[]): number[] => {
    const starts = [count()];
    for (let row = 0; row < (terms[0]?.[1].rows ?? 0); row++) {
      addRow(terms, row);
      starts.push(count());
    }
    return starts;
  };
  const rowsOf = (matrix?: SparseMatrix | null): number =>
    matrix ? table.integers(addRows([[0, matrix]])) : 0;

  const DRIFT = table.integers(addRows(termsOf(drift)));
  const driftEntries = count();
  const gauges = layout.gauges.flatMap(({ matrices, weights, column, imaginary }) => {
    const starts = addRows(matrices.map((matrix, k) => [k, matrix]));
    const range = [starts[0], starts[starts.length - 1]];
    return [...range, table.numbers(weights), matrices.length, column, imaginary];
  });
  const transforms = layout.transforms.map((matrix) => [rowsOf(matrix), matrix.rows]);
  const lists = new Map<Int32Array, number[]>();
  const listOf = (list: Int32Array): number[] =>
    lists.get(list) ?? lists.set(list, [table.integers(list), list.length]).get(list)!;
  let viewWork = 0;
  const views = Array.from(layout.stops, (_, stop) =>
    (layout.views[stop] ?? []).flatMap(({ own, others, transform, column, imaginary }) => {
      viewWork = Math.max(viewWork, own.length * own.length * others.length);
      const rows = transform === undefined ? [0, 0] : transforms[transform];
      return [...listOf(own), ...listOf(others), ...rows, column, imaginary];
    }),
  );
  const viewStarts = [...views.map((words) => table.integers(words)), table.length];
  const { counts, histogram } = tallies;
  const constants = {
    N: layout.dimension,
    VECTORS: stepper.vectors,
    FUNCTIONS: schedule.functions,
    TERMS: SCHEDULE_TERMS,
    DRIFT,
    VIEWS: table.integers(viewStarts),
    ...addSegments(table, problem, stepper),
    OPERATORS: stack.channels.length,
    STACK: table.integers(addRows(termsOf(stack.matrix))),
    LEVELS: table.integers(stack.levels),
    BOUNDS: table.integers(stack.bounds),
    CHANNELS: table.integers(stack.channels),
    ENTER: rowsOf(stack.basis?.adjoint()),
    LEAVE: rowsOf(stack.basis),
    MIXED: initial.weights.length,
    MIXTURE: table.numbers(initial.weights),
    INITIAL: rowsOf(initial.kets),
    OUTPUTS: table.integers(layout.outputs),
    GAUGES: table.integers(gauges),
    GAUGES_END: table.length,
    ERROR_COLUMN: tallies.error,
    FIRED_COLUMN: tallies.fired,
    COUNT_COLUMN: counts.column,
    COUNTED: counts.channels,
    TIMES: counts.times,
    BINS: histogram ? histogram.edges.length - 1 : 0,
    EDGES: table.numbers(histogram?.edges ?? []),
    BIN_COLUMN: histogram?.column ?? 0,
    BINNED_COLUMN: histogram?.of ?? 0,
  };
  const work = 4 * (stepper.products * (driftEntries + layout.dimension) + count() + viewWork);
  return { table: table.array, entries: entries.array, constants, work };
}

/** Each has its length, the stop at its end plus 1, the stepper's word, and the drive. */
function addSegments(
  table: Words,
  problem: KetProblem,
  { segments }: KetStepper,
): { SEGMENTS: number; SEGMENT_COUNT: number } {
  const first = table.length;
  let count = 0;
  const all = typeof segments === 'function' ? segments() : segmentsWithin(problem, segments);
  for (const { length, stop, own, drive } of all) {
    table.numbers([length]);
    table.integers([stop === null ? 0 : stop + 1, own]);
    table.numbers(drive);
    count++;
  }
  return { SEGMENTS: first, SEGMENT_COUNT: count };
}

/**
 * Cuts the span at every stop and every edge of the drive, and into short enough segments. Each has
 * the drive's polynomials, and as its own word the number of their terms that matter.
 */
function* segmentsWithin(
  { drift, schedule, layout }: KetProblem,
  { longest, angle }: SegmentLimits,
): Generator<Segment> {
  const { functions, edges, coefficients } = schedule;
  const constant = drift.constant.normInfinity();
  const norms = new Float64Array(functions);
  for (const { shape, matrix } of drift.driven) norms[shape] += matrix.normInfinity();
  const series = new Float64Array(functions * SCHEDULE_TERMS);
  const shapeAt = (k: number): number => Math.floor(k / SCHEDULE_TERMS);
  let time = 0;
  for (const [index, stop] of layout.stops.entries()) {
    do {
      const piece = pieceAt(schedule, time);
      const bound = coefficients
        .subarray(piece * series.length, (piece + 1) * series.length)
        .reduce((sum, value, k) => sum + Math.abs(value) * norms[shapeAt(k)], constant);
      const until = edges[piece + 1] > time ? Math.min(stop, edges[piece + 1]) : stop;
      const end = nextStop(time, until, Math.min(longest, angle / bound));
      const length = end - time;
      for (let k = 0; k < functions; k++)
        seriesAt(schedule, piece, k, time, length, series.subarray(k * SCHEDULE_TERMS));
      const matters = (value: number, k: number): boolean =>
        Math.abs(value) * norms[shapeAt(k)] * length > NEGLIGIBLE_ANGLE;
      const terms = series.reduce(
        (most, value, k) => (matters(value, k) ? Math.max(most, (k % SCHEDULE_TERMS) + 1) : most),
        1,
      );
      yield { length, stop: end === stop ? index : null, own: terms, drive: series };
      time = end;
    } while (time < stop);
  }
}
