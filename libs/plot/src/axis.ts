import { forEachPoint } from './figure';
import type { Panel } from './figure';

export interface Axis {
  readonly ticks: readonly { value: number; label: string }[];
  /** Maps the axis's range to 0…1. */
  place(value: number): number;
}

export function axesOf({ series }: Panel, xTicks: number, yTicks: number): { x: Axis; y: Axis } {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const line of series) {
    forEachPoint(line, (x, y) => {
      [left, right] = [Math.min(left, x), Math.max(right, x)];
      [bottom, top] = [Math.min(bottom, y), Math.max(top, y)];
    });
  }
  return { x: linearAxis(left, right, xTicks, 0), y: linearAxis(bottom, top, yTicks, 0.04) };
}

function linearAxis(least: number, most: number, count: number, margin: number): Axis {
  if (!(least <= most)) [least, most] = [0, 1];
  const size = Math.max(Math.abs(least), Math.abs(most));
  // A constant gets room around it, so that its rounding does not look like a signal.
  const padding = most - least <= 1e-9 * size ? size / 10 || 1 : margin * (most - least);
  const [low, high] = [least - padding, most + padding];
  const [mantissa, exponent] = ((high - low) / count).toExponential().split('e').map(Number);
  const step = Number(
    `${mantissa < 1.5 ? 1 : mantissa < 3.2 ? 2 : mantissa < 7 ? 5 : 10}e${exponent}`,
  );
  const ticks = [];
  for (let k = Math.ceil(low / step - 1e-9); k <= high / step + 1e-9; k++) {
    const value = Number((k * step).toPrecision(12));
    const plain = value === 0 || (size < 1e5 && step >= 1e-4);
    const label = plain ? String(value) : value.toExponential().replace('e+', 'e');
    ticks.push({ value, label: label.replaceAll('-', '−') });
  }
  return { ticks, place: (value) => (value - low) / (high - low) };
}
