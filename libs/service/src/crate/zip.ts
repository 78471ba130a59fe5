// Packing and unpacking in small steps, so that a server goes on answering meanwhile.
import { setImmediate as pause } from 'node:timers/promises';
import { InputError } from '@rholab/core';
import { Unzip, UnzipInflate, unzipSync, Zip, ZipDeflate } from 'fflate';

/** The bytes of a crate, packed or unpacked; and its files, which a plain zip counts in 16 bits. */
export const CRATE_LIMITS = { bytes: 500_000_000, files: 65_000 } as const;
const STEP = 16_384;

export type Files = Map<string, Uint8Array>;

export function checkSize(bytes: number, files: number, hint?: string): void {
  const { bytes: mostBytes, files: mostFiles } = CRATE_LIMITS;
  if (bytes <= mostBytes && files <= mostFiles) return;
  throw new InputError(
    `A crate holds at most ${mostFiles} files, and ${mostBytes / 1e6} MB when unpacked.`,
    { hint },
  );
}

export async function pack(files: Files): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  for (const [name, content] of files) {
    const file = new ZipDeflate(name, { level: 3 });
    zip.add(file);
    const step = 16 * STEP;
    for (let at = 0; at === 0 || at < content.length; at += step) {
      file.push(content.subarray(at, at + step), at + step >= content.length);
      await pause();
    }
  }
  zip.end();
  return Buffer.concat(pieces);
}

/** Nothing is written to disk, so a file's name is only a name. Declared sizes are not trusted. */
export async function unpack(zip: Uint8Array): Promise<Files> {
  const files: Files = new Map();
  let [declared, unpacked, count] = [0, 0, 0];
  let fault: Error | null = null;
  const reader = new Unzip((file) => {
    const pieces: Uint8Array[] = [];
    file.ondata = (error, piece, final) => {
      fault ??= error;
      if (error) return;
      unpacked += piece.length;
      pieces.push(piece);
      if (final) files.set(file.name, Buffer.concat(pieces));
    };
    file.start();
  });
  reader.register(UnzipInflate);
  try {
    unzipSync(zip, {
      filter: ({ originalSize }) => (checkSize((declared += originalSize), ++count), false),
    });
    for (let at = 0; at < zip.length && !fault; at += STEP) {
      reader.push(zip.subarray(at, at + STEP), at + STEP >= zip.length);
      checkSize(unpacked, files.size);
      await pause();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    fault = error as Error;
  }
  if (fault) throw new InputError(`This is not a sound zip file: ${fault.message}.`);
  return files;
}
