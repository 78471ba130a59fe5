// A Gaussian cube file: two lines of text, the origin, three axes, the atoms, and then the values.
import { quote } from '@rholab/core';
import type { InputError } from '@rholab/core';
import { Lines } from './lines';
import { parseEntry } from './number';
import { checkSize } from './table';

export const ANGSTROM_PER_BOHR = 0.529177210903;

/** Lengths are in Å. The values are row-major, at origin + Σ index·step. */
export interface Cube {
  readonly origin: readonly number[];
  readonly steps: readonly (readonly number[])[];
  readonly shape: readonly number[];
  readonly values: Float64Array;
}

export function readCube(text: string): Cube {
  const lines = new Lines(text);
  let line = 1;
  /** The numbers on the next line that has any; none at the end. */
  const next = (): number[] => {
    while (++line < lines.count) {
      // Fixed columns leave no blank before a minus sign.
      const cells = lines.raw(line).split(/\s+|(?<=\d)(?=-\d*\.)/);
      const numbers = cells.filter(Boolean).map((cell) => {
        const value = parseEntry(cell);
        if (typeof value === 'number' && Number.isFinite(value)) return value;
        const hint = 'After its first two lines, a cube file holds only numbers.';
        throw lines.error(line, `${quote(cell)} is not a finite number.`, hint, cell);
      });
      if (numbers.length > 0) return numbers;
    }
    return [];
  };
  const refuse = (message: string, hint: string): InputError =>
    lines.error(Math.min(line, lines.count - 1), message, hint);
  const heading = (what: string, lengths: number[]): number[] => {
    const numbers = next();
    if (lengths.includes(numbers.length) && Number.isInteger(numbers[0])) return numbers;
    throw refuse(`This line should hold ${what}.`, 'Check that it is a whole Gaussian cube file.');
  };
  const [atoms, x, y, z, perPoint = 1] = heading('the number of atoms and the origin', [4, 5]);
  const axes = [0, 1, 2].map(() => heading('the points and the step of an axis', [4]));
  for (let k = 0; k < Math.abs(atoms); k++) heading('an atom and its position', [4, 5]);
  if (perPoint !== 1 || (atoms < 0 && next()[0] !== 1))
    throw refuse('The file holds several values at each point.', 'Save the density alone.');
  const shape = axes.map(([count]) => Math.abs(count));
  const total = shape[0] * shape[1] * shape[2];
  checkSize(total);
  const values = new Float64Array(total);
  let filled = 0;
  for (let numbers = next(); numbers.length > 0; numbers = next()) {
    if (filled + numbers.length > total)
      throw refuse(`The file has more than its ${total} values.`, 'Check the counts of its axes.');
    values.set(numbers, filled);
    filled += numbers.length;
  }
  if (filled < total)
    throw refuse(`The file ends after ${filled} of its ${total} values.`, 'It may be truncated.');
  // A negative count of points says that the lengths are in Å.
  const unit = axes[0][0] < 0 ? 1 : ANGSTROM_PER_BOHR;
  const scaled = (vector: number[]): number[] => vector.map((length) => unit * length);
  const steps = axes.map((axis) => scaled(axis.slice(1)));
  return { origin: scaled([x, y, z]), steps, shape, values };
}
