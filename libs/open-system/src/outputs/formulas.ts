import type { Variable } from '@rholab/core';
import { hypot, Tape } from '@rholab/numerics';
import type { Formula, Input } from '../model/formulas';

/** An input's value and error at a flat index over the formula's indices and the times. */
export type Reading = (index: number) => readonly [value: number, error: number];

/** A formula at `length` points. Its error is what moving each input by its own error does. */
export function evaluateFormula(
  { value, inputs }: Formula,
  length: number,
  readingOf: (input: Input) => Reading,
): Pick<Variable, 're' | 'im'> & { error: number } {
  const tape = new Tape([value.re, value.im]);
  const readings = inputs.map(readingOf);
  const re = new Float64Array(length);
  const im = value.im === 0 ? undefined : new Float64Array(length);
  let largest = 0;
  for (let index = 0; index < length; index++) {
    const read = readings.map((reading) => reading(index));
    inputs.forEach((input, k) => (input.value = read[k][0]));
    const centre = tape.evaluate(0);
    re[index] = centre[0];
    if (im) im[index] = centre[1];
    let error = 4 * Number.EPSILON * hypot(centre[0], centre[1]);
    inputs.forEach((input, k) => {
      const moves = [1, -1].map((sign) => {
        input.value = read[k][0] + sign * read[k][1];
        const moved = tape.evaluate(0);
        return hypot(moved[0] - centre[0], moved[1] - centre[1]);
      });
      input.value = read[k][0];
      error += Math.max(0, ...moves.filter(Number.isFinite));
    });
    if (error > largest && error < Infinity) largest = error;
  }
  return { re, im, error: largest };
}
