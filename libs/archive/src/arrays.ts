// How a dataset is stored: its arrays end to end in chunks, and a layout that says where each lies.
import { decodeNumbers, encodeNumbers, mapArrays } from '@rholab/core';
import type { Dataset } from '@rholab/core';

/** Numbers in a chunk. The embedded database writes large values slowly. */
const CHUNK = 32_768;

export interface Extent {
  readonly offset: number;
  readonly length: number;
}

export type Layout = Dataset<Extent>;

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
