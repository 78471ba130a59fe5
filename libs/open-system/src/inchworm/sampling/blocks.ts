// Small complex matrices, as blocks of 2d² numbers in flat arrays: row-major, with each imaginary
// part after its real one. A diagram takes many products of them, so nothing here allocates.

/** Sets the block of `out` at `o` to the product of those of `a` at `i` and `b` at `j`, or adds that. */
export function product(
  d: number,
  out: Float64Array,
  o: number,
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  add = false,
): void {
  const width = 2 * d;
  if (d === 2) {
    const p = b[j], q = b[j + 1], r = b[j + 2], s = b[j + 3]; // prettier-ignore
    const t = b[j + 4], u = b[j + 5], v = b[j + 6], w = b[j + 7]; // prettier-ignore
    for (const end = o + 8; o < end; o += 4, i += 4) {
      const e = a[i], f = a[i + 1], g = a[i + 2], h = a[i + 3]; // prettier-ignore
      out[o] = (add ? out[o] : 0) + (e * p - f * q + (g * t - h * u));
      out[o + 1] = (add ? out[o + 1] : 0) + (e * q + f * p + (g * u + h * t));
      out[o + 2] = (add ? out[o + 2] : 0) + (e * r - f * s + (g * v - h * w));
      out[o + 3] = (add ? out[o + 3] : 0) + (e * s + f * r + (g * w + h * v));
    }
    return;
  }
  for (let row = 0; row < d; row++, i += width) {
    for (let column = 0; column < width; column += 2, o += 2) {
      let re = add ? out[o] : 0;
      let im = add ? out[o + 1] : 0;
      for (let x = i, y = j + column; x < i + width; x += 2, y += width) {
        re += a[x] * b[y] - a[x + 1] * b[y + 1];
        im += a[x] * b[y + 1] + a[x + 1] * b[y];
      }
      out[o] = re;
      out[o + 1] = im;
    }
  }
}

/** Adds (re + i·im) times `length` numbers of `from` to `out`. */
export function addScaled(
  length: number,
  out: Float64Array,
  o: number,
  from: Float64Array,
  i: number,
  re: number,
  im = 0,
): void {
  for (const end = o + length; o < end; o += 2, i += 2) {
    const x = from[i];
    const y = from[i + 1];
    out[o] += re * x - im * y;
    out[o + 1] += re * y + im * x;
  }
}

export function copy(
  length: number,
  out: Float64Array,
  o: number,
  from: Float64Array,
  i: number,
): void {
  for (let k = 0; k < length; k++) out[o + k] = from[i + k];
}

/** The two blocks must not overlap. */
export function adjoint(
  d: number,
  out: Float64Array,
  o: number,
  from: Float64Array,
  i: number,
): void {
  for (let row = 0; row < d; row++) {
    for (let column = 0; column < d; column++, o += 2) {
      out[o] = from[i + 2 * (column * d + row)];
      out[o + 1] = -from[i + 2 * (column * d + row) + 1];
    }
  }
}

export function setIdentity(d: number, out: Float64Array, o: number): void {
  for (let k = 0; k < 2 * d * d; k++) out[o + k] = 0;
  for (let k = 0; k < d; k++) out[o + 2 * k * (d + 1)] = 1;
}

/** Re Tr(A†B), for all of `a` and as much of `b` from `j`. */
export function overlap(a: Float64Array, b: Float64Array, j = 0): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[j + k];
  return sum;
}
