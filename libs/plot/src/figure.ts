/** What is to be drawn, apart from how. SVG, the web and the terminal all start from this. */
export interface Figure {
  readonly title?: string;
  /** Small print, such as the run's id. */
  readonly caption?: string;
  readonly panels: readonly Panel[];
}

export interface Panel {
  readonly xLabel: string;
  readonly yLabel: string;
  readonly series: readonly Series[];
}

/** A line. It breaks where a value is missing. */
export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number | null>;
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
