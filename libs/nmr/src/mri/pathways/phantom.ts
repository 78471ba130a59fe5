import { cos, gaussLegendre, productOf, sin } from '@rholab/numerics';
import { tabulate } from '../field';
import type { Field } from '../field';

export const PANEL_NODES = 16;
const MOST_KEPT = 4_000_000;

type Transform = readonly [re: Float64Array, im: Float64Array];

/** The mean of c(r)·exp(ik·r) over the box, by Gauss panels, summed one axis at a time. */
export class Phantom {
  private readonly nodes: Float64Array[];
  private readonly weights: Float64Array[];
  private readonly values: Float64Array;
  /** The partial sums, by the components of k that they have used. */
  private readonly kept = new Map<string, Transform>();
  private keptNumbers = 0;

  constructor(
    private readonly field: Field,
    private readonly size: readonly number[],
    panels: readonly number[],
  ) {
    const rule = gaussLegendre(PANEL_NODES);
    const blank = panels.map((count) => new Float64Array(PANEL_NODES * count));
    this.nodes = blank.map((axis, a) =>
      axis.map(
        (_, j) =>
          size[a] *
          ((Math.floor(j / PANEL_NODES) + (1 + rule.nodes[j % PANEL_NODES]) / 2) / panels[a] - 0.5),
      ),
    );
    this.weights = blank.map((axis, a) =>
      axis.map((_, j) => rule.weights[j % PANEL_NODES] / (2 * panels[a])),
    );
    this.values = tabulate(field, field.uniform === null ? this.nodes : []);
  }

  at(k: readonly number[]): [re: number, im: number] {
    const { uniform } = this.field;
    if (uniform !== null) {
      const halves = k.map((component, axis) => (component * this.size[axis]) / 2);
      return [uniform * productOf(halves.map((x) => (x === 0 ? 1 : sin(x) / x))), 0];
    }
    const [re, im] = this.summed(k);
    return [re[0], im[0]];
  }

  private summed(k: readonly number[]): Transform {
    if (k.length === 0) return [this.values, new Float64Array(0)];
    const key = k.map((component, axis) => Math.round(component * this.size[axis] * 1e10)).join();
    const known = this.kept.get(key);
    if (known) return known;
    const axis = k.length - 1;
    const [re, im] = this.summed(k.slice(0, -1));
    const inner = re.length / this.nodes[axis].length;
    const [x, y] = [new Float64Array(inner), new Float64Array(inner)];
    this.nodes[axis].forEach((r, j) => {
      const [c, s] = [
        this.weights[axis][j] * cos(k[axis] * r),
        this.weights[axis][j] * sin(k[axis] * r),
      ];
      for (let n = 0, at = j * inner; n < inner; n++, at++) {
        const imaginary = axis === 0 ? 0 : im[at];
        x[n] += c * re[at] - s * imaginary;
        y[n] += s * re[at] + c * imaginary;
      }
    });
    if ((this.keptNumbers += 2 * inner + 40) > MOST_KEPT) {
      this.kept.clear();
      this.keptNumbers = 0;
    }
    this.kept.set(key, [x, y]);
    return [x, y];
  }
}
