// The inchworm equation, as in Algorithm 2 of Cai, Lu and Yang, Fast algorithms of bath calculations:
//
//   ∂G(a, b)/∂b = sgn(b)·[iH·G(a, b) + Σ iᵐ⁺¹ ∫ σ·W·U(a, s, b)·L_c(s, b)],  m odd.
//
// Only G(−n, l) with l ≤ n is solved; G(−b, −a) = G(a, b)† and shifts along one branch give the rest.
// A diagram depends on a only through its factor G(a, s₁), which is linear between two nodes. So the
// diagrams that end at b are summed once, to a self-energy Σ(q) on the nodes, and the integral is
// Σ_q Σ(q)·G(a, q) for every a.
import { addScaled, adjoint, allocate, copy } from './blocks';
import { Contour } from './contour';
import type { Expansion, Tally } from './expansion';
import { Sequence, SequenceList } from './sequences';

/**
 * Gives the weighted sequences with p < s₁ < p + 1 and the end point k. It is asked in the order of
 * rising k and falling p, and twice for k = 0.
 */
export type Cells = (p: number, k: number, visit: (sequence: Sequence) => void) => void;

export function inchwormEquation(expansion: Expansion, cells: Cells, tally: Tally): Float64Array {
  const solver = new Inchworm(expansion, cells, tally);
  for (let b = solver.contour.origin; b <= solver.contour.last; b++) solver.solveColumn(b);
  return solver.contour.result();
}

class Inchworm {
  readonly contour: Contour;
  /** By node: Σ for this end point, and the last slope of the propagator that starts there. */
  private readonly selfEnergy: Float64Array;
  private readonly slopes: Float64Array;
  /** A cell's shares of Σ at its two nodes: without the diagrams that are `pending`, and with them. */
  private readonly settled: Float64Array;
  private readonly shares: Float64Array;
  /** The diagrams that read the propagator which is being solved. */
  private readonly pending = new SequenceList();
  private readonly sequence: Sequence;
  private readonly interior: Float64Array;
  private readonly second: Float64Array;

  constructor(
    expansion: Expansion,
    private readonly cells: Cells,
    private readonly tally: Tally,
  ) {
    const { width, last, origin } = (this.contour = new Contour(expansion));
    [this.selfEnergy, this.slopes, this.settled, this.shares, this.interior, this.second] = [
      last + 1,
      last + 1,
      2,
      2,
      1,
      1,
    ].map((count) => allocate(count * width));
    this.sequence = new Sequence(expansion.order);
    this.contour.completeSlope(this.slopes, origin * width, origin, origin);
  }

  solveColumn(b: number): void {
    const { contour, selfEnergy, shares, slopes } = this;
    const { d, size, width, values, origin, last } = contour;
    const mirror = last - b;
    selfEnergy.fill(0);
    if (b === origin + 1) contour.passOrigin();
    for (let a = mirror + 1; a < b && b > origin + 1; a++)
      for (let k = 0; k < contour.span(a, b); k += size)
        adjoint(d, values, contour.at(a, b) + k, values, contour.at(mirror, last - a) + k);
    for (let a = b - 1; a >= 0; a--) {
      if (a === origin) continue;
      const unknown = b !== origin + 1 && a <= mirror;
      if (a <= mirror) this.sumInterior(a, b);
      if (unknown) this.solveNode(a, b);
      else this.gather(a, b, false);
      this.settle(a, b, true);
      if (a < mirror) this.slope(a, b, slopes, a * width);
      addScaled(2 * width, selfEnergy, a * width, shares, 0, 1);
    }
  }

  private solveNode(a: number, b: number): void {
    const { contour, slopes, second } = this;
    const { d, size, width, values, origin, last } = contour;
    const heun = contour.expansion.scheme === 'heun';
    // On the first branch, G(a, b − 1) = G(a + 1, b).
    const [row, column] = b === origin ? [a + 1, b] : [a, b - 1];
    contour.predict(a, b, contour.at(row, column), slopes, row * width);
    this.gather(a, b, true);
    if (heun) {
      this.settle(a, b, false);
      this.slope(a, b, second, 0);
      contour.correct(a, b, slopes, row * width, second);
    }
    const at = contour.at(a, b);
    if (b === origin)
      for (let q = 0; q < a; q++) copy(size, values, contour.at(q, q + b - a), values, at);
    if (a + b !== last) return;
    for (let k = 0; k < width; k += size) adjoint(d, second, k, values, at + k);
    for (let k = 0; k < width; k++) values[at + k] = (values[at + k] + second[k]) / 2;
  }

  private gather(a: number, b: number, unknown: boolean): void {
    const { contour, pending, settled } = this;
    const [p, k] = [contour.pointOf(a), contour.pointOf(b)];
    const out = settled.fill(0).byteOffset;
    pending.length = 0;
    this.cells(p, k, (sequence) => {
      if (unknown && spansCorner(sequence, p, k)) pending.push(sequence);
      else this.addDiagram(out, sequence, a, b, true);
    });
  }

  private settle(a: number, b: number, final: boolean): void {
    const { pending, shares, sequence } = this;
    const out = shares.byteOffset;
    shares.set(this.settled);
    for (let at = 0; at < pending.length;) {
      at = pending.read(at, sequence);
      this.addDiagram(out, sequence, a, b, final);
    }
  }

  private addDiagram(out: number, sequence: Sequence, a: number, b: number, final: boolean): void {
    const { contour } = this;
    contour.addDiagram(out, sequence, -1, b);
    if (final && b === contour.last && a < contour.origin)
      this.tally.addTerm(contour.diagram, sequence.re, sequence.im);
  }

  /** The nodes between a and b, from the later cells. */
  private sumInterior(a: number, b: number): void {
    const { contour } = this;
    const out = this.interior.fill(0).byteOffset;
    const turn = Math.min(b, contour.origin + 1);
    contour.addProducts(out, this.selfEnergyAt(a + 1), a, a + 1, b, turn - a - 1);
    contour.addProducts(out, this.selfEnergyAt(turn), a, turn, b, b - turn);
  }

  private slope(a: number, b: number, slope: Float64Array, o: number): void {
    const { contour, shares } = this;
    const { width } = contour;
    const out = slope.byteOffset + 8 * o;
    copy(width, slope, o, this.interior, 0);
    addScaled(width, slope, o, shares, 0, 1);
    contour.addProducts(out, shares.byteOffset + 8 * width, a, a + 1, b);
    contour.addProducts(out, this.selfEnergyAt(b), a, b, b);
    contour.completeSlope(slope, o, a, b);
  }

  private selfEnergyAt(node: number): number {
    return this.selfEnergy.byteOffset + 8 * node * this.contour.width;
  }
}

/** Whether one of its propagators runs from the first cell to the last, and so reads G(p, k). */
function spansCorner({ count, points }: Sequence, p: number, k: number): boolean {
  let next = 1;
  while (next < count - 1 && points[next] < p + 1) next++;
  return points[next] > k - 1;
}
