// The path tensor in full: a row for each entry of the newest step, and a column for each choice of the
// older pairs, the oldest running fastest.
import { Matrix, pow } from '@rholab/numerics';
import type { PathTensor } from './march';
import type { Paths } from './paths';

/** The complex numbers of a full tensor. */
export const denseSize = ({ pairOf, pairs }: Paths, memory: number): number =>
  pairOf.length * pow(pairs.length, memory - 1);

const zeros = (rows: number, columns: number): Matrix =>
  new Matrix(rows, columns, undefined, new Float64Array(rows * columns));

export class DenseTensor implements PathTensor {
  private older = 0;
  private readonly buffers = new Map<string, Matrix>();

  constructor(
    private readonly paths: Paths,
    private values: Matrix,
  ) {}

  contract(difference: number, factors: readonly Matrix[]): Matrix {
    let sums = this.values;
    for (let lag = this.older + 1; lag >= 2; lag--)
      sums = this.withoutOldest(sums, lag, factors[lag], difference);
    return sums;
  }

  advance(link: Matrix, factors: readonly Matrix[], full: boolean): void {
    const { differences, pairs, pairOf } = this.paths;
    const { values, older } = this;
    // With a memory of one step, the newest is also the oldest.
    const keepsNewest = !full || older > 0;
    const passing = full && older > 0 ? older - 1 : older;
    const run = passing < older ? values.columns / pairs.length : values.columns;
    const next = this.buffer('spare', values.rows, keepsNewest ? pairs.length * run : 1);
    next.re.fill(0);
    next.imaginary().fill(0);
    differences.forEach(({ entries }, difference) => {
      const sums =
        passing < older
          ? this.withoutOldest(values, older + 1, factors[older + 1], difference)
          : values;
      const weights = this.products(factors.slice(2, 2 + passing), difference, run);
      for (const a of entries) {
        for (let b = 0; b < link.columns; b++) {
          const start = a * next.columns + (keepsNewest ? pairOf[b] * run : 0);
          const { re, im } = link.get(a, b);
          if (re !== 0 || im !== 0) addProducts(next, start, sums, b * run, weights, re, im);
        }
      }
    });
    this.buffers.set('spare', values);
    this.values = next;
    this.older = keepsNewest ? passing + 1 : 0;
  }

  private withoutOldest(source: Matrix, lag: number, factors: Matrix, difference: number): Matrix {
    const count = factors.columns;
    const sums = this.buffer(`sums ${lag}`, source.rows, source.columns / count);
    const row = factors.block(difference, 0, 1, count);
    const [fRe, fIm, xRe, xIm, yRe, yIm] = [row, source, sums].flatMap((m) => [
      m.re,
      m.imaginary(),
    ]);
    for (let k = 0, at = 0; k < yRe.length; k++) {
      let re = 0;
      let im = 0;
      for (let pair = 0; pair < count; pair++, at++) {
        re += fRe[pair] * xRe[at] - fIm[pair] * xIm[at];
        im += fRe[pair] * xIm[at] + fIm[pair] * xRe[at];
      }
      yRe[k] = re;
      yIm[k] = im;
    }
    return sums;
  }

  /** The Kronecker product of one row of each matrix, which has `length` entries. */
  private products(factors: readonly Matrix[], row: number, length: number): Matrix {
    const product = this.buffer('products', 1, length);
    const [re, im] = [product.re, product.imaginary()];
    [re[0], im[0]] = [1, 0];
    let filled = 1;
    for (const matrix of factors.toReversed()) {
      for (let pair = matrix.columns - 1; pair >= 0; pair--) {
        const { re: fRe, im: fIm } = matrix.get(row, pair);
        for (let k = 0, at = pair * filled; k < filled; k++, at++) {
          const x = re[k];
          const y = im[k];
          re[at] = fRe * x - fIm * y;
          im[at] = fRe * y + fIm * x;
        }
      }
      filled *= matrix.columns;
    }
    return product;
  }

  /** A matrix with old content, so that a step allocates nothing large. */
  private buffer(name: string, rows: number, columns: number): Matrix {
    const old = this.buffers.get(name);
    const found = old?.columns === columns ? old : zeros(rows, columns);
    this.buffers.set(name, found);
    return found;
  }
}

/** target[start + k] += (re + i·im)·weights[k]·source[from + k]. */
function addProducts(
  target: Matrix,
  start: number,
  source: Matrix,
  from: number,
  weights: Matrix,
  re: number,
  im: number,
): void {
  const [wRe, wIm, xRe, xIm, yRe, yIm] = [weights, source, target].flatMap((m) => [
    m.re,
    m.imaginary(),
  ]);
  for (let k = 0; k < wRe.length; k++) {
    const x = wRe[k] * xRe[from + k] - wIm[k] * xIm[from + k];
    const y = wRe[k] * xIm[from + k] + wIm[k] * xRe[from + k];
    yRe[start + k] += re * x - im * y;
    yIm[start + k] += re * y + im * x;
  }
}
