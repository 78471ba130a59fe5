// NumPy's .npy, versions 1 to 3. The header is matched as text, and objects are never unpickled.
import { InputError, quote } from '@rholab/core';
import type { NumberArray } from './array';
import { checkSize } from './table';

type Getter = (view: DataView, at: number, little: boolean) => number;

export const GETTERS = new Map<string, Getter>([
  ['b1', (view, at) => view.getUint8(at)],
  ['u1', (view, at) => view.getUint8(at)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u2', (view, at, little) => view.getUint16(at, little)],
  ['i2', (view, at, little) => view.getInt16(at, little)],
  ['u4', (view, at, little) => view.getUint32(at, little)],
  ['i4', (view, at, little) => view.getInt32(at, little)],
  ['u8', (view, at, little) => Number(view.getBigUint64(at, little))],
  ['i8', (view, at, little) => Number(view.getBigInt64(at, little))],
  ['f4', (view, at, little) => view.getFloat32(at, little)],
  ['f8', (view, at, little) => view.getFloat64(at, little)],
]);
const LONGEST_HEADER = 10_000;

export const isNpy = (bytes: Uint8Array): boolean =>
  String.fromCharCode(...bytes.subarray(0, 6)) === '\x93NUMPY';

export function readNpy(bytes: Uint8Array): NumberArray {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const damaged = (what: string): InputError =>
    new InputError(`The .npy file is damaged: ${what}.`, {
      hint: 'Save it again with numpy.save.',
    });
  if (bytes.length < 12) throw damaged('it ends in its header');
  const [from, length] =
    bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = String.fromCharCode(
    ...bytes.subarray(from, from + Math.min(length, LONGEST_HEADER)),
  );
  const type = /'descr': ?(?:'([^']*)'|\[)/.exec(header);
  const order = /'fortran_order': ?(True|False)/.exec(header);
  const sizes = /'shape': ?\(([\d, L]*)\)/.exec(header);
  if (!type || !order || !sizes) throw damaged('its header cannot be read');
  const [, endian, kind, itemBytes] = /^([<>|=]?)([a-z])(\d+)$/.exec(type[1] ?? '') ?? [];
  const size = Number(itemBytes);
  const get = GETTERS.get(kind === 'c' ? `f${size / 2}` : `${kind}${size}`);
  if (!get) {
    throw new InputError(
      `The array holds ${type[1] ? `the type ${quote(type[1])}` : 'records'}, which cannot be read.`,
      {
        hint: 'Save plain numbers: array.astype(float) or astype(complex); .full() of a Qobj; .toarray() of a sparse matrix.',
      },
    );
  }
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  if (shape.includes(0))
    throw new InputError('The array is empty.', { hint: 'Save one that holds numbers.' });
  const count = shape.reduce((a, b) => a * b, 1);
  checkSize(count);
  const start = from + length;
  if (bytes.length !== start + count * size)
    throw damaged(`it has ${bytes.length} bytes, but its header promises ${start + count * size}`);
  const position = order[1] === 'True' ? columnMajor(shape) : (k: number): number => k;
  const part = (shift: number): Float64Array =>
    new Float64Array(count).map((_, k) =>
      get(view, start + size * position(k) + shift, endian !== '>'),
    );
  return { shape, re: part(0), im: kind === 'c' ? part(size / 2) : undefined };
}

/** From a row-major index to the column-major one. */
export function columnMajor(shape: readonly number[]): (index: number) => number {
  const axes = shape.filter((size) => size > 1).reverse();
  return (index) => {
    let position = 0;
    for (const size of axes) {
      position = position * size + (index % size);
      index = Math.floor(index / size);
    }
    return position;
  };
}
