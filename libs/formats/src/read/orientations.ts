// A molecule's orientation over time, from a table or from three atoms of each frame of a trajectory.
import { decodeText, InputError, numeric, positiveNumber, quote } from '@rholab/core';
import { crossProduct, dotProduct, quaternion } from '@rholab/numerics';
import * as z from 'zod';
import { checkComplete } from './array';
import { atomFrames, structureFormat } from './atoms';
import type { Point } from './atoms';
import { asTable, readData } from './data-file';
import { knownUnit } from './heading';
import { Lines } from './lines';
import type { Column, Table } from './table';

const NANOSECONDS = { fs: 1e-6, ps: 1e-3, ns: 1, us: 1e3, ms: 1e6, s: 1e9 };
type TimeUnit = keyof typeof NANOSECONDS;
const DEGREES = 180 / Math.PI;
/** How far rounded numbers may be from a rotation. */
const SLACK = 0.02;

/** The keys that may stand beside `file`, and say how to read it. */
export const orientationKeys = z.object({
  atoms: z
    .array(z.union([numeric(z.int().min(1)), z.string()], { error: "an atom's name or number" }))
    .length(3)
    .optional(),
  frameTime: positiveNumber.optional(),
  timeUnit: z.enum(Object.keys(NANOSECONDS) as TimeUnit[]).optional(),
  angleUnit: z.enum(['deg', 'rad']).optional(),
});
type Keys = z.output<typeof orientationKeys>;

export interface Orientations {
  /** In ns. */
  readonly times: number[];
  /** zyz Euler angles, in degrees. */
  readonly angles: number[][];
  readonly table?: Table;
}

const anglesOf = (q: Float64Array): number[] =>
  quaternion.toEuler(q).map((angle) => angle * DEGREES);
const lengthOf = (a: Point): number => Math.sqrt(dotProduct(a, a));

export function readOrientations(name: string, bytes: Uint8Array, keys: Keys): Orientations {
  const format = structureFormat(name);
  const misplaced = (format ? ['angleUnit'] : ['atoms', 'frameTime']).find((key) => key in keys);
  if (misplaced) {
    throw new InputError(
      `The key ${quote(misplaced)} does not apply to ${format ? 'a file of atoms' : 'a table'}.`,
      {
        hint: 'Remove it. A file of atoms must end in .xyz or .pdb.',
      },
    );
  }
  if (/\.(xtc|trr|dcd|nc|gro)$/i.test(name))
    throw new InputError('This format of trajectory is not read.', {
      hint: 'Export three atoms as multi-frame PDB or XYZ.',
    });
  if (!format) return fromTable(asTable(readData(name, bytes)), keys);
  const { atoms, frameTime, timeUnit = 'ns' } = keys;
  if (!atoms || !frameTime) {
    throw new InputError(`A file of atoms needs ${atoms ? 'frameTime' : 'atoms'} beside it.`, {
      hint: 'For example, atoms: [N1, O1, C2] and frameTime: 0.01, in ns.',
    });
  }
  const lines = new Lines(decodeText(bytes));
  let bonds: number[] | undefined;
  const angles = atomFrames(lines, format, atoms).map(({ line, points: [origin, ...others] }) => {
    const [x, side] = others.map((point) => point.map((value, k) => value - origin[k]));
    const lengths = [x, side].map(lengthOf);
    const z = crossProduct(x, side);
    if (!(lengthOf(z) > 0.01 * lengths[0] * lengths[1]))
      throw lines.error(
        line,
        'The three atoms of this frame lie on a line.',
        'Choose three that span a plane.',
      );
    bonds ??= lengths;
    if (lengths.some((length, k) => length > 2 * bonds![k] || length < bonds![k] / 2))
      throw lines.error(
        line,
        "The atoms' distances differ more than twofold from those of the first frame.",
        'Make the molecule whole across the periodic box.',
      );
    const axes = [x, crossProduct(z, x), z].map((axis) =>
      axis.map((value) => value / lengthOf(axis)),
    );
    return anglesOf(
      quaternion.fromMatrix([0, 1, 2].flatMap((row) => axes.map((axis) => axis[row]))),
    );
  });
  return { times: angles.map((_, k) => k * frameTime * NANOSECONDS[timeUnit]), angles };
}

/** Headings that give the columns' order, by the number of columns. */
const ORDERS: Record<number, RegExp[]> = {
  4: [/^t(ime)?$/, /^(alpha|α)$/, /^(beta|β)$/, /^(gamma|γ)$/],
  5: [/^t(ime)?$/, /^q?_?w$/, /^q?_?x$/, /^q?_?y$/, /^q?_?z$/],
};

function ordered({ columns }: Table): readonly Column[] {
  const named = (ORDERS[columns.length] ?? []).map((pattern) =>
    columns.find(({ heading }) => pattern.test(heading?.name.toLowerCase() ?? '')),
  );
  const others = columns.filter((column) => !named.includes(column));
  return columns.map((_, k) => named[k] ?? others.shift()!);
}

/** The unit that a heading names, which must agree with the one that the problem gives. */
function unitOf<Unit extends string>(
  { heading }: Column,
  known: Unit | undefined,
  given: Unit | undefined,
  usual: Unit,
): Unit {
  if (!heading?.unit) return given ?? usual;
  if (known && known === (given ?? known)) return known;
  throw new InputError(
    `The heading ${quote(heading.text)} names ${known ? `another unit than ${given}` : 'an unknown unit'}.`,
    {
      hint: 'Times may be in fs, ps, ns, us, ms or s, and angles in deg or rad.',
    },
  );
}

function fromTable(table: Table, keys: Keys): Orientations {
  const count = table.columns.length;
  if (count !== 4 && count !== 5 && count !== 10)
    throw table.errorAt(
      0,
      `The table has ${count} ${count === 1 ? 'column' : 'columns'}.`,
      'Give the time, and then 3 Euler angles, a quaternion (w, x, y, z), or a rotation matrix row by row.',
    );
  table.columns.forEach(({ im }, k) => {
    checkComplete(table, k);
    if (im?.some(Boolean))
      throw table.errorAt(
        im.findIndex(Boolean),
        `Column ${k + 1} is complex.`,
        'Give real numbers.',
      );
  });
  const [time, ...columns] = ordered(table);
  const written = knownUnit(time.heading?.unit) ?? time.heading?.unit ?? '';
  const scale =
    NANOSECONDS[
      unitOf(
        time,
        Object.hasOwn(NANOSECONDS, written) ? (written as TimeUnit) : undefined,
        keys.timeUnit,
        'ns',
      )
    ];
  const factors = columns.map((column) => {
    const unit = column.heading?.unit ?? '';
    const known = /^rad/i.test(unit) ? 'rad' : /^(deg|°)/i.test(unit) ? 'deg' : undefined;
    return count === 4 && unitOf(column, known, keys.angleUnit, 'deg') === 'rad' ? DEGREES : 1;
  });
  const angles = Array.from(time.re, (_, row) => {
    const values = columns.map(({ re }, k) => re[row] * factors[k]);
    if (count === 4) return values;
    if (count === 5) {
      if (Math.abs(lengthOf(values) - 1) <= SLACK) return anglesOf(Float64Array.from(values));
      throw table.errorAt(
        row,
        `This quaternion has the length ${lengthOf(values).toPrecision(3)}.`,
        'Give the time, and then a unit quaternion.',
      );
    }
    const q = quaternion.fromMatrix(values);
    if (quaternion.toMatrix(q).every((value, k) => Math.abs(value - values[k]) <= SLACK))
      return anglesOf(q);
    throw table.errorAt(
      row,
      'This matrix is not a rotation.',
      'Its columns must be orthogonal unit vectors, and right-handed.',
    );
  });
  const isUnsaid = count === 4 && !keys.angleUnit && columns.every(({ heading }) => !heading?.unit);
  if (isUnsaid && angles.every((frame) => frame.every((angle) => Math.abs(angle) <= 6.3)))
    throw new InputError('No angle exceeds 2π, so these may be radians.', {
      hint: "Write angleUnit: rad or angleUnit: deg beside the file's name.",
    });
  return { times: Array.from(time.re, (value) => value * scale), angles, table };
}
