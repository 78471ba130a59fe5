// The discrete Fourier transform of a cubic grid of any size. Many lines go at once through the stages
// of Stockham's mixed-radix scheme; a length with a large prime factor is left to `fft`.
import { cos, sin } from '../math';
import { fft } from './fft';

const RADICES = [4, 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31];
/** The lines that are transformed together. */
const BATCH = 16;

type Pair = readonly [re: Float64Array, im: Float64Array];

function radicesOf(n: number): number[] | null {
  const radices: number[] = [];
  for (const radix of RADICES) for (; n % radix === 0; n /= radix) radices.push(radix);
  return n === 1 ? radices : null;
}

/** The first length from `n` on that has no prime factor above 5. */
export function quickFftLength(n: number): number {
  while (radicesOf(n)?.every((radix) => radix <= 5) !== true) n++;
  return n;
}

/** Joins `radix` transforms of length `done` into one. `run` numbers share each root of unity. */
function stage(from: Pair, to: Pair, roots: Pair, done: number, radix: number, run: number): void {
  const [[fromRe, fromIm], [toRe, toIm]] = [from, to];
  const length = done * radix;
  for (let k = 0; k < length; k++) {
    const first = (k % done) * radix * run;
    const out = k * run;
    for (let j = 1; j < radix; j++) {
      const root = ((j * k) % length) * (roots[0].length / length);
      const c = roots[0][root];
      const s = roots[1][root];
      const sumRe = j === 1 ? fromRe : toRe;
      const sumIm = j === 1 ? fromIm : toIm;
      const sum = j === 1 ? first : out;
      for (let r = 0, at = first + j * run; r < run; r++, at++) {
        const x = fromRe[at];
        const y = fromIm[at];
        toRe[out + r] = sumRe[sum + r] + c * x - s * y;
        toIm[out + r] = sumIm[sum + r] + c * y + s * x;
      }
    }
  }
}

/** As `fft`, along each axis of n × n × n numbers. Lines of zeros cost next to nothing. */
export function fftGrid(re: Float64Array, im: Float64Array, n: number, sign: -1 | 1 = -1): void {
  const radices = radicesOf(n);
  const batch = radices ? BATCH : 1;
  const angles = new Float64Array(n).map((_, k) => (sign * 2 * Math.PI * k) / n);
  const roots: Pair = [angles.map(cos), angles.map(sin)];
  const pair = (): Pair => [new Float64Array(n * batch), new Float64Array(n * batch)];
  let [lines, spare] = [pair(), pair()];
  const starts = new Int32Array(batch);
  const transform = (stride: number, count: number): void => {
    if (!gather(re, im, lines, starts, count, stride)) return;
    if (!radices) fft(...lines, sign);
    let done = 1;
    for (const radix of radices ?? []) {
      stage(lines, spare, roots, done, radix, (n / done / radix) * batch);
      [lines, spare, done] = [spare, lines, done * radix];
    }
    const [linesRe, linesIm] = lines;
    for (let k = 0; k < n; k++) {
      for (let b = 0; b < count; b++) {
        re[starts[b] + k * stride] = linesRe[k * batch + b];
        im[starts[b] + k * stride] = linesIm[k * batch + b];
      }
    }
  };
  for (const stride of [1, n, n * n]) {
    for (let first = 0; first < n * n; first += batch) {
      const count = Math.min(batch, n * n - first);
      for (let b = 0, line = first; b < count; b++, line++)
        starts[b] = (line - (line % stride)) * n + (line % stride);
      transform(stride, count);
    }
  }
}

/** Lays lines side by side, and says whether any of their numbers is not 0. */
function gather(
  re: Float64Array,
  im: Float64Array,
  [linesRe, linesIm]: Pair,
  starts: Int32Array,
  count: number,
  stride: number,
): boolean {
  let size = 0;
  for (let at = 0, offset = 0; at < linesRe.length; at += starts.length, offset += stride) {
    for (let b = 0; b < count; b++) {
      size += Math.abs((linesRe[at + b] = re[starts[b] + offset]));
      size += Math.abs((linesIm[at + b] = im[starts[b] + offset]));
    }
  }
  return size !== 0;
}
