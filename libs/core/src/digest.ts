import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { canonicalJson } from './problem/problem';
import { mapArrays } from './result';
import type { Dataset } from './result';

/** Node's own SHA-256 is many times as fast. A browser's is asynchronous, and so of no use here. */
function hashBytes(bytes: Uint8Array): string {
  const native = globalThis.process?.getBuiltinModule?.('node:crypto');
  return native ? native.hash('sha256', bytes) : bytesToHex(sha256(bytes));
}

/** The SHA-256 of a text, in hexadecimal. */
export function hashText(text: string): string {
  return hashBytes(utf8ToBytes(text));
}

/** Little-endian doubles, with one form of zero and one of NaN. */
export function encodeNumbers(values: Float64Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(8 * values.length));
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) view.setUint32(8 * k + 4, 0x7ff80000, true);
    else view.setFloat64(8 * k, values[k] + 0, true);
  }
  return new Uint8Array(view.buffer);
}

export function decodeNumbers(bytes: Uint8Array): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const values = new Float64Array(bytes.length / 8);
  for (let k = 0; k < values.length; k++) values[k] = view.getFloat64(8 * k, true);
  return values;
}

/**
 * The hash of the canonical JSON of `{ coords, data }`, with each array replaced by the hash of its
 * bytes. Archives hold these digests, so this definition must never change.
 */
export function digestOf(dataset: Dataset): string {
  return hashText(canonicalJson(mapArrays(dataset, (values) => hashBytes(encodeNumbers(values)))));
}
