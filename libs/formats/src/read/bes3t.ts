// Bruker's BES3T: a .DSC file of "KEY value" lines, the bare array in a .DTA file, and the points of
// any uneven axis in a .XGF or .YGF file.
import { decodeText, InputError, quote } from '@rholab/core';
import { FIELD_UNITS } from './heading';
import { checkSize } from './table';
import type { Column, Table } from './table';

export const BES3T_PARTS = ['DSC', 'DTA', 'XGF', 'YGF'] as const;
export type Bes3tFiles = Partial<Record<(typeof BES3T_PARTS)[number], Uint8Array>>;

export const isBes3t = (name: string): boolean => /\.(dsc|dta)$/i.test(name);

const FORMATS: Record<
  string,
  [bytes: number, read: (view: DataView, at: number, little: boolean) => number]
> = {
  C: [1, (view, at) => view.getInt8(at)],
  S: [2, (view, at, little) => view.getInt16(at, little)],
  I: [4, (view, at, little) => view.getInt32(at, little)],
  F: [4, (view, at, little) => view.getFloat32(at, little)],
  D: [8, (view, at, little) => view.getFloat64(at, little)],
};

const NANOSECONDS = new Map([
  ['ns', 1],
  ['us', 1e3],
  ['µs', 1e3],
  ['ms', 1e6],
  ['s', 1e9],
]);
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const AGAIN = 'Copy the files from the spectrometer again, in binary mode.';

class Descriptor {
  private readonly entries = new Map<string, string>();

  constructor(
    bytes: Uint8Array,
    readonly stem: string,
  ) {
    for (const line of decodeText(bytes).split(/\r\n|\r|\n/)) {
      const [key] = line.trim().split(/\s/, 1);
      const value = line
        .trim()
        .slice(key.length)
        .trim()
        .replace(/^(['"])(.*)\1$/, '$2');
      // Later layers repeat some keys, for single devices.
      if (!this.entries.has(key)) this.entries.set(key, value);
    }
  }

  text(key: string): string | undefined {
    return this.entries.get(key);
  }

  refuse(key: string, wanted: string): never {
    const found = this.text(key);
    throw new InputError(
      found === undefined
        ? `The key ${key} is missing.`
        : `${key} is ${quote(found)}, and must be ${wanted}.`,
      {
        file: `${this.stem}.DSC`,
        hint: `A BES3T descriptor has a line with ${key} and ${wanted}.`,
      },
    );
  }

  number(key: string): number {
    const text = this.text(key) ?? '';
    return NUMBER.test(text) && Number.isFinite(Number(text))
      ? Number(text)
      : this.refuse(key, 'a number');
  }

  count(key: string, otherwise?: number): number {
    const count = this.text(key) === undefined && otherwise ? otherwise : this.number(key);
    return Number.isInteger(count) && count > 0
      ? count
      : this.refuse(key, 'a positive whole number');
  }

  choice(key: string, choices: readonly string[], otherwise?: string): string {
    const value = this.text(key)?.toUpperCase() ?? otherwise ?? '';
    return choices.includes(value) ? value : this.refuse(key, `one of ${choices.join(', ')}`);
  }
}

/**
 * A sweep of the field has the columns `B` in mT and `derivative`. A set over two times has `t1` (its y
 * axis), `t2` and `signal`, in ns. Any other axis keeps its own name and unit.
 */
export function readBes3t(name: string, files: Bes3tFiles): Table {
  const stem = name.replace(/\.\w+$/, '');
  const part = (extension: keyof Bes3tFiles, role: string): Uint8Array => {
    const bytes = files[extension];
    if (bytes) return bytes;
    throw new InputError(
      `The file ${quote(`${stem}.${extension}`)} is missing. It holds ${role}.`,
      { hint: 'Keep the files of one Bruker data set together, under one name.' },
    );
  };
  const keys = new Descriptor(part('DSC', 'the axes and the format of the data'), stem);
  const [width, height] = [keys.count('XPTS'), keys.count('YPTS', 1)];
  if (keys.count('ZPTS', 1) > 1) keys.refuse('ZPTS', '1');
  const rows = width * height;
  checkSize(rows);
  const isLittle = keys.choice('BSEQ', ['BIG', 'LIT']) === 'LIT';
  const numbers = (
    extension: keyof Bes3tFiles,
    bytes: Uint8Array,
    format: string,
    count: number,
  ): Float64Array => {
    const [size, read] = FORMATS[format];
    const refuse = (message: string): never => {
      throw new InputError(message, { file: `${stem}.${extension}`, hint: AGAIN });
    };
    if (bytes.length !== size * count)
      refuse(
        `The file is ${bytes.length < size * count ? 'truncated' : 'too long'}: it has ${bytes.length} bytes, and its descriptor calls for ${size * count}.`,
      );
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const values = Float64Array.from({ length: count }, (_, k) => read(view, size * k, isLittle));
    const stray = values.findIndex((value) => !Number.isFinite(value));
    return stray < 0 ? values : refuse(`Number ${stray + 1} is not finite.`);
  };
  const formats = Object.keys(FORMATS);
  const parts = keys.choice('IKKF', ['REAL', 'CPLX'], 'REAL') === 'CPLX' ? 2 : 1;
  const format = keys.choice('IRFMT', formats);
  if (parts === 2) keys.choice('IIFMT', [format], format);
  const data = numbers('DTA', part('DTA', 'the data'), format, parts * rows);
  const column = (name: string, unit: string | undefined, at: (row: number) => number): Column => ({
    heading: { text: name, name, unit },
    re: Float64Array.from({ length: rows }, (_, row) => at(row)),
  });
  const axes = (['X', 'Y'] as const).slice(0, height > 1 ? 2 : 1).map((letter) => {
    const count = letter === 'X' ? width : height;
    const points =
      keys.choice(`${letter}TYP`, ['IDX', 'IGD'], 'IDX') === 'IGD'
        ? numbers(
            `${letter}GF`,
            part(`${letter}GF`, `the points of the ${letter} axis`),
            keys.choice(`${letter}FMT`, formats, 'D'),
            count,
          )
        : evenAxis(keys.number(`${letter}MIN`), keys.number(`${letter}WID`), count);
    const unit = keys.text(`${letter}UNI`) || undefined;
    const at = (row: number): number =>
      points[letter === 'X' ? row % width : Math.floor(row / width)];
    const [field, time] = [FIELD_UNITS.get(unit?.toLowerCase() ?? ''), NANOSECONDS.get(unit ?? '')];
    if (field) return column('B', 'mT', (row) => at(row) / field);
    if (time) return column(letter === 'X' ? 't2' : 't1', 'ns', (row) => at(row) * time);
    return column(keys.text(`${letter}NAM`) || letter.toLowerCase(), unit, at);
  });
  const isSweep = axes[0].heading?.name === 'B';
  const signal = column(isSweep ? 'derivative' : 'signal', undefined, (row) => data[parts * row]);
  // The second channel of a sweep is out of phase, and no part of the derivative.
  if (parts === 2 && !isSweep) signal.im = signal.re.map((_, row) => data[2 * row + 1]);
  if (isSweep) axes[0].conditions = conditionsOf(keys);
  return {
    columns: [...axes.reverse(), signal],
    rows,
    errorAt: (row, message, hint) => new InputError(`Point ${row + 1}: ${message}`, { hint }),
  };
}

const evenAxis = (first: number, span: number, count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, k) => first + (span * k) / Math.max(1, count - 1));

function conditionsOf(keys: Descriptor): Record<string, number> {
  const recorded = [
    ['mwFrequency', 'MWFQ', 1e-9],
    ['modulation', 'B0MA', 1e3],
  ] as const;
  return Object.fromEntries(
    recorded
      .filter(([, key]) => keys.text(key) && keys.number(key) > 0)
      .map(([name, key, factor]) => [name, Number((keys.number(key) * factor).toPrecision(14))]),
  );
}
