// The positions of some atoms in each frame of a multi-frame XYZ or PDB file.
import { InputError, quote, suggest } from '@rholab/core';
import type { Lines } from './lines';
import { parseEntry } from './number';
import { pdbCoordinates, pdbFrames, pdbName } from './pdb';
import type { Frames } from './pdb';

export type Point = readonly number[];
type Format = 'xyz' | 'pdb';

export const structureFormat = (name: string): Format | undefined =>
  /\.(ext)?xyz$/i.test(name) ? 'xyz' : /\.(pdb|ent)$/i.test(name) ? 'pdb' : undefined;

function xyzFrames(lines: Lines): Frames {
  const frames: Frames = [];
  for (let line = 0; line < lines.count; line++) {
    const text = lines.raw(line).trim();
    if (text === '') continue;
    if (!/^\d+$/.test(text))
      throw lines.error(
        line,
        'A frame should start here, with its number of atoms.',
        'Check the count of the frame before.',
      );
    const count = Number(text);
    if (line + 1 + count >= lines.count || (count > 0 && lines.raw(line + 1 + count).trim() === ''))
      throw lines.error(
        line,
        `This frame ends before its ${count} atoms.`,
        'The file may be truncated: remove its last frame.',
      );
    frames.push({ line, atoms: Array.from({ length: count }, (_, k) => line + 2 + k) });
    line += 1 + count;
  }
  return frames;
}

const FORMATS = {
  xyz: {
    frames: xyzFrames,
    names: (text: string): string[] => text.trim().split(/\s+/, 1),
    cells: (text: string): string[] => text.trim().split(/\s+/).slice(1, 4),
  },
  pdb: {
    frames: pdbFrames,
    names: (text: string): string[] => {
      const { name, residue, residueName } = pdbName(text);
      return [name, `${residue.replace(/[A-Z]$/, '')}:${name}`, `${residueName}:${name}`];
    },
    cells: pdbCoordinates,
  },
};

/** An atom is chosen by its place in a frame, from 1, or by a name that only it has. */
export function atomFrames(
  lines: Lines,
  format: Format,
  wanted: readonly (string | number)[],
): { line: number; points: Point[] }[] {
  const { names, cells } = FORMATS[format];
  const frames = FORMATS[format].frames(lines);
  if (frames.length < 2)
    throw new InputError(
      `The file holds ${frames.length === 0 ? 'no' : 'only one'} frame of atoms.`,
      { hint: 'Export the whole trajectory into one file.' },
    );
  const first = frames[0].atoms.map((line) => names(lines.raw(line)));
  const places = wanted.map((atom) => {
    if (typeof atom === 'number') {
      if (atom <= first.length) return atom - 1;
      throw new InputError(`There is no atom ${atom}: a frame has ${first.length}.`, {
        hint: 'Count from 1.',
      });
    }
    const found = first.flatMap((each, k) => (each.includes(atom) ? [k] : []));
    if (found.length === 1) return found[0];
    throw found.length === 0
      ? new InputError(`No atom is named ${quote(atom)}.`, {
          hint: suggest(atom, new Set(first.map(([name]) => name)), 'names'),
        })
      : new InputError(`${found.length} atoms are named ${quote(atom)}.`, {
          hint: `Give its place in a frame, such as ${found[0] + 1}${format === 'pdb' ? `, or its residue, as in "${first[found[0]][1]}"` : ''}.`,
        });
  });
  return frames.map(({ line, atoms }) => {
    if (atoms.length !== first.length)
      throw lines.error(
        line,
        `This frame has ${atoms.length} atoms, and the first has ${first.length}.`,
        'The file may be truncated: remove this frame.',
      );
    const points = places.map((place) => {
      const text = lines.raw(atoms[place]);
      if (names(text)[0] !== first[place][0])
        throw lines.error(
          atoms[place],
          `The first frame has ${quote(first[place][0])} here.`,
          'Keep the atoms in one order.',
        );
      const point = cells(text).map(parseEntry);
      if (point.length === 3 && point.every(Number.isFinite)) return point as number[];
      throw lines.error(
        atoms[place],
        'This atom lacks its three coordinates.',
        format === 'pdb' ? 'They stand in columns 31 to 54.' : 'Write its name, x, y and z.',
      );
    });
    return { line, points };
  });
}
