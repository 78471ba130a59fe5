import { resolve } from 'node:path';
import { InputError, LIMITS } from '@rholab/core';
import { asTable, readData } from '@rholab/formats/read';
import { columnsOf } from '@rholab/studies';
import { readInput, readStream } from '../input';

/** The columns of the table that a study's `data` names. Anything but a name is left as it is. */
export async function loadData(
  data: unknown,
  folder: string,
  outputs?: readonly string[],
): Promise<unknown> {
  const name = (data as { file?: unknown } | null)?.file ?? data;
  if (typeof name !== 'string') return data;
  const bytes = await (
    name === '-'
      ? readStream(process.stdin, LIMITS.fileBytes)
      : readInput(resolve(folder, name), LIMITS.fileBytes, outputs)
  ).catch((error: unknown) => {
    const isOfFile = error instanceof InputError && !error.details.file;
    throw isOfFile ? error.at({ path: ['settings', 'data'] }) : error;
  });
  try {
    return columnsOf(asTable(readData(name, bytes)));
  } catch (error) {
    throw error instanceof InputError
      ? error.at({ file: name === '-' ? 'standard input' : name })
      : error;
  }
}
