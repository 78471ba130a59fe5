import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, extname, join } from 'node:path';
import { InputError, quote } from '@rholab/core';
import { toJson } from '@rholab/formats';
import type { Document } from '@rholab/formats';
import { installedPath } from '@rholab/installation';
import { figureOf, toSvg } from '@rholab/plot';
import type { Figure } from '@rholab/plot';

type Content = string | Uint8Array;
type Writer = (document: Document, figure: () => Figure) => Content | Promise<Content>;

const WRITERS = new Map<string, Writer>([
  ['.json', (document) => toJson(document)],
  ['.csv', async (document) => (await import('@rholab/formats/write')).toCsv(document)],
  ['.npz', async (document) => (await import('@rholab/formats/write')).toNpz(document)],
  ['.nc', async (document) => (await import('@rholab/formats/write')).toNetCdf(document)],
  ['.svg', (_, figure) => toSvg(figure())],
  ['.png', (_, figure) => drawPng(figure())],
]);

/** Refuses files that could not be written, before any time is spent. */
export function checkOutputs(files: readonly string[] = []): void {
  for (const file of files) {
    writerFor(file);
    try {
      const existing = fs.statSync(file, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) throw new Error('it is not a plain file');
      if (existing) fs.accessSync(file, fs.constants.W_OK);
      const draft = draftBeside(targetOf(file));
      fs.writeFileSync(draft, '');
      fs.rmSync(draft);
    } catch (error) {
      throw new InputError(`${quote(file)} cannot be written: ${causeOf(error)}.`, {
        file: '--out',
      });
    }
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
  const labelled = (): Figure => {
    const { title, caption, ...rest } = figure ?? figureOf(document);
    const origin = document.id ? `Rholab ${document.id}` : 'Rholab, not archived';
    return {
      ...rest,
      title: title ?? document.title ?? undefined,
      caption:
        caption && !caption.includes(origin) ? `${caption} · ${origin}` : (caption ?? origin),
    };
  };
  const faults: string[] = [];
  for (const file of files) {
    try {
      replace(file, await writerFor(file)(document, labelled));
    } catch (error) {
      faults.push(`${quote(file)} could not be written: ${causeOf(error)}.`);
    }
  }
  if (faults.length > 0) throw new Error([...faults, rescue(document)].join('\n'));
}

function writerFor(file: string): Writer {
  const writer = WRITERS.get(extname(file).toLowerCase());
  if (writer) return writer;
  throw new InputError(`The format of ${quote(file)} is not known.`, {
    file: '--out',
    hint: `End the name in one of ${[...WRITERS.keys()].join(', ')}.`,
  });
}

async function drawPng(figure: Figure): Promise<Uint8Array> {
  const renderer = createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm');
  return (await import('@rholab/plot/png')).toPng(figure, {
    renderer: fs.readFileSync(renderer),
    font: fs.readFileSync(installedPath('dist', 'font', 'DejaVuSans.ttf')),
  });
}

/** A link is written through, and stays a link. */
const targetOf = (file: string): string => (fs.existsSync(file) ? fs.realpathSync(file) : file);
const draftBeside = (file: string): string => join(dirname(file), `.rholab-${randomUUID()}.tmp`);

function replace(file: string, content: Content): void {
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
