// A map over a box of one to three axes, from a .npy array, a table, or a single-file NIfTI-1 image.
import { InputError, LIMITS } from '@rholab/core';
import { arrayOf, describeShape, toDense } from './array';
import type { NumberArray } from './array';
import { isTable, readData } from './data-file';
import { columnMajor, GETTERS } from './npy';
import { checkSize } from './table';

export interface Voxels {
  readonly shape: number[];
  readonly values: number[];
  readonly imaginary?: number[];
}

const HEADER_BYTES = 348;
/** NIfTI's codes, as NumPy names the types. */
const TYPES: Record<number, string> = {
  2: 'u1',
  4: 'i2',
  8: 'i4',
  16: 'f4',
  32: 'c8',
  64: 'f8',
  256: 'i1',
  512: 'u2',
  768: 'u4',
  1024: 'i8',
  1280: 'u8',
  1792: 'c16',
};

const damaged = (what: string): InputError =>
  new InputError(`The NIfTI file cannot be read: ${what}.`, {
    hint: 'Save it as NIfTI-1, in one .nii or .nii.gz file.',
  });

/** The voxels by their indices. The orientation in the header is not applied. */
function readNifti(bytes: Uint8Array): NumberArray {
  if (String.fromCharCode(...bytes.subarray(344, HEADER_BYTES)) !== 'n+1\0')
    throw damaged('it has no NIfTI-1 header');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const little = view.getInt32(0, true) === HEADER_BYTES;
  const [rank, ...sizes] = Array.from({ length: 8 }, (_, k) => view.getInt16(40 + 2 * k, little));
  const shape = sizes.slice(0, rank);
  if (rank < 1 || rank > 7 || shape.some((size) => size < 1))
    throw damaged('its sizes are not positive');
  const code = view.getInt16(70, little);
  if (!(code in TYPES)) throw damaged(`its type ${code} is not one of plain numbers`);
  const [isComplex, size] = [TYPES[code][0] === 'c', Number(TYPES[code].slice(1))];
  const get = GETTERS.get(isComplex ? `f${size / 2}` : TYPES[code])!;
  const count = shape.reduce((a, b) => a * b);
  checkSize(count);
  const [start, slope, intercept] = [108, 112, 116].map((at) => view.getFloat32(at, little));
  if (!Number.isInteger(start) || start < HEADER_BYTES || start + count * size > bytes.length)
    throw damaged(`it has ${bytes.length} bytes, but its header promises ${start + count * size}`);
  const position = columnMajor(shape);
  const part = (shift: number): Float64Array =>
    new Float64Array(count).map((_, k) => {
      const value = get(view, start + size * position(k) + shift, little);
      return slope ? slope * value + (intercept || 0) : value;
    });
  return { shape, re: part(0), im: isComplex ? part(size / 2) : undefined };
}

async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const reader = new Blob([bytes.slice()])
    .stream()
    .pipeThrough(new DecompressionStream('gzip'))
    .getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let total = 0; total <= LIMITS.fileBytes;) {
    const { value } = await reader
      .read()
      .catch(() => Promise.reject(damaged('its compression is damaged')));
    if (!value) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
    total += value.length;
  }
  await reader.cancel();
  throw damaged(`it unpacks to more than ${LIMITS.fileBytes} bytes`);
}

export async function readVoxels(name: string, bytes: Uint8Array): Promise<Voxels> {
  const isPacked = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const data = /\.nii(\.gz)?$/i.test(name)
    ? readNifti(isPacked ? await gunzip(bytes) : bytes)
    : readData(name, bytes);
  const { shape: given, re, im } = isTable(data) ? arrayOf(data) : toDense(data);
  const shape = given.slice(0, Math.max(1, 1 + given.findLastIndex((size) => size > 1)));
  if (shape.length === 0 || shape.length > 3)
    throw new InputError(`The file holds ${describeShape(given)}.`, {
      hint: 'Save an array with one to three axes.',
    });
  const fault = re.findIndex((value, k) => !Number.isFinite(value + (im?.[k] ?? 0)));
  if (fault >= 0)
    throw new InputError(`Voxel ${fault}, counted row-major from 0, is not finite.`, {
      hint: 'Replace it, such as with numpy.nan_to_num.',
    });
  return { shape, values: [...re], ...(im && { imaginary: [...im] }) };
}
