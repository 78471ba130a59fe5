// The atoms of a PDB file, which are read by their columns.
import { InputError } from '@rholab/core';
import { Lines } from './lines';
import { parseEntry } from './number';

/** Each frame's first line, and its atoms' lines. */
export type Frames = { line: number; atoms: number[] }[];

export interface AtomName {
  readonly name: string;
  readonly residueName: string;
  /** The residue's number, followed by any insertion code. */
  readonly residue: string;
  /** The segment, if the chain's column is empty. */
  readonly chain: string;
}

export interface Atom extends AtomName {
  readonly position: readonly number[];
  readonly isHetero: boolean;
}

export interface PdbModel {
  /** That of its MODEL record, or else its place from 1. */
  readonly number: number;
  readonly atoms: readonly Atom[];
}

export function pdbFrames(lines: Lines): Frames {
  const frames: Frames = [];
  for (let line = 0, isOpen = false; line < lines.count; line++) {
    const text = lines.raw(line);
    if (/^(MODEL|END)/.test(text)) isOpen = false;
    if (!/^(ATOM|HETATM)/.test(text)) continue;
    if (!isOpen) frames.push({ line, atoms: [] });
    isOpen = true;
    frames[frames.length - 1].atoms.push(line);
  }
  return frames;
}

export const pdbName = (text: string): AtomName => ({
  name: text.slice(12, 16).trim(),
  residueName: text.slice(17, 21).trim(),
  residue: text.slice(22, 27).trim(),
  chain: text.slice(21, 22).trim() || text.slice(72, 76).trim(),
});

export const pdbCoordinates = (text: string): string[] =>
  text.length < 54 ? [] : [30, 38, 46].map((at) => text.slice(at, at + 8).trim());

/** Of an atom's alternate locations, the one with the highest occupancy is kept. */
export function readPdb(text: string): PdbModel[] {
  const lines = new Lines(text);
  if (/^_atom_site\./m.test(text))
    throw new InputError('This is an mmCIF file.', { hint: 'Save it in the PDB format.' });
  for (let line = 0; line < lines.count; line++)
    if (/^(\s+|\p{Cc}\S{0,12})(ATOM|HETATM)\s*\d/u.test(lines.raw(line)))
      throw lines.error(line, 'This atom is indented.', 'A record starts in column 1.');
  const frames = pdbFrames(lines);
  if (frames.length === 0)
    throw new InputError('The file has no ATOM or HETATM record.', { hint: 'Give a PDB file.' });
  return frames.map(({ line: first, atoms: records }, index) => {
    const atoms: Atom[] = [];
    const alternates = new Map<string, { at: number; occupancy: number }>();
    for (const line of records) {
      const record = lines.raw(line);
      const position = pdbCoordinates(record).map(parseEntry) as number[];
      if (position.length < 3 || !position.every(Number.isFinite) || !isAligned(record))
        throw lines.error(
          line,
          'This atom lacks its three coordinates.',
          'They stand in columns 31 to 54.',
        );
      const atom = { ...pdbName(record), position, isHetero: record.startsWith('HETATM') };
      const key = `${atom.chain}/${atom.residue} ${atom.name}`;
      const occupancy = Number(record.slice(54, 60)) || 0;
      const rival = record[16] === ' ' ? undefined : alternates.get(key);
      if (rival && rival.occupancy >= occupancy) continue;
      const at = rival?.at ?? atoms.length;
      atoms[at] = atom;
      if (record[16] !== ' ') alternates.set(key, { at, occupancy });
    }
    const number = /^MODEL\s*(\d+)/.exec(lines.raw(Math.max(0, first - 1)))?.[1];
    return { number: number ? Number(number) : index + 1, atoms };
  });
}

/** A record that has slipped by a column or two would still give numbers, but wrong ones. */
const isAligned = (record: string): boolean => [34, 42, 50].every((at) => record[at] === '.');
