// Sums run over blocks of this many entries, so that their order is the same on any thread count.
// `BLOCK` in src/runtime/vectors.ts must agree.
const BLOCK: i32 = 1536;

// A table lists vectors as 16-byte entries: address (u32), padding, weight (f64).
const ENTRY: usize = 16;

function horizontalSum(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** out = Σ weight · vector, with each block's sum of squares in `sums`. `out` may be 0, or an input. */
export function combine(
  from: i32,
  to: i32,
  length: i32,
  out: usize,
  table: usize,
  count: i32,
  sums: usize,
): void {
  const tableEnd = table + <usize>count * ENTRY;
  for (let block = from; block < to; block++) {
    let at = (<usize>(block * BLOCK)) << 3;
    const end = (<usize>min(length, (block + 1) * BLOCK)) << 3;
    let squares = f64x2.splat(0);
    for (; at + 96 <= end; at += 96) {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      let s4 = s0;
      let s5 = s0;
      for (let entry = table; entry < tableEnd; entry += ENTRY) {
        const source = <usize>load<u32>(entry) + at;
        const weight = v128.load64_splat(entry, 8);
        s0 = f64x2.add(s0, f64x2.mul(weight, v128.load(source)));
        s1 = f64x2.add(s1, f64x2.mul(weight, v128.load(source, 16)));
        s2 = f64x2.add(s2, f64x2.mul(weight, v128.load(source, 32)));
        s3 = f64x2.add(s3, f64x2.mul(weight, v128.load(source, 48)));
        s4 = f64x2.add(s4, f64x2.mul(weight, v128.load(source, 64)));
        s5 = f64x2.add(s5, f64x2.mul(weight, v128.load(source, 80)));
      }
      if (out != 0) {
        const target = out + at;
        v128.store(target, s0);
        v128.store(target, s1, 16);
        v128.store(target, s2, 32);
        v128.store(target, s3, 48);
        v128.store(target, s4, 64);
        v128.store(target, s5, 80);
      }
      s0 = f64x2.add(f64x2.mul(s0, s0), f64x2.mul(s1, s1));
      s2 = f64x2.add(f64x2.mul(s2, s2), f64x2.mul(s3, s3));
      s4 = f64x2.add(f64x2.mul(s4, s4), f64x2.mul(s5, s5));
      squares = f64x2.add(squares, f64x2.add(f64x2.add(s0, s2), s4));
    }
    let total = horizontalSum(squares);
    for (; at < end; at += 8) {
      let sum: f64 = 0;
      for (let entry = table; entry < tableEnd; entry += ENTRY) {
        sum += load<f64>(entry, 8) * load<f64>(<usize>load<u32>(entry) + at);
      }
      if (out != 0) store<f64>(out + at, sum);
      total += sum * sum;
    }
    store<f64>(sums + ((<usize>block) << 3), total);
  }
}

/** sums[block · count + k] = the part of x · (vector k of the table) that lies in the block. */
export function dots(
  from: i32,
  to: i32,
  length: i32,
  x: usize,
  table: usize,
  count: i32,
  sums: usize,
): void {
  for (let block = from; block < to; block++) {
    const start = (<usize>(block * BLOCK)) << 3;
    const end = x + ((<usize>min(length, (block + 1) * BLOCK)) << 3);
    for (let k = 0; k < count; k++) {
      let a = x + start;
      let b = <usize>load<u32>(table + <usize>k * ENTRY) + start;
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      for (; a + 64 <= end; a += 64, b += 64) {
        s0 = f64x2.add(s0, f64x2.mul(v128.load(a), v128.load(b)));
        s1 = f64x2.add(s1, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
        s2 = f64x2.add(s2, f64x2.mul(v128.load(a, 32), v128.load(b, 32)));
        s3 = f64x2.add(s3, f64x2.mul(v128.load(a, 48), v128.load(b, 48)));
      }
      let total = horizontalSum(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
      for (; a < end; a += 8, b += 8) total += load<f64>(a) * load<f64>(b);
      store<f64>(sums + ((<usize>(block * count + k)) << 3), total);
    }
  }
}

/** The plane rotation (x, y) ← (cos·x − sin·y, sin·x + cos·y). */
export function rotate(x: usize, y: usize, length: i32, cos: f64, sin: f64): void {
  const end = x + ((<usize>length) << 3);
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  for (; x + 16 <= end; x += 16, y += 16) {
    const a = v128.load(x);
    const b = v128.load(y);
    v128.store(x, f64x2.sub(f64x2.mul(c, a), f64x2.mul(s, b)));
    v128.store(y, f64x2.add(f64x2.mul(s, a), f64x2.mul(c, b)));
  }
  if (x < end) {
    const a = load<f64>(x);
    const b = load<f64>(y);
    store<f64>(x, cos * a - sin * b);
    store<f64>(y, sin * a + cos * b);
  }
}
