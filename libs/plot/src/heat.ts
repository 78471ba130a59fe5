// Turns a heat map into pixels and colours, for SVG and the terminal alike.
import { axisOf, Extent } from './axis';
import type { Axis } from './axis';
import { exists } from './figure';
import type { HeatMap } from './figure';

export type Rgb = readonly number[];

export interface ColourScale {
  readonly axis: Axis;
  /** Whether zero lies in the middle, between two hues. */
  readonly signed: boolean;
  /** The colour at a share 0…1 of the axis. */
  colourAt(share: number): Rgb;
}

/** Viridis (van der Walt and Smith) and Brewer's blue to red. Both suit colour-blind readers. */
const RISING = '440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725';
const SIGNED = '053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f';
/** The weaker sign counts once it reaches this share of the stronger. */
const VISIBLE_SIGN = 0.01;

export function colourScaleOf({ values, scale }: HeatMap): ColourScale {
  const extent = new Extent(scale);
  for (let k = 0; k < values.length; k++) extent.add(values[k]);
  const size = Math.max(-extent.least, extent.most);
  const signed = size > 0 && Math.min(-extent.least, extent.most) > VISIBLE_SIGN * size;
  if (signed) [extent.least, extent.most] = [-size, size];
  const stops = (signed ? SIGNED : RISING)
    .split(' ')
    .map((hex) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return {
    axis: axisOf(extent, 5, 0),
    signed,
    colourAt(share) {
      const at = Math.max(0, Math.min(1, share)) * (stops.length - 1);
      const below = Math.min(Math.floor(at), stops.length - 2);
      return stops[below].map((part, k) =>
        Math.round(part + (at - below) * (stops[below + 1][k] - part)),
      );
    },
  };
}

/** Rows of pixels from the top, each the mean of the cells in it, or NaN where they are missing. */
export function rasterise(
  map: HeatMap,
  axes: { x: Axis; y: Axis },
  width: number,
  height: number,
): Float64Array[] {
  const columns = cellsOfPixels(map.x, axes.x, width);
  return cellsOfPixels(map.y, axes.y, height)
    .reverse()
    .map((rows) =>
      Float64Array.from(columns, (cells) => {
        let [mean, count] = [0, 0];
        for (const j of rows) {
          for (const i of cells) {
            const value = map.values[j * map.x.length + i];
            if (exists(value, map.scale)) mean += (value - mean) / ++count;
          }
        }
        return count > 0 ? mean : NaN;
      }),
    );
}

/** For each pixel, the cells whose centres lie in it, or else the nearest. */
function cellsOfPixels(centres: ArrayLike<number>, axis: Axis, pixels: number): number[][] {
  const cells = Array.from(centres, (value, index) => ({ index, at: pixels * axis.place(value) }))
    .filter(({ at }) => Number.isFinite(at))
    .sort((a, b) => a.at - b.at);
  let next = 0;
  return Array.from({ length: pixels }, (_, pixel) => {
    const inside = [];
    while (next < cells.length && cells[next].at < pixel + 1) inside.push(cells[next++].index);
    if (inside.length > 0 || cells.length === 0) return inside;
    const [before, after] = [cells[Math.max(0, next - 1)], cells[Math.min(next, cells.length - 1)]];
    return [(pixel + 0.5 - before.at < after.at - pixel - 0.5 ? before : after).index];
  });
}
