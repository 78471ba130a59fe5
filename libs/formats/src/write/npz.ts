// NumPy's .npz: a zip of .npy files, each a header that is a Python literal and then the raw values.
import { zipSync } from 'fflate';
import type { Document } from '../document';
import { toJson } from '../json';
import { arraysOf, axesOf, factsOf } from './arrays';
import type { NamedArray } from './arrays';

const ALIGNMENT = 64;
/** The magic string, the version and the length of the header. */
const PREAMBLE = 10;

/** Beside the arrays stand two texts: `_id`, and `_metadata`, which is JSON. None needs pickle. */
export function toNpz(document: Document): Uint8Array {
  const arrays = arraysOf(document, {
    splitsComplex: false,
    allowed: (name) => name.replace(/[/\\:\p{Cc}]|\.(?=npy$)/gu, '_'),
    reserved: ['_id', '_metadata'],
  });
  const metadata = {
    ...factsOf(document),
    dims: Object.fromEntries(arrays.map((one) => [one.name, axesOf(one).map(({ name }) => name)])),
    units: Object.fromEntries(arrays.map(({ name, unit }) => [name, unit])),
  };
  const entries: [string, Uint8Array][] = [
    ...arrays.map((array): [string, Uint8Array] => [array.name, contentOf(array)]),
    ['_id', textsOf([document.id ?? ''], [])],
    ['_metadata', textsOf([toJson(metadata).trim()], [])],
  ];
  // Doubles hardly compress, and a fixed date gives the same bytes each time.
  return zipSync(Object.fromEntries(entries.map(([name, bytes]) => [`${name}.npy`, bytes])), {
    level: 0,
    mtime: new Date(2000, 0, 1),
  });
}

function contentOf(array: NamedArray): Uint8Array {
  const { re, im, labels } = array;
  if (labels) return textsOf(labels, [labels.length]);
  const size = im ? 16 : 8;
  const shape = axesOf(array).map((axis) => axis.re.length);
  return npy(im ? '<c16' : '<f8', shape, size * re.length, (view) => {
    re.forEach((value, k) => view.setFloat64(size * k, value, true));
    im?.forEach((value, k) => view.setFloat64(size * k + 8, value, true));
  });
}

function textsOf(texts: readonly string[], shape: readonly number[]): Uint8Array {
  const rows = texts.map((text) => Array.from(text, (character) => character.codePointAt(0) ?? 0));
  const width = rows.reduce((most, { length }) => Math.max(most, length), 1);
  return npy(`<U${width}`, shape, 4 * width * rows.length, (view) =>
    rows.forEach((codes, row) =>
      codes.forEach((code, k) => view.setUint32(4 * (row * width + k), code, true)),
    ),
  );
}

function npy(
  type: string,
  shape: readonly number[],
  length: number,
  fill: (view: DataView) => void,
): Uint8Array {
  const sizes = shape.map((size) => `${size},`).join(' ');
  const literal = `{'descr': '${type}', 'fortran_order': False, 'shape': (${sizes}), }`;
  const start = ALIGNMENT * Math.ceil((PREAMBLE + literal.length + 1) / ALIGNMENT);
  const header = `\x93NUMPY\x01\0\0\0${literal.padEnd(start - PREAMBLE - 1)}\n`;
  const bytes = new Uint8Array(start + length);
  bytes.set(Array.from(header, (character) => character.charCodeAt(0)));
  new DataView(bytes.buffer).setUint16(PREAMBLE - 2, start - PREAMBLE, true);
  fill(new DataView(bytes.buffer, start));
  return bytes;
}
