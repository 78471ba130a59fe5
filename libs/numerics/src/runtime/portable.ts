// Data that can cross to another thread: numbers, text, lists, plain objects, typed arrays, and
// dense or sparse matrices. A structured clone carries it, but forgets the matrices' classes.
import { Matrix } from '../dense/matrix';
import { mix } from '../hash';
import { SparseMatrix } from '../sparse/sparse-matrix';

const CLASSES = [Matrix, SparseMatrix];
const TAG = '$class';

type Fields = Record<string, unknown>;

const isLeaf = (value: unknown): boolean =>
  typeof value !== 'object' || value === null || ArrayBuffer.isView(value);

const mapFields = (value: Fields, f: (field: unknown) => unknown): Fields =>
  Object.fromEntries(Object.entries(value).map(([key, field]) => [key, f(field)]));

/** The value as plain data. It shares the typed arrays, and throws if anything cannot cross. */
export function pack(value: unknown): unknown {
  if (typeof value === 'function') throw new TypeError('A function cannot cross to a thread.');
  if (isLeaf(value)) return value;
  if (Array.isArray(value)) return value.map(pack);
  const { constructor } = value as object;
  const kind = CLASSES.findIndex((each) => each === constructor);
  if (kind >= 0) return { ...(value as Fields), [TAG]: kind };
  if (constructor === Object) return mapFields(value as Fields, pack);
  throw new TypeError(`A ${constructor.name} cannot cross to a thread.`);
}

export function unpack(packed: unknown): unknown {
  if (isLeaf(packed)) return packed;
  if (Array.isArray(packed)) return packed.map(unpack);
  const { [TAG]: kind, ...fields } = packed as Fields;
  if (kind === undefined) return mapFields(fields, unpack);
  return Object.assign(Object.create(CLASSES[kind as number].prototype) as object, fields);
}

function eachLeaf(packed: unknown, visit: (leaf: unknown) => void): void {
  if (isLeaf(packed)) return visit(packed);
  const entries = Object.entries(packed as Fields);
  visit(entries.map(([key]) => key).join());
  for (const [, field] of entries) eachLeaf(field, visit);
}

/** The bytes of the typed arrays in packed data. */
export function bytesOf(packed: unknown): number {
  let bytes = 0;
  eachLeaf(packed, (leaf) => (bytes += ArrayBuffer.isView(leaf) ? leaf.byteLength : 8));
  return bytes;
}

/** A 64-bit fingerprint of portable data, as text. It is not cryptographic. */
export function fingerprint(value: unknown): string {
  let [a, b] = [0x243f6a88, 0x13198a2e];
  const absorb = (word: number): void => {
    a = (mix(a ^ word) + b) | 0;
    b = mix(b + a + 0x9e3779b9) ^ word;
  };
  eachLeaf(pack(value), (leaf) => {
    const view = ArrayBuffer.isView(leaf) ? leaf : new TextEncoder().encode(String(leaf));
    const { buffer, byteOffset, byteLength } = view;
    const words =
      (byteOffset | byteLength) % 4 === 0
        ? new Int32Array(buffer, byteOffset, byteLength / 4)
        : new Uint8Array(buffer, byteOffset, byteLength);
    absorb(byteLength);
    for (let k = 0; k < words.length; k++) absorb(words[k]);
  });
  return [mix(a), mix(b ^ a)].map((word) => word.toString(16).padStart(8, '0')).join('');
}
