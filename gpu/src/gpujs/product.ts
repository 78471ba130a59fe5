import type { Held, Runtime } from './runtime';

/** `count` products of a rows × inner and an inner × columns matrix, each stored row by row. */
export interface Shape {
  readonly count: number;
  readonly rows: number;
  readonly inner: number;
  readonly columns: number;
}

/** gpu.js computes indices in f32, so no array may be longer. */
export const MOST_ENTRIES = 1 << 20;

/** β·base + α·A·B·diag(weights). */
export type Product = (
  a: Operand,
  b: Operand,
  more?: { alpha?: number; beta?: number; base?: Operand; weights?: Float32Array },
) => Promise<Held>;
type Operand = Float32Array | Held;

const SOURCE = `function (a, b, base, weights, alpha, beta) {
  const line = Math.floor((this.thread.x + 0.5) / this.constants.columns);
  const column = this.thread.x - line * this.constants.columns;
  const matrix = Math.floor((line + 0.5) / this.constants.rows);
  const weight = alpha * weights[matrix * this.constants.columns + column];
  let sum = 0;
  if (weight !== 0) {
    for (let k = 0; k < this.constants.inner; k++) {
      const row = matrix * this.constants.inner + k;
      sum += a[line * this.constants.inner + k] * b[row * this.constants.columns + column];
    }
  }
  let result = weight * sum;
  if (beta !== 0) {
    result += beta * base[this.thread.x];
  }
  return result;
}`;

/** An output lasts until the second call after it, since two kernels take turns. */
export function productKernel(runtime: Runtime, shape: Shape): Product {
  const { count, ...constants } = shape;
  const { rows, inner, columns } = shape;
  const pair = [0, 1].map(() => runtime.kernel(SOURCE, [count * rows * columns], constants, inner));
  const ones = new Float32Array(count * columns).fill(1);
  return async (a, b, { alpha = 1, beta = 0, base = a, weights = ones } = {}) =>
    pair.reverse()[0](a, b, base, weights, alpha, beta);
}
