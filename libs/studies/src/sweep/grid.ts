import { InputError, quote } from '@rholab/core';
import type * as z from 'zod';
import { sizeOf, unravel } from '../labelled';
import type { Change } from '../paths';
import { MAX_POINTS, readAxis, refuseSize } from './axis';
import type { Axis, axisSchema } from './axis';

/** The points of a sweep, in row-major order. */
export class Grid {
  readonly axes: Axis[];
  readonly shape: number[];
  readonly size: number;

  constructor(private readonly settings: { over: z.infer<typeof axisSchema>[]; zip?: boolean }) {
    this.axes = settings.over.map((source, k) => readAxis(source, ['settings', 'over', k]));
    const lengths = this.axes.map(({ values }) => values.length);
    this.axes.forEach(({ path }, k) => {
      const place = ['settings', 'over', k];
      if (this.axes.findIndex((other) => other.path === path) < k)
        throw new InputError(`${quote(path)} is swept twice.`, {
          path: place,
          hint: 'Remove one.',
        });
      if (settings.zip && lengths[k] !== lengths[0]) {
        throw new InputError(`This has ${lengths[k]} values, and the first path ${lengths[0]}.`, {
          path: place,
          hint: 'Zipped paths need equally many.',
        });
      }
    });
    this.shape = settings.zip ? [lengths[0]] : lengths;
    this.size = sizeOf(this.shape);
    if (this.size > MAX_POINTS) refuseSize(this.size, ['settings', 'over']);
  }

  changesAt(point: number): Change[] {
    const indices = unravel(point, this.shape);
    return this.axes.map(({ path, values }, k) => [
      path,
      values[this.settings.zip ? point : indices[k]],
    ]);
  }
}
