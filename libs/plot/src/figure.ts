/** What is to be drawn, apart from how. SVG, the web and the terminal all start from this. */
export interface Figure {
  readonly title?: string;
  /** Small print, such as the run's id. */
  readonly caption?: string;
  readonly panels: readonly Panel[];
}

export type Scale = 'linear' | 'log';

export interface Panel {
  readonly title?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  /** A log axis leaves out what is not positive. The default is linear. */
  readonly xScale?: Scale;
  readonly yScale?: Scale;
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
}

/** Calls `visit` for each point that exists, and says whether it continues a line. */
export function forEachPoint(
  { x, y }: Series,
  visit: (x: number, y: number, joined: boolean) => void,
): void {
  for (let k = 0, joined = false; k < x.length; k++) {
    const value = y[k];
    const exists = value !== null && Number.isFinite(value);
    if (exists) visit(x[k], value, joined);
    joined = exists;
  }
}
