// The principal value of ∫ f(u)/(x − u) du for a piecewise polynomial f. A panel near x is integrated
// exactly, by P∫ Pₖ(u)/(z − u) du = 2·Qₖ(z). Distant panels are summed in groups, by their moments.
// So kinks and jumps cost no accuracy, and a value costs the logarithm of the number of panels.
import { log } from '../math';
import { PANEL_NODES, panelRule } from './quadrature';
import type { Panel } from './quadrature';

/** In radii from the centre: within NEAR the recurrence for Qₖ is stable, and beyond FAR the moments converge. */
const NEAR = 1.3;
const FAR = 2.9;
const MOMENTS = 28;

interface Group {
  /** Its ends, and not its centre, which a panel of a few rounding errors' width does not have. */
  readonly from: number;
  readonly to: number;
  /** ∫ f·vᵏ dv, with v = (u − centre)/radius. */
  readonly moments: Float64Array;
  readonly panel: Panel | null;
  readonly halves: readonly Group[];
}

/** `panels` rise and do not overlap. At a jump of f, where the integral diverges, x is moved by its rounding error. */
export function cauchyTransform(panels: readonly Panel[]): (x: number) => number {
  if (panels.length === 0) return () => 0;
  const root = groupOf(panels);
  return (x) => sumOver(root, x);
}

function groupOf(panels: readonly Panel[]): Group {
  const [{ from }, { to }] = [panels[0], panels[panels.length - 1]];
  const moments = new Float64Array(MOMENTS);
  if (panels.length === 1) {
    const { nodes, weights } = panelRule();
    panels[0].values.forEach((value, j) => {
      for (let k = 0, term = weights[j] * value; k < MOMENTS; k++, term *= nodes[j])
        moments[k] += term;
    });
    return { from, to, moments, panel: panels[0], halves: [] };
  }
  const middle = panels.length >> 1;
  const halves = [groupOf(panels.slice(0, middle)), groupOf(panels.slice(middle))];
  for (const half of halves) {
    // After k turns, entry j is the half's integral of (shift + ratio·v)ᵏ·vʲ.
    const shift = (half.from - from - (to - half.to)) / (to - from);
    const ratio = (half.to - half.from) / (to - from);
    const mixed = half.moments.slice();
    for (let k = 0; k < MOMENTS; k++) {
      moments[k] += ratio * mixed[0];
      for (let j = 0; j + k + 1 < MOMENTS; j++) mixed[j] = shift * mixed[j] + ratio * mixed[j + 1];
    }
  }
  return { from, to, moments, panel: null, halves };
}

function sumOver({ from, to, moments, panel, halves }: Group, x: number): number {
  const left = x - from;
  const right = to - x;
  const z = (left - right) / (to - from);
  let sum = 0;
  if (Math.abs(z) >= FAR) {
    const inverse = 1 / z;
    for (let k = MOMENTS - 1; k >= 0; k--) sum = (sum + moments[k]) * inverse;
    return sum;
  }
  if (!panel) return sumOver(halves[0], x) + sumOver(halves[1], x);
  if (Math.abs(z) >= NEAR) {
    const { nodes, weights } = panelRule();
    for (let j = 0; j < PANEL_NODES; j++) sum += (weights[j] * panel.values[j]) / (z - nodes[j]);
    return sum;
  }
  const least = Number.EPSILON * Math.abs(x) || Number.MIN_VALUE;
  let previous = log(Math.abs(left) || least) - log(Math.abs(right) || least);
  let current = z * previous - 2;
  sum = panel.coefficients[0] * previous;
  for (let k = 1; k < PANEL_NODES; k++) {
    sum += panel.coefficients[k] * current;
    const next = ((2 * k + 1) * z * current - k * previous) / (k + 1);
    previous = current;
    current = next;
  }
  return sum;
}
