import { initWasm, Resvg } from '@resvg/resvg-wasm';
import type { Figure } from './figure';
import { toSvg } from './svg';

/** What the caller fetches or reads, since no font or file is taken from the machine. */
export interface PngAssets {
  /** `index_bg.wasm` of @resvg/resvg-wasm. */
  readonly renderer: Uint8Array;
  /** `font/DejaVuSans.ttf` of this library. */
  readonly font: Uint8Array;
}

/** 2280 pixels across: 300 dpi on a full page, and more in one column. */
const ZOOM = 3;
/** A figure of very many panels is drawn smaller, so that its pixels fit in memory. */
const MOST_ROWS = 30_000;
/** The signature and the header chunk, which must come first. */
const HEADER_BYTES = 33;

let started: Promise<void> | undefined;

/** The picture, with the figure's title and caption also as text in its metadata. */
export async function toPng(figure: Figure, { renderer, font }: PngAssets): Promise<Uint8Array> {
  await (started ??= initWasm(renderer));
  // The font lacks most mathematical letters, such as 𝓛, so their plain forms stand in.
  const svg = toSvg(figure).replace(/[\u{1d400}-\u{1d7ff}]/gu, (one) => one.normalize('NFKC'));
  const height = Number(/viewBox="0 0 \d+ (\d+)/.exec(svg)?.[1]);
  const drawing = new Resvg(svg, {
    fitTo: { mode: 'zoom', value: Math.min(ZOOM, MOST_ROWS / height) },
    font: { fontBuffers: [font], defaultFontFamily: 'DejaVu Sans' },
  });
  const image = drawing.render();
  const png = image.asPng();
  image.free();
  drawing.free();
  const notes = Uint8Array.from([
    ...textChunk('Title', figure.title),
    ...textChunk('Description', figure.caption),
  ]);
  const result = new Uint8Array(png.length + notes.length);
  result.set(png.subarray(0, HEADER_BYTES));
  result.set(notes, HEADER_BYTES);
  result.set(png.subarray(HEADER_BYTES), HEADER_BYTES + notes.length);
  return result;
}

function textChunk(keyword: string, text?: string): number[] {
  if (!text) return [];
  const body = new TextEncoder().encode(`iTXt${keyword}\0\0\0\0\0${text}`);
  let crc = ~0;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
  return [...word(body.length - 4), ...body, ...word(~crc)];
}
