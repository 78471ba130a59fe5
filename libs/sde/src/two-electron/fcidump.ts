// The FCIDUMP format of Knowles and Handy, Comput. Phys. Commun. 54, 75 (1989): a Fortran namelist, and
// then lines "value i j k l".
import { InputError, quote } from '@rholab/core';
import { Integrals, pairIndex, setSymmetric } from './integrals';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

function refuse(message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', 'fcidump'], hint });
}

export class Fcidump {
  readonly orbitals: number;
  private readonly lines: string[];
  /** The index of the first line after the header. */
  private readonly first: number;

  /** Reads only the header. */
  constructor(text: string) {
    const lines = (this.lines = text.split(/\r*\n|\r/));
    if (!/^\s*[&$]FCI\b/i.test(text))
      refuse(
        'This is not the text of an FCIDUMP file, which starts with &FCI.',
        'To name a file, write fcidump: { file: FCIDUMP }.',
      );
    this.first = lines.findIndex((line) => /([&$]END|[/$])$/i.test(line.trimEnd())) + 1;
    if (this.first === 0) refuse('The header has no end.', 'Close it with &END or /.');
    const header = lines.slice(0, this.first).join(' ').toUpperCase();
    const entry = (key: string): string | undefined =>
      new RegExp(String.raw`\b${key}\s*=\s*([^\s,/&$]+)`).exec(header)?.[1];
    const count = (key: string): number =>
      /^0*[1-9]\d*$/.test(entry(key) ?? '')
        ? Number(entry(key))
        : refuse(`The header gives no positive whole ${key}.`, `Add it, as in ${key}=2.`);
    this.orbitals = count('NORB');
    if (count('NELEC') !== 2)
      refuse(
        `The file is for ${count('NELEC')} electrons, and this model has two.`,
        'Write the integrals of an active space of two electrons.',
      );
    if (['UHF', 'IUHF', 'TREL'].some((key) => /^(\.?T|[1-9])/.test(entry(key) ?? '')))
      refuse(
        'The file has different orbitals for the two spins.',
        'Write it from a restricted, nonrelativistic calculation.',
      );
  }

  integrals(): Integrals {
    const { lines, orbitals } = this;
    const integrals = new Integrals(orbitals);
    let constants = 0;
    for (let at = this.first; at < lines.length; at++) {
      const line = lines[at].trim();
      if (line === '') continue;
      const fault = (cause: string, hint: string): never =>
        refuse(`Line ${at + 1} of the FCIDUMP file, ${quote(line)}, ${cause}.`, hint);
      const [first, ...rest] = line.split(/[\s,]+/);
      const value = NUMBER.test(first) ? Number(first.replace(/d/i, 'e')) : NaN;
      if (!Number.isFinite(value) || rest.length !== 4 || !rest.every((cell) => /^\d+$/.test(cell)))
        fault('is not an integral', 'Write a real number, and then four indices.');
      const [i, j, k, l] = rest.map((cell) => Number(cell) - 1);
      if (Math.max(i, j, k, l) >= orbitals)
        fault(`has an index above NORB = ${orbitals}`, 'Check the header.');
      const given = [i, j, k, l].map((index) => Number(index >= 0)).join('');
      let agrees = true;
      if (given === '1111')
        agrees = setSymmetric(integrals.twoBody, pairIndex(i, j), pairIndex(k, l), value);
      else if (given === '1100') agrees = setSymmetric(integrals.oneBody, i, j, value);
      else if (given === '0000') [integrals.constant, agrees] = [value, ++constants === 1];
      // "value i 0 0 0" is an orbital's energy, and no part of the Hamiltonian.
      else if (given !== '1000') fault('has a misplaced index 0', 'Orbitals count from 1.');
      if (!agrees)
        fault(
          'contradicts an earlier line',
          "The orbitals must be real and the same for both spins, and the integrals in chemists' order.",
        );
    }
    if (constants === 0)
      refuse(
        'The file has no line for the constant energy, so it may be cut short.',
        'If it is whole, end it with the line "0.0 0 0 0 0".',
      );
    return integrals;
  }
}
