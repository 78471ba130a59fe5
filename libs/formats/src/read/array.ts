import { InputError } from '@rholab/core';
import { checkSize } from './table';
import type { Table } from './table';

/** Numbers in row-major order. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly re: Float64Array;
  readonly im?: Float64Array;
  /** If given, the rising flat index of each value; all others are zero. */
  readonly places?: Float64Array;
}

export const describeShape = (shape: readonly number[]): string =>
  shape.length === 0 ? 'a single number' : `${shape.join(' × ')} numbers`;

export function toDense(array: NumberArray): NumberArray {
  const { shape, re, im, places } = array;
  if (!places) return array;
  const size = shape.reduce((a, b) => a * b, 1);
  checkSize(size);
  const spread = (values: Float64Array): Float64Array => {
    const dense = new Float64Array(size);
    places.forEach((place, k) => (dense[place] = values[k]));
    return dense;
  };
  return { shape, re: spread(re), im: im && spread(im) };
}

/** The columns of a matrix, or a vector as one column. */
export function tableOf(array: NumberArray): Table {
  const { shape, re, im } = toDense(array);
  if (shape.length === 0 || shape.length > 2) {
    throw new InputError(`The file holds ${describeShape(shape)}.`, {
      hint: 'Save an array with one or two axes.',
    });
  }
  const [rows, width = 1] = shape;
  const column = (values: Float64Array, k: number): Float64Array =>
    new Float64Array(rows).map((_, row) => values[row * width + k]);
  return {
    columns: Array.from({ length: width }, (_, k) => ({
      re: column(re, k),
      im: im && column(im, k),
    })),
    rows,
    errorAt: (row, message, hint) =>
      new InputError(`Row ${row}, counted from 0: ${message}`, { hint }),
  };
}

/** All columns of a table, which must be numbers throughout. A first column of words labels the rows. */
export function arrayOf(table: Table): NumberArray {
  const [first, ...others] = table.columns;
  const hasLabels =
    others.length > 0 &&
    first.fault &&
    first.re.every(Number.isNaN) &&
    /^"[\p{L}|]/u.test(first.fault.message);
  const columns = hasLabels ? others : table.columns;
  const re = new Float64Array(table.rows * columns.length);
  const im = columns.some((column) => column.im) ? new Float64Array(re.length) : undefined;
  columns.forEach((column, k) => {
    checkComplete(table, table.columns.indexOf(column, k));
    column.re.forEach((value, row) => (re[row * columns.length + k] = value));
    if (im) column.im?.forEach((value, row) => (im[row * columns.length + k] = value));
  });
  return { shape: [table.rows, columns.length], re, im };
}

export function checkComplete(table: Table, column: number): void {
  const { re, im, fault } = table.columns[column];
  if (fault) throw fault;
  const row = re.findIndex((value, k) => !Number.isFinite(value) || !Number.isFinite(im?.[k] ?? 0));
  if (row >= 0)
    throw table.errorAt(
      row,
      `Column ${column + 1} has no value.`,
      'Give a finite number in every cell.',
    );
}
