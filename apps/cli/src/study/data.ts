import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, LIMITS, numeric, validate } from '@rholab/core';
import { asTable, BES3T_PARTS, isBes3t, readBes3t, readData } from '@rholab/formats/read';
import type { Bes3tFiles, Table } from '@rholab/formats/read';
import { columnsOf } from '@rholab/studies';
import * as z from 'zod';
import { readInput, readStream } from '../input';

type Columns = ReturnType<typeof columnsOf>;

const PLACE = ['settings', 'data'];

/** Files that make one table. `at` gives the coords that hold for all rows of one. */
const filesSchema = z.array(
  z.strictObject({ file: z.string(), at: z.record(z.string(), numeric(z.number())).default({}) }),
);

const namesFile = (data: unknown): data is { file: string } =>
  typeof (data as { file?: unknown } | null)?.file === 'string';

/** The columns of the table that a study's `data` names. Anything but names is left as it is. */
export async function loadData(
  data: unknown,
  folder: string,
  outputs?: readonly string[],
): Promise<unknown> {
  const listed = [typeof data === 'string' ? { file: data } : data].flat();
  if (!listed.some(namesFile)) return data;
  const tables: Columns[] = [];
  for (const { file, at } of validate(filesSchema, listed, PLACE)) {
    const columns = await loadColumns(file, folder, outputs);
    const constant = Object.entries(at).map(([name, value]) => ({
      name,
      values: columns[0].values.map(() => value),
    }));
    tables.push([...constant, ...columns]);
  }
  return tables.length === 1 ? tables[0] : joined(tables);
}

function joined(tables: readonly Columns[]): Columns {
  const headingsOf = (columns: Columns): string =>
    JSON.stringify(columns.map(({ name, unit, conditions }) => [name, unit, conditions]));
  const stray = tables.findIndex((columns) => headingsOf(columns) !== headingsOf(tables[0]));
  if (stray >= 0) {
    throw new InputError('This file has other columns or recorded conditions than the first.', {
      path: [...PLACE, stray],
      hint: 'Files that are fitted together must be alike, and name the same coords in at.',
    });
  }
  return tables[0].map((first, k) => {
    const pieces = tables.map((columns) => columns[k]);
    return {
      ...first,
      values: pieces.flatMap(({ values }) => values),
      im: pieces.some(({ im }) => im)
        ? pieces.flatMap(({ im, values }) => im ?? values.map(() => 0))
        : undefined,
      fault: pieces.find(({ fault }) => fault)?.fault,
    };
  });
}

async function loadColumns(
  name: string,
  folder: string,
  outputs?: readonly string[],
): Promise<Columns> {
  const bytesOf = (file: string): Promise<Uint8Array> =>
    (file === '-'
      ? readStream(process.stdin, LIMITS.fileBytes)
      : readInput(resolve(folder, file), LIMITS.fileBytes, outputs)
    ).catch((error: unknown) => {
      throw error instanceof InputError && !error.details.file ? error.at({ path: PLACE }) : error;
    });
  const bytes = await bytesOf(name);
  const files: Bes3tFiles = {};
  for (const part of isBes3t(name) ? BES3T_PARTS : []) {
    const spellings = [
      name,
      ...[part, part.toLowerCase()].map((extension) => name.slice(0, -3) + extension),
    ];
    const file = spellings.find(
      (one) => one.toUpperCase().endsWith(part) && existsSync(resolve(folder, one)),
    );
    if (file) files[part] = file === name ? bytes : await bytesOf(file);
  }
  try {
    const table: Table = isBes3t(name) ? readBes3t(name, files) : asTable(readData(name, bytes));
    return columnsOf(table);
  } catch (error) {
    throw error instanceof InputError
      ? error.at({ file: name === '-' ? 'standard input' : name })
      : error;
  }
}
