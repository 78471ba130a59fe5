import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError, quote } from '@rholab/core';
import { toJson } from '@rholab/formats';
import type { Document } from '@rholab/formats';
import type { Figure } from '@rholab/plot';
import { rendererFor } from '@rholab/service/render';
import type { Content } from '@rholab/service/render';

/** Refuses files that could not be written, before any time is spent. */
export function checkOutputs(files: readonly string[] = []): void {
  for (const file of files) {
    try {
      rendererFor(file);
    } catch (error) {
      throw (error as InputError).at({ file: '--out' });
    }
    checkWritable(file);
  }
}

export function checkWritable(file: string): void {
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) throw new Error('it is not a plain file');
    if (existing) fs.accessSync(file, fs.constants.W_OK);
    const draft = draftBeside(targetOf(file));
    fs.writeFileSync(draft, '');
    fs.rmSync(draft);
  } catch (error) {
    throw new InputError(`${quote(file)} cannot be written: ${causeOf(error)}.`, { file: '--out' });
  }
}

/**
 * Writes each file in the format of its extension. A study may bring its own figure. A file is
 * replaced whole or not at all, and one that fails stops no other.
 */
export async function writeOutputs(
  document: Document,
  files: readonly string[] = [],
  figure?: Figure,
): Promise<void> {
  const faults: string[] = [];
  for (const file of files) {
    try {
      replace(file, await rendererFor(file)(document, figure));
    } catch (error) {
      faults.push(`${quote(file)} could not be written: ${causeOf(error)}.`);
    }
  }
  if (faults.length > 0) throw new Error([...faults, rescue(document)].join('\n'));
}

/** A link is written through, and stays a link. */
const targetOf = (file: string): string => (fs.existsSync(file) ? fs.realpathSync(file) : file);
const draftBeside = (file: string): string => join(dirname(file), `.rholab-${randomUUID()}.tmp`);

/** Writes a file whole, or not at all. */
export function replace(file: string, content: Content): void {
  const target = targetOf(file);
  const draft = draftBeside(target);
  try {
    fs.writeFileSync(draft, content, {
      mode: fs.statSync(target, { throwIfNoEntry: false })?.mode,
    });
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Says where the result still is, and first saves one that the archive does not hold. */
function rescue(document: Document): string {
  if (document.id) return `The result is archived: rholab show ${document.id} --out FILE`;
  const file = join(tmpdir(), `rholab-${randomUUID()}.json`);
  try {
    fs.writeFileSync(file, toJson(document), { flag: 'wx', mode: 0o600 });
    return `The result is saved in ${file}`;
  } catch {
    return `The result could not be saved either, so here it is:\n${toJson(document)}`;
  }
}

function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') return 'its folder does not exist';
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
