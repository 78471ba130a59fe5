// Reads the files that a user names, up to a limit.
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError, nearest, quote } from '@rholab/core';

/** Refuses a file that is also among `outputs`, since writing would destroy it. */
export async function readInput(
  file: string,
  limit: number,
  outputs: readonly string[] = [],
): Promise<Uint8Array> {
  try {
    const { dev, ino, size } = statSync(file);
    if (size > limit) throw tooLarge(file, limit);
    for (const output of outputs) {
      const other = statSync(output, { throwIfNoEntry: false });
      if (other?.dev !== dev || other.ino !== ino) continue;
      throw new InputError(`${quote(output)} is an input, and would be overwritten.`, {
        file: '--out',
        hint: 'Choose another name.',
      });
    }
    return await readStream(createReadStream(file), limit, file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const [name, folder] = [basename(file), dirname(file)];
    if (code !== 'ENOENT')
      throw new InputError(
        `${quote(name)} cannot be read: ${code === 'EISDIR' ? 'it is a folder' : message}.`,
      );
    const near = existsSync(folder) ? nearest(name, readdirSync(folder)) : undefined;
    throw new InputError(
      `There is no file ${quote(name)} in ${folder === '.' ? 'this folder' : folder}.`,
      {
        hint: near ? `Did you mean "${near}"?` : 'A name inside a file is relative to that file.',
      },
    );
  }
}

export async function readStream(
  stream: AsyncIterable<Uint8Array>,
  limit: number,
  name = 'standard input',
): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of stream) {
    if ((length += piece.length) > limit) throw tooLarge(name, limit);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

function tooLarge(file: string, limit: number): InputError {
  return new InputError(`${quote(basename(file))} is too long: the limit is ${limit / 1e6} MB.`, {
    hint: 'Save a sparse matrix in Matrix Market format, or thin the data.',
  });
}
