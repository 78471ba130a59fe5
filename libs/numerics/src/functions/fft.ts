// The discrete Fourier transform of any length: radix 2, and Bluestein's chirp for the rest.
import { cos, sin } from '../math';

/** xₖ ← Σ xⱼ·exp(sign·2πi·jk/n), in place. The inverse is the other sign, divided by n. */
export function fft(re: Float64Array, im: Float64Array, sign: -1 | 1 = -1): void {
  const n = re.length;
  if (n <= 1) return;
  if (sign > 0) fft(im, re);
  else if ((n & (n - 1)) === 0) radixTwo(re, im);
  else chirp(re, im);
}

/** cos and sin of −2πk/n in turn, for the powers of two that were used. */
const twiddles = new Map<number, Float64Array>();

function twiddlesOf(n: number): Float64Array {
  let table = twiddles.get(n);
  if (!table) {
    table = Float64Array.from({ length: n }, (_, k) =>
      (k & 1 ? sin : cos)((-2 * Math.PI * (k >> 1)) / n),
    );
    twiddles.set(n, table);
  }
  return table;
}

function radixTwo(re: Float64Array, im: Float64Array): void {
  const n = re.length;
  for (let k = 1, mirror = 0; k < n; k++) {
    let bit = n >> 1;
    for (; mirror & bit; bit >>= 1) mirror ^= bit;
    mirror |= bit;
    if (k < mirror) [re[k], re[mirror], im[k], im[mirror]] = [re[mirror], re[k], im[mirror], im[k]];
  }
  const table = twiddlesOf(n);
  for (let half = 1; half < n; half *= 2) {
    for (let start = 0; start < n; start += 2 * half) {
      for (let a = start, at = 0; a < start + half; a++, at += n / half) {
        const b = a + half;
        const x = re[b] * table[at] - im[b] * table[at + 1];
        const y = re[b] * table[at + 1] + im[b] * table[at];
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
}

function chirp(re: Float64Array, im: Float64Array): void {
  const n = re.length;
  const size = 1 << (32 - Math.clz32(2 * n - 2));
  const [aRe, aIm, bRe, bIm] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const angles = re.map((_, k) => (-Math.PI * ((k * k) % (2 * n))) / n);
  const [c, s] = [angles.map(cos), angles.map(sin)];
  for (let k = 0; k < n; k++) {
    aRe[k] = re[k] * c[k] - im[k] * s[k];
    aIm[k] = re[k] * s[k] + im[k] * c[k];
    bRe[k] = bRe[(size - k) % size] = c[k] / size;
    bIm[k] = bIm[(size - k) % size] = -s[k] / size;
  }
  radixTwo(aRe, aIm);
  radixTwo(bRe, bIm);
  for (let k = 0; k < size; k++)
    [aRe[k], aIm[k]] = [aRe[k] * bRe[k] - aIm[k] * bIm[k], aRe[k] * bIm[k] + aIm[k] * bRe[k]];
  radixTwo(aIm, aRe);
  for (let k = 0; k < n; k++) {
    re[k] = aRe[k] * c[k] - aIm[k] * s[k];
    im[k] = aRe[k] * s[k] + aIm[k] * c[k];
  }
}
