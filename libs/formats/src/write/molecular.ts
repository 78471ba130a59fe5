// Pseudocontact shifts for other programs: an .npc list by atom, and a Gaussian cube file of a grid.
import { InputError } from '@rholab/core';
import type { Document } from '../document';
import { ANGSTROM_PER_BOHR } from '../read/cube';

/** A nucleus's label: any chain, the residue and the atom. */
const LABEL = /^(?:(\S*)\/)?(\S+) (\S+)$/;

/** The last word of a file's name, before its ending. */
const lastWord = (file: string): string => /([a-z\d]*)\.\w+$/i.exec(file.slice(-100))?.[1] ?? '';
const origin = ({ id }: Document): string => `Rholab ${id ?? '(not archived)'}`;

/** A fit's predictions, or else the shifts. Of several sets, `file` ends in the number of one. */
export function toNpc(document: Document, file: string): string {
  const { coords, data } = document;
  const variable = data.predicted ?? data.pcs;
  const labels = variable && coords[variable.dims.at(-1)!]?.labels;
  const leading = variable?.dims.slice(0, -1).join();
  if (!labels?.every((label) => LABEL.test(label)) || (leading && leading !== 'set'))
    throw new InputError('This result has no shifts by atom.', {
      hint: 'An .npc file needs a run of pcs or pcs-fit with a structure.',
    });
  const set = leading ? Number(/^\d+$/.exec(lastWord(file))?.[0]) : 0;
  if (!(set * labels.length < variable.re.length))
    throw new InputError('An .npc file holds one set of shifts, and this result has several.', {
      hint: 'End the name in the number of a set, from 0, as in shifts.0.npc.',
    });
  const rows = labels.map((label, k) => {
    const [, chain, residue, atom] = LABEL.exec(label)!;
    const numbers = [variable.re, variable.stderr].map((values) =>
      (values?.[set * labels.length + k] || 0).toFixed(8).padStart(14),
    );
    return `${residue.padEnd(5)} ${atom.padEnd(4)} ${numbers.join(' ')}${chain ? ` # chain ${chain}` : ''}\n`;
  });
  return rows.join('');
}

/** The variable on a grid in Å whose name `file` ends in, or else the first. */
export function toCube(document: Document, file: string): string {
  const { coords, data } = document;
  const grids = Object.keys(data).filter(
    (name) => data[name].dims.length === 3 && data[name].dims.every((d) => coords[d].unit === 'Å'),
  );
  const word = lastWord(file).toLowerCase();
  const name = ['density', 'field'].includes(word) ? word : grids[0];
  if (!grids.includes(name))
    throw new InputError(`This result has no ${name ?? 'density or field'} on a grid.`, {
      hint: 'Give the parameter field, or fit a density. Several sets of shifts have no one field.',
    });
  const { dims, re, unit } = data[name];
  const axes = dims.map((dim) => coords[dim].values);
  const row = (count: number, lengths: number[]): string =>
    String(count).padStart(5) +
    lengths.map((length) => (length / ANGSTROM_PER_BOHR).toFixed(6).padStart(12)).join('');
  const corner = axes.map((axis) => axis[0]);
  const lines = [
    origin(document),
    `${name} in ${unit === 'ppm' ? unit : '1/angstrom^3'}; lengths in bohr`,
    row(1, corner),
    ...axes.map((axis, a) =>
      row(
        axis.length,
        corner.map((_, b) => (a === b ? axis[1] - axis[0] : 0)),
      ),
    ),
    // The format needs an atom, so a dummy marks the middle.
    row(0, [0, ...axes.map((axis) => (axis[0] + axis.at(-1)!) / 2)]),
  ];
  const cell = (value: number): string =>
    (Math.abs(value) > 1e-99 ? value : 0)
      .toExponential(5)
      .replace(
        /e([+-])(\d+)/,
        (_, sign: string, power: string) => `E${sign}${power.padStart(2, '0')}`,
      )
      .padStart(13);
  for (let start = 0; start < re.length; start += axes[2].length)
    for (let k = 0; k < axes[2].length; k += 6)
      lines.push(
        Array.from(re.subarray(start + k, start + Math.min(k + 6, axes[2].length)), cell).join(''),
      );
  return `${lines.join('\n')}\n`;
}
