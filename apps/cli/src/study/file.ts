// A study file names a problem, and says what to do with it. Every `run` loads this, so it stays light.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { LIMITS, Source, validate } from '@rholab/core';
import * as z from 'zod';
import { exampleFiles } from '../examples';

const storable = z.string().regex(/^[^\0\p{Surrogate}]*$/u, {
  error: 'The text holds a character that cannot be stored.\nSave the file as UTF-8.',
});

const studyFileSchema = z.strictObject({
  title: storable.max(500).optional(),
  study: z.string(),
  problem: z.string({
    error: "This is not a name.\nGive a problem file, relative to this one, or an example's name.",
  }),
  set: z.array(storable).default([]),
  settings: z.record(z.string(), z.unknown()).default({}),
  published: z.unknown().optional(),
});

export interface StudyFile {
  readonly path: string;
  readonly source: Source;
  readonly content: z.output<typeof studyFileSchema>;
}

/** The study in a file or example. Null for anything else, which is then read as a problem. */
export function readStudyFile(name: string): StudyFile | null {
  const isFile = existsSync(name) && !statSync(name).isDirectory();
  const path = isFile ? name : exampleFiles().get(name);
  const text = path === undefined ? '' : peek(path);
  if (path === undefined || !/\bstudy["']?\s*:/.test(text)) return null;
  const source = new Source(text.replaceAll('\0', '\uFFFD'), name);
  const data = source.read();
  if (!Object.hasOwn(Object(data) as object, 'study')) return null;
  return { path, source, content: source.guard(() => validate(studyFileSchema, data, [])) };
}

/** A pipe can be read only once, so it is left alone. The problem's reader reports any fault. */
function peek(path: string): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > LIMITS.yamlLength) return '';
    const bytes = readFileSync(path);
    const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]];
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    return '';
  }
}
