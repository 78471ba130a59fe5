import { cos, maxAbs } from '../math';

/** Nodes in rising order, and weights, on the interval from −1 to 1. */
export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** P₀(x) to Pₙ(x). */
export function legendre(n: number, x: number): number[] {
  const p = [1, x];
  for (let k = 1; k < n; k++) p.push(((2 * k + 1) * x * p[k] - k * p[k - 1]) / (k + 1));
  return p;
}

export function gaussLegendre(n: number): QuadratureRule {
  const [nodes, weights] = [new Float64Array(n), new Float64Array(n)];
  for (let k = 0; k < n; k++) {
    let [x, slope] = [-cos((Math.PI * (k + 0.75)) / (n + 0.5)), 0];
    for (let turn = 0; turn < 6; turn++) {
      const p = legendre(n, x);
      slope = (n * (x * p[n] - p[n - 1])) / (x * x - 1);
      x -= p[n] / slope;
    }
    [nodes[k], weights[k]] = [x, 2 / ((1 - x * x) * slope * slope)];
  }
  return { nodes, weights };
}

export const PANEL_NODES = 20;
const TOLERANCE = 1e-13;
const UNDERFLOW = 1e-290;

let tables: (QuadratureRule & { polynomials: number[][] }) | undefined;

/** The rule of every panel, with the Legendre polynomials at each node. */
export function panelRule(): NonNullable<typeof tables> {
  if (tables) return tables;
  const rule = gaussLegendre(PANEL_NODES);
  const polynomials = Array.from(rule.nodes, (x) => legendre(PANEL_NODES, x));
  return (tables = { ...rule, polynomials });
}

/** A function on an interval: its values at the nodes of `panelRule`, and its Legendre series. */
export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly values: Float64Array;
  readonly coefficients: Float64Array;
}

export function panelOf(f: (x: number) => number, from: number, to: number): Panel {
  const { nodes, weights, polynomials } = panelRule();
  const values = nodes.map((u) => f(from + ((to - from) * (1 + u)) / 2));
  const coefficients = values.map((_, k) => {
    let sum = 0;
    for (let j = 0; j < PANEL_NODES; j++) sum += weights[j] * polynomials[j][k] * values[j];
    return (k + 0.5) * sum;
  });
  return { from, to, values, coefficients };
}

/**
 * Polynomials that match f to about 13 digits each. `breaks` rise, and must mark every kink and
 * narrow feature. Each interval is halved up to `depth` times, which bounds the work on a noisy f.
 */
export function approximate(
  f: (x: number) => number,
  breaks: ArrayLike<number>,
  depth = 5,
): Panel[] {
  const panels: Panel[] = [];
  const cover = (from: number, to: number, halvings: number): void => {
    const panel = panelOf(f, from, to);
    const c = panel.coefficients;
    // The nodes are rounded too, which a steep function turns into noise.
    const blur = (64 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to))) / (to - from);
    const allowed = TOLERANCE * maxAbs(c) + blur * maxAbs(c.subarray(1)) + UNDERFLOW;
    if (halvings === depth || !(maxAbs(c.subarray(-2)) > allowed)) return void panels.push(panel);
    const middle = from + (to - from) / 2;
    cover(from, middle, halvings + 1);
    cover(middle, to, halvings + 1);
  };
  for (let k = 1; k < breaks.length; k++)
    if (breaks[k] > breaks[k - 1]) cover(breaks[k - 1], breaks[k], 0);
  return panels;
}

export const areaOf = ({ from, to, coefficients }: Panel): number => coefficients[0] * (to - from);

/** The integral of f from the first break to the last, by adaptive Gauss quadrature. */
export function integrate(
  f: (x: number) => number,
  breaks: ArrayLike<number>,
  depth?: number,
): number {
  return approximate(f, breaks, depth).reduce((sum, panel) => sum + areaOf(panel), 0);
}
