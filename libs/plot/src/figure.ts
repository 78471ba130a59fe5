/** What is to be drawn, apart from how. SVG, the web and the terminal all start from this. */
export interface Figure {
  readonly title?: string;
  /** Small print, such as the run's id. */
  readonly caption?: string;
  readonly panels: readonly Panel[];
  /** Names and values, set as a table beneath the panels. The terminal leaves them out. */
  readonly facts?: readonly (readonly [string, string])[];
}

export type Scale = 'linear' | 'log';

export interface Panel {
  readonly title?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  /** A log axis leaves out what is not positive. The default is linear. */
  readonly xScale?: Scale;
  readonly yScale?: Scale;
  /** Whether x falls from left to right, as a chemical shift does. */
  readonly xReversed?: boolean;
  /** Names for x = 0, 1, 2 and so on, which then replace the numbers along the axis. */
  readonly xNames?: readonly string[];
  readonly series: readonly Series[];
  /** Drawn beneath the series, of which there may then be none. */
  readonly heatMap?: HeatMap;
}

/** A line. It breaks where a value is missing. */
export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number | null>;
  /** Drawn as a band of y ± error, or as bars where the points are marked. */
  readonly error?: ArrayLike<number | null>;
  /** The default is a line. */
  readonly style?: 'line' | 'points' | 'both';
  /** Series with the same number share a colour, as data and their fit do. The default is the index. */
  readonly colour?: number;
}

/** Colours on a grid, whose steps need not be equal. */
export interface HeatMap {
  /** What the colour bar measures. */
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** The value at `x[i]` and `y[j]` is entry `j * x.length + i`. */
  readonly values: ArrayLike<number | null>;
  readonly scale?: Scale;
  /** Draws contour lines in place of cells, but for the terminal. */
  readonly contours?: boolean;
}

export interface Point {
  readonly x: number;
  readonly y: number;
  /** 0 where there is none. */
  readonly error: number;
}

/** Whether a value has a place on an axis. */
export function exists(value: number | null | undefined, scale?: Scale): value is number {
  return Number.isFinite(value) && (scale !== 'log' || (value as number) > 0);
}

/** Calls `visit` for each point that the panel can show, and says whether it continues a line. */
export function forEachPoint(
  { xScale, yScale }: Panel,
  series: Series,
  visit: (point: Point, joined: boolean) => void,
): void {
  for (let k = 0, joined = false; k < series.x.length; k++) {
    const [x, y, error] = [series.x[k], series.y[k], series.error?.[k]];
    const shown = exists(x, xScale) && exists(y, yScale);
    if (shown) visit({ x, y, error: exists(error) ? Math.abs(error) : 0 }, joined);
    joined = shown;
  }
}

export const isMarked = ({ style = 'line' }: Series): boolean => style !== 'line';
export const isJoined = ({ style }: Series): boolean => style !== 'points';

export const withUnit = (name: string, unit?: string | null): string =>
  unit ? `${name} (${unit})` : name;
