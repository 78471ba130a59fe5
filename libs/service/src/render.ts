import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { InputError, quote } from '@rholab/core';
import { toJson } from '@rholab/formats';
import type { Document } from '@rholab/formats';
import { installedPath } from '@rholab/installation';
import { figureOf, toSvg } from '@rholab/plot';
import type { Figure } from '@rholab/plot';

export type Content = string | Uint8Array;
/** A study may bring its own figure. */
type Renderer = (document: Document, figure?: Figure) => Content | Promise<Content>;

const RENDERERS = new Map<string, Renderer>([
  ['.json', (document) => toJson(document)],
  ['.csv', async (document) => (await import('@rholab/formats/write')).toCsv(document)],
  ['.npz', async (document) => (await import('@rholab/formats/write')).toNpz(document)],
  ['.nc', async (document) => (await import('@rholab/formats/write')).toNetCdf(document)],
  ['.svg', (document, figure) => toSvg(labelled(document, figure))],
  ['.png', (document, figure) => drawPng(labelled(document, figure))],
]);

/** These hold one variable, which the file's name chooses. */
const SELECTIVE = new Map<string, 'toNpc' | 'toCube'>([
  ['.npc', 'toNpc'],
  ['.cube', 'toCube'],
]);

/** What writes the format that a file's name ends in. */
export function rendererFor(file: string): Renderer {
  const renderer = RENDERERS.get(extname(file).toLowerCase());
  if (renderer) return renderer;
  const writer = SELECTIVE.get(extname(file).toLowerCase());
  if (writer)
    return async (document) => (await import('@rholab/formats/write'))[writer](document, file);
  throw new InputError(`The format of ${quote(file)} is not known.`, {
    hint: `End the name in one of ${[...RENDERERS.keys(), ...SELECTIVE.keys()].join(', ')}.`,
  });
}

function labelled(document: Document, figure = figureOf(document)): Figure {
  const { title, caption, ...rest } = figure;
  const origin = document.id ? `Rholab ${document.id}` : 'Rholab, not archived';
  return {
    ...rest,
    title: title ?? document.title ?? undefined,
    caption: caption && !caption.includes(origin) ? `${caption} · ${origin}` : (caption ?? origin),
  };
}

async function drawPng(figure: Figure): Promise<Uint8Array> {
  const renderer = createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm');
  return (await import('@rholab/plot/png')).toPng(figure, {
    renderer: readFileSync(renderer),
    font: readFileSync(installedPath('dist', 'font', 'DejaVuSans.ttf')),
  });
}
