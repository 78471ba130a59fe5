import { exists, forEachPoint, isMarked } from './figure';
import type { Panel, Scale } from './figure';

export interface Tick {
  readonly value: number;
  /** A power of ten is written as in 2e−7. */
  readonly label: string;
}

export interface Axis {
  readonly ticks: readonly Tick[];
  /** Ticks without a label. */
  readonly minor: readonly number[];
  /** Maps the axis's range to 0…1. On a log axis, what is not positive goes to −∞. */
  place(value: number): number;
  /** The inverse of `place`. */
  valueAt(share: number): number;
}

const MARGIN = 0.04;

/** The least and the most of the values that a scale can show. */
export class Extent {
  least = Infinity;
  most = -Infinity;
  whole = true;

  constructor(readonly scale: Scale = 'linear') {}

  add(value: number | null): void {
    if (!exists(value, this.scale)) return;
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
    this.whole &&= Number.isInteger(value);
  }

  /** Holds a cell around each value, which reaches halfway to its neighbours. */
  addCells(centres: ArrayLike<number>): void {
    const sorted = Float64Array.from(centres)
      .filter((value) => exists(value, this.scale))
      .sort();
    sorted.forEach((value) => this.add(value));
    if (sorted.length < 2) return;
    const { whole } = this;
    const beyond = (end: number, inner: number): number =>
      this.scale === 'log' ? end * Math.sqrt(end / inner) : end + (end - inner) / 2;
    this.add(beyond(sorted[0], sorted[1]));
    this.add(beyond(sorted[sorted.length - 1], sorted[sorted.length - 2]));
    this.whole = whole;
  }
}

export function axesOf(panel: Panel, xTicks: number, yTicks: number): { x: Axis; y: Axis } {
  const { series, heatMap, xNames } = panel;
  const [across, up] = [new Extent(panel.xScale), new Extent(panel.yScale)];
  for (const line of series) {
    forEachPoint(panel, line, ({ x, y, error }) => {
      across.add(x);
      up.add(y);
      if (error === 0) return;
      up.add(y + error);
      // A bar that nearly reaches zero must not stretch a log axis.
      up.add(panel.yScale === 'log' ? Math.max(y - error, y / 10) : y - error);
    });
  }
  if (heatMap) {
    across.addCells(heatMap.x);
    up.addCells(heatMap.y);
  }
  const marked = series.some(isMarked);
  const x = xNames ? namedAxis(xNames) : axisOf(across, xTicks, marked && !heatMap ? MARGIN : 0);
  return { x: panel.xReversed ? reversed(x) : x, y: axisOf(up, yTicks, heatMap ? 0 : MARGIN) };
}

function reversed(axis: Axis): Axis {
  return {
    ticks: axis.ticks.toReversed(),
    minor: axis.minor,
    place: (value) => 1 - axis.place(value),
    valueAt: (share) => axis.valueAt(1 - share),
  };
}

/** An axis with about `count` ticks, and a share `margin` of room at each end. */
export function axisOf(extent: Extent, count: number, margin: number): Axis {
  return (extent.scale === 'log' ? logAxis : linearAxis)(extent, count, margin);
}

function namedAxis(names: readonly string[]): Axis {
  return {
    ticks: names.map((label, value) => ({ value, label })),
    minor: [],
    place: (value) => (value + 0.5) / names.length,
    valueAt: (share) => share * names.length - 0.5,
  };
}

function linearAxis({ least, most, whole }: Extent, count: number, margin: number): Axis {
  if (!(least <= most)) [least, most] = [0, 1];
  // Halves keep the span of the largest numbers finite.
  const half = most / 2 - least / 2;
  const size = Math.max(Math.abs(least), Math.abs(most));
  // A constant gets room around it, so that its rounding does not look like a signal.
  const isConstant = half <= 5e-10 * size || half < 1e-300;
  const padding = isConstant ? (size < 1e-290 ? 1 : size / 10) : 2 * margin * half;
  const [low, high] = [least - padding, most + padding].map((end) =>
    Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, end)),
  );
  return {
    ticks: evenTicks(low, high, count, whole && half >= 1 ? 1 : 0),
    minor: [],
    place: (value) => (value / 2 - low / 2) / (high / 2 - low / 2),
    valueAt: (share) => low + share * (high - low),
  };
}

function evenTicks(low: number, high: number, count: number, leastStep: number): Tick[] {
  const [mantissa, exponent] = (high / count - low / count).toExponential().split('e').map(Number);
  const step = Math.max(
    leastStep,
    Number(`${mantissa < 1.5 ? 1 : mantissa < 3.2 ? 2 : mantissa < 7 ? 5 : 10}e${exponent}`),
  );
  const size = Math.max(Math.abs(low), Math.abs(high));
  const ticks = [];
  for (let k = Math.ceil(low / step - 1e-9); k <= high / step + 1e-9; k++) {
    ticks.push(tickAt(k * step, size < 1e5 && size >= 1e-3));
  }
  return ticks;
}

function tickAt(near: number, plain: boolean): Tick {
  const value = Number(near.toPrecision(12)) + 0;
  const label = plain || value === 0 ? String(value) : value.toExponential().replace('e+', 'e');
  return { value, label: label.replaceAll('-', '−') };
}

function logAxis({ least, most }: Extent, count: number, margin: number): Axis {
  const [first, last] = least <= most ? [Math.log10(least), Math.log10(most)] : [0, 1];
  const padding = last - first < 1e-9 ? 0.5 : margin * (last - first);
  const [low, high] = [first - padding, last + padding];
  const place = (value: number): number => (Math.log10(Math.max(0, value)) - low) / (high - low);
  const multiples = (digits: readonly number[], stride: number): number[] => {
    const values = [];
    for (let power = Math.floor(low / stride) * stride; power <= high + 1e-9; power += stride)
      values.push(...digits.map((digit) => Number(`${digit}e${power}`)));
    return values.filter((value) => Math.abs(place(value) - 0.5) <= 0.5 + 1e-9);
  };
  const stride = Math.max(1, Math.ceil((high - low) / (1.5 * count)));
  const decades = multiples([1], stride);
  const values = decades.length >= 2 ? decades : multiples([1, 2, 5], 1);
  const plain = low > -3.5 && high < 4.5;
  return {
    ticks:
      values.length >= 2
        ? values.map((value) => tickAt(value, plain))
        : evenTicks(10 ** low, Math.min(10 ** high, Number.MAX_VALUE), count, 0),
    minor: high - low <= 8 ? multiples([1, 2, 3, 4, 5, 6, 7, 8, 9], 1) : multiples([1], 1),
    place,
    valueAt: (share) => 10 ** (low + share * (high - low)),
  };
}
