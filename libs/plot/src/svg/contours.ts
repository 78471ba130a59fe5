// Contour lines by marching squares.
import type { Axis } from '../axis';
import type { HeatMap } from '../figure';
import type { ColourScale } from '../heat';
import { node, round } from './node';
import type { SvgNode } from './node';

/** As shares of the colour scale. The low ones are close together, where cross peaks begin. */
const LEVELS = [0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

export function drawContours(
  map: HeatMap,
  scale: ColourScale,
  axes: { x: Axis; y: Axis },
  width: number,
  height: number,
): SvgNode[] {
  const xs = Array.from(map.x, (x) => width * axes.x.place(x));
  const ys = Array.from(map.y, (y) => height * (1 - axes.y.place(y)));
  const shares = Array.from(map.values, (value) => scale.axis.place(value ?? NaN));
  const paths = LEVELS.map((): string[] => []);
  for (let j = 0; j + 1 < ys.length; j++) {
    for (let i = 0; i + 1 < xs.length; i++) {
      const heights = CORNERS.map(([a, b]) => shares[(j + b) * xs.length + i + a]);
      const [low, high] = [Math.min(...heights), Math.max(...heights)];
      LEVELS.forEach((level, k) => {
        if (!(low < level && level <= high)) return;
        const crossings = CORNERS.flatMap(([a, b], from) => {
          const to = (from + 1) % 4;
          if (heights[from] < level === heights[to] < level) return [];
          const t = (level - heights[from]) / (heights[to] - heights[from]);
          const [c, d] = CORNERS[to];
          return [
            `${round(xs[i + a] + t * (xs[i + c] - xs[i + a]))} ${round(ys[j + b] + t * (ys[j + d] - ys[j + b]))}`,
          ];
        });
        paths[k].push(crossings.map((point, n) => `${n % 2 ? 'L' : 'M'}${point}`).join(''));
      });
    }
  }
  return paths.flatMap((d, k) =>
    d.length > 0
      ? [
          node('path', {
            d: d.join(''),
            fill: 'none',
            stroke: `rgb(${scale.colourAt(LEVELS[k]).join()})`,
            'stroke-linecap': 'round',
          }),
        ]
      : [],
  );
}
