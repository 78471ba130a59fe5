// NetCDF's classic format with 64-bit offsets (Unidata, "File Format Specifications"): a big-endian
// header of dims, attributes and variables, each item padded to four bytes, and then the values.
import type { Document } from '../document';
import { toJson } from '../json';
import { arraysOf, axesOf, factsOf } from './arrays';
import type { NamedArray } from './arrays';

const TAG = { dimension: 10, variable: 11, attribute: 12 };
const TYPE = { char: 2, double: 6 };
/** A name may have 256 bytes. This leaves room for a number after it. */
const NAME_BYTES = 240;
/** A list of texts is an array of characters, with this as its last dim. */
const TEXT_DIM = '_character';

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function counted(text: string): number[] {
  const bytes = encode(text);
  return [...word(bytes.length), ...bytes, ...new Uint8Array(-bytes.length & 3)];
}

function list(tag: number, items: readonly number[][]): number[] {
  return [...word(items.length > 0 ? tag : 0), ...word(items.length), ...items.flat()];
}

function attributes(texts: Record<string, string | null | undefined>): number[] {
  const items = Object.entries(texts).flatMap(([name, text]) =>
    text ? [[...counted(name), ...word(TYPE.char), ...counted(text)]] : [],
  );
  return list(TAG.attribute, items);
}

function allowed(name: string): string {
  const characters = [...name.normalize('NFC').replace(/[/\p{Cc}]| $|^[^\w\P{ASCII}]/gu, '_')];
  while (encode(characters.join('')).length > NAME_BYTES) characters.pop();
  return characters.join('');
}

export function toNetCdf(document: Document): Uint8Array {
  // A dim of length 0 would mean "unlimited", so empty arrays are left out.
  const arrays = arraysOf(document, { splitsComplex: true, allowed, reserved: [TEXT_DIM] }).filter(
    ({ re }) => re.length > 0,
  );
  const dims = arrays.filter(({ isCoord }) => isCoord);
  const longest = dims
    .flatMap(({ labels = [] }) => labels)
    .reduce((most, label) => Math.max(most, encode(label).length + 1), 0);
  const textBytes = 4 * Math.ceil(longest / 4);
  const sizeOf = ({ re, labels }: NamedArray): number => (labels ? textBytes : 8) * re.length;
  const preamble = [
    ...encode('CDF\x02'),
    ...word(0),
    ...list(TAG.dimension, [
      ...dims.map(({ name, re }) => [...counted(name), ...word(re.length)]),
      ...(textBytes > 0 ? [[...counted(TEXT_DIM), ...word(textBytes)]] : []),
    ]),
    ...attributes({
      id: document.id,
      title: document.title,
      source: 'Rholab',
      metadata: toJson(factsOf(document)).trim(),
    }),
  ];
  const variablesFrom = (start: number): number[] =>
    list(
      TAG.variable,
      arrays.map((array) => {
        const { name, source, unit, labels } = array;
        const axes = [
          ...axesOf(array).map((dim) => dims.indexOf(dim)),
          ...(labels ? [dims.length] : []),
        ];
        const offset = start;
        start += sizeOf(array);
        return [
          ...counted(name),
          ...word(axes.length),
          ...axes.flatMap(word),
          ...attributes({
            units: unit,
            _Encoding: labels && 'utf-8',
            long_name: allowed(source) === source ? null : source,
          }),
          ...word(labels ? TYPE.char : TYPE.double),
          ...word(sizeOf(array)),
          ...word(offset / 0x100000000),
          ...word(offset),
        ];
      }),
    );
  let at = preamble.length + variablesFrom(0).length;
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + sizeOf(array), at));
  bytes.set(preamble);
  bytes.set(variablesFrom(at), preamble.length);
  const view = new DataView(bytes.buffer);
  for (const array of arrays) {
    if (array.labels)
      array.labels.forEach((label, k) => bytes.set(encode(label), at + k * textBytes));
    else array.re.forEach((value, k) => view.setFloat64(at + 8 * k, value));
    at += sizeOf(array);
  }
  return bytes;
}
