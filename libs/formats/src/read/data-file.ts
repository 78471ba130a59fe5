import { decodeText, InputError, LIMITS } from '@rholab/core';
import { tableOf } from './array';
import type { NumberArray } from './array';
import { isMatrixMarket, readMatrixMarket } from './matrix-market';
import { isNpy, readNpy } from './npy';
import { isResult, readResult } from './result';
import { isCrystalFile, isSimpson, readCrystalFile, readSimpson } from './simpson';
import { readTable } from './table';
import type { Table } from './table';

export type Data = Table | NumberArray;

export const isTable = (data: Data): data is Table => 'columns' in data;

/** Reads a table in text, a result in JSON, a .npy array, or a Matrix Market or SIMPSON file, as its content says. */
export function readData(name: string, bytes: Uint8Array): Data {
  if (bytes.length > LIMITS.fileBytes) {
    throw new InputError(`The file is larger than the limit of ${LIMITS.fileBytes} bytes.`, {
      hint: 'Save a sparse matrix in Matrix Market format, or thin the data.',
    });
  }
  if (isNpy(bytes)) return readNpy(bytes);
  if (/\.npy$/i.test(name))
    throw new InputError('This is not a .npy file.', { hint: 'Save it with numpy.save.' });
  const text = decodeText(bytes);
  if (isCrystalFile(name)) return readCrystalFile(text);
  if (isSimpson(text)) return readSimpson(text);
  if (isResult(text)) return readResult(text);
  return isMatrixMarket(text) || /\.mtx$/i.test(name) ? readMatrixMarket(text) : readTable(text);
}

export const asTable = (data: Data): Table => (isTable(data) ? data : tableOf(data));
