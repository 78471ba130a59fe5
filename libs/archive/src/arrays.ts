// How a dataset is stored: its arrays end to end in chunks, and a layout that says where each lies.
import { decodeNumbers, digestOf, encodeNumbers, mapArrays } from '@rholab/core';
import type { Dataset } from '@rholab/core';
import { ArchiveError } from './errors';

/** Numbers in a chunk. The embedded database writes large values slowly. */
export const CHUNK = 32_768;

export interface Extent {
  readonly offset: number;
  readonly length: number;
}

export type Layout = Dataset<Extent>;

/** An array as text, with every bit. */
export const toBase64 = (values: Float64Array): string =>
  Buffer.from(encodeNumbers(values)).toString('base64');
export const fromBase64 = (text: string): Float64Array =>
  decodeNumbers(Buffer.from(text, 'base64'));

export function toChunks(dataset: Dataset): { layout: Layout; chunks: Uint8Array<ArrayBuffer>[] } {
  const pieces: Uint8Array[] = [];
  let total = 0;
  const layout = mapArrays(dataset, (values): Extent => {
    pieces.push(encodeNumbers(values));
    total += values.length;
    return { offset: total - values.length, length: values.length };
  });
  const bytes = Buffer.concat(pieces);
  const chunks = Array.from({ length: Math.ceil(total / CHUNK) }, (_, k) =>
    bytes.subarray(8 * CHUNK * k, 8 * CHUNK * (k + 1)),
  );
  return { layout, chunks };
}

/** The indices of the chunks that hold an array. */
export function chunksOf({ offset, length }: Extent): number[] {
  const first = Math.floor(offset / CHUNK);
  return Array.from({ length: Math.ceil((offset + length) / CHUNK) - first }, (_, k) => first + k);
}

/** An array from the chunks that `chunksOf` names. */
export function fromChunks(
  { offset, length }: Extent,
  chunks: readonly Uint8Array[],
): Float64Array {
  const start = 8 * (offset % CHUNK);
  return decodeNumbers(Buffer.concat(chunks).subarray(start, start + 8 * length));
}

/** A whole dataset from all of its chunks, checked against its digest. `owner` names it in an error. */
export function toDataset(
  layout: Layout,
  chunks: readonly Uint8Array[],
  digest: string,
  owner: string,
): Dataset {
  const dataset = mapArrays(layout, (extent) =>
    fromChunks(
      extent,
      chunksOf(extent).map((k) => chunks[k] ?? new Uint8Array()),
    ),
  );
  if (digestOf(dataset) === digest) return dataset;
  throw new ArchiveError(`The stored numbers of ${owner} do not match their digest.`);
}

/** Rows of chunks, in groups that are small enough for one statement. */
export function inStatements<Row extends { bytes: Uint8Array }>(rows: readonly Row[]): Row[][] {
  const groups: Row[][] = [];
  let size = Infinity;
  for (const row of rows) {
    if (size + row.bytes.length > 8 * CHUNK) [groups[groups.length], size] = [[], 0];
    groups[groups.length - 1].push(row);
    size += row.bytes.length;
  }
  return groups;
}
