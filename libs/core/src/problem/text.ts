import { InputError } from '../errors';

/** How some files that are not text begin. */
const SIGNATURES: readonly [RegExp, string][] = [
  // eslint-disable-next-line no-control-regex -- the bytes of a zip file
  [/^PK\x03\x04|^\xd0\xcf\x11\xe0/, 'a spreadsheet or an archive'],
  [/^MATLAB \d\.\d MAT|^\x89HDF/, 'a MATLAB or HDF5 file'],
];

/** The text of a file: UTF-8, UTF-16 with or without its mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const kind = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  const text = kind ? '\0' : decode(bytes, start);
  // DOS ended a file with Ctrl-Z.
  if (!text.includes('\0')) return text.endsWith('\x1a') ? text.slice(0, -1) : text;
  throw new InputError(`This is ${kind ?? 'binary data'}, not text.`, {
    hint: 'Save it as plain text in UTF-8; a table as CSV or .npy.',
  });
}

function decode(bytes: Uint8Array, start: string): string {
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(\xfe\xff|\0[^\0]\0[^\0])/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
