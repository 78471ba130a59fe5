import type { Matrix } from '@rholab/numerics';

/** A square complex matrix of a few rows, for a sample's inner loops. Nothing here allocates. */
export class SmallMatrix {
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(readonly size: number) {
    this.re = new Float64Array(size * size);
    this.im = new Float64Array(size * size);
  }

  static of({ rows, re, im }: Matrix): SmallMatrix {
    const copy = new SmallMatrix(rows);
    copy.re.set(re);
    if (im) copy.im.set(im);
    return copy;
  }

  setIdentity(): void {
    const { re, im, size } = this;
    for (let k = 0; k < re.length; k++) {
      re[k] = k % (size + 1) === 0 ? 1 : 0;
      im[k] = 0;
    }
  }

  /** A row of another matrix, or of this one, times x + iy. */
  setRow(row: number, from: SmallMatrix, x: number, y: number): void {
    const { re, im, size } = this;
    for (let k = row * size; k < (row + 1) * size; k++) {
      const real = x * from.re[k] - y * from.im[k];
      im[k] = x * from.im[k] + y * from.re[k];
      re[k] = real;
    }
  }

  /** a·b, or a·b†. Neither may be this matrix. */
  setProduct(a: SmallMatrix, b: SmallMatrix, adjoint = false): void {
    const { re, im, size } = this;
    const down = adjoint ? 1 : size;
    const along = adjoint ? size : 1;
    const sign = adjoint ? -1 : 1;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        let x = 0;
        let y = 0;
        for (let k = 0, left = i * size, right = j * along; k < size; k++, left++, right += down) {
          x += a.re[left] * b.re[right] - sign * a.im[left] * b.im[right];
          y += sign * a.re[left] * b.im[right] + a.im[left] * b.re[right];
        }
        re[i * size + j] = x;
        im[i * size + j] = y;
      }
    }
  }

  /** Of another matrix, times a factor. */
  setHermitianPart(from: SmallMatrix, factor: number): void {
    const { re, im, size } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        re[i * size + j] = (factor * (from.re[i * size + j] + from.re[j * size + i])) / 2;
        im[i * size + j] = (factor * (from.im[i * size + j] - from.im[j * size + i])) / 2;
      }
    }
  }

  /** The real part of the trace with a diagonal matrix. */
  weightedTrace(diagonal: Float64Array): number {
    let sum = 0;
    for (let k = 0; k < this.size; k++) sum += diagonal[k] * this.re[k * (this.size + 1)];
    return sum;
  }
}
