import { accessSync, constants, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InputError, quote } from '@rholab/core';
import { toJson } from '@rholab/formats';
import type { Document } from '@rholab/formats';
import { figureOf, toSvg } from '@rholab/plot';
import type { Figure } from '@rholab/plot';

type Writer = (document: Document, figure: Figure) => string | Uint8Array | Promise<Uint8Array>;

const WRITERS = new Map<string, Writer>([
  ['.json', (document) => toJson(document)],
  ['.svg', (_, figure) => toSvg(figure)],
]);

/** Refuses files that could not be written, before any time is spent. */
export function checkOutputs(files: readonly string[] = []): void {
  for (const file of files) {
    writerFor(file);
    try {
      accessSync(dirname(file), constants.W_OK);
    } catch {
      throw new InputError(`The folder of ${quote(file)} does not exist, or cannot be written.`, {
        file: '--out',
      });
    }
  }
}

/** Writes each file in the format of its extension. A study may bring its own figure. */
export async function writeOutputs(
  document: Document,
  files: readonly string[] = [],
  figure?: Figure,
): Promise<void> {
  const labels = {
    title: document.title ?? undefined,
    caption: document.id ? `Rholab ${document.id}` : undefined,
  };
  for (const file of files) {
    writeFileSync(
      file,
      await writerFor(file)(document, { ...labels, ...(figure ?? figureOf(document)) }),
    );
  }
}

function writerFor(file: string): Writer {
  const writer = WRITERS.get(extname(file).toLowerCase());
  if (writer) return writer;
  throw new InputError(`The format of ${quote(file)} is not known.`, {
    file: '--out',
    hint: `End the name in one of ${[...WRITERS.keys()].join(', ')}.`,
  });
}
