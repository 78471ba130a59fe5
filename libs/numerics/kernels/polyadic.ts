// One factor of a Kronecker product, applied to an array of complex numbers (re and im side by side).
// A factor is in compressed rows: `starts` holds a u32 for each row and one more, which count entries.
// src/operator/polyadic.ts writes the tables.
const BLOCK: i32 = 256;

function entryAt(starts: usize, row: i32, entries: usize, bytes: usize): usize {
  return entries + bytes * <usize>load<u32>(starts + 4 * <usize>row);
}

/**
 * y ← α·Σ value·diag(map)·x[source] + β·x + γ·y for each row of `points` numbers. An item is one row
 * of a block of points. An entry is: 0 source (u32), 4 the map's address or 0 (u32), 8 re, 16 im.
 */
export function mixRows(
  from: i32,
  to: i32,
  rows: i32,
  points: i32,
  starts: usize,
  entries: usize,
  y: usize,
  x: usize,
  alpha: f64,
  beta: f64,
  gamma: f64,
): void {
  const rowBytes: usize = 16 * <usize>points;
  const b = f64x2.splat(beta);
  const g = f64x2.splat(gamma);
  for (let item = from; item < to; item++) {
    const row = item % rows;
    const first = (item / rows) * BLOCK;
    const bytes: usize = 16 * <usize>min(BLOCK, points - first);
    const block = x + 16 * <usize>first;
    const own = block + rowBytes * <usize>row;
    const out = own - x + y;
    for (let at: usize = 0; at < bytes; at += 16) {
      const start = f64x2.mul(b, v128.load(own + at));
      v128.store(
        out + at,
        gamma == 0 ? start : f64x2.add(start, f64x2.mul(g, v128.load(out + at))),
      );
    }
    const end = entryAt(starts, row + 1, entries, 24);
    for (let entry = entryAt(starts, row, entries, 24); entry < end; entry += 24) {
      const source = block + rowBytes * <usize>load<u32>(entry);
      const map = <usize>load<u32>(entry, 4);
      const real = f64x2.splat(alpha * load<f64>(entry, 8));
      const im = alpha * load<f64>(entry, 16);
      const imaginary = f64x2(-im, im);
      const weights = map + 8 * <usize>first;
      for (let at: usize = 0; at < bytes; at += 16) {
        const v = v128.load(source + at);
        const swapped = v128.shuffle<f64>(v, v, 1, 0);
        let term = f64x2.add(f64x2.mul(real, v), f64x2.mul(imaginary, swapped));
        if (map != 0) term = f64x2.mul(term, v128.load64_splat(weights + (at >> 1)));
        v128.store(out + at, f64x2.add(v128.load(out + at), term));
      }
    }
  }
}

function addTerm(sum: v128, entry: usize, base: usize): v128 {
  const value = v128.load(base + <usize>load<u32>(entry));
  return f64x2.add(sum, f64x2.mul(v128.load64_splat(entry, 8), value));
}

function finish(out: usize, sum: v128, alpha: v128, keep: bool): void {
  const term = f64x2.mul(alpha, sum);
  v128.store(out, keep ? f64x2.add(v128.load(out), term) : term);
}

/**
 * y[o, i, :] ← α·Σ A[i, j]·x[o, j, :], plus y itself with `keep`, for a real A of size n. An item is
 * one (o, i), of `inner` numbers. An entry is: 0 the bytes from x[o, 0] to x[o, j] (u32), 8 the value.
 */
export function mixAxis(
  from: i32,
  to: i32,
  n: i32,
  inner: i32,
  starts: usize,
  entries: usize,
  y: usize,
  x: usize,
  alpha: f64,
  keep: bool,
): void {
  const bytes: usize = 16 * <usize>inner;
  const a = f64x2.splat(alpha);
  const zero = f64x2.splat(0);
  let row = from % n;
  for (let item = from; item < to; item++) {
    const base = x + bytes * <usize>(item - row);
    const out = y + bytes * <usize>item;
    const first = entryAt(starts, row, entries, 16);
    const end = entryAt(starts, row + 1, entries, 16);
    let at: usize = 0;
    for (; at + 64 <= bytes; at += 64) {
      let s0 = zero;
      let s1 = zero;
      let s2 = zero;
      let s3 = zero;
      for (let entry = first; entry < end; entry += 16) {
        const source = base + at + <usize>load<u32>(entry);
        const weight = v128.load64_splat(entry, 8);
        s0 = f64x2.add(s0, f64x2.mul(weight, v128.load(source)));
        s1 = f64x2.add(s1, f64x2.mul(weight, v128.load(source, 16)));
        s2 = f64x2.add(s2, f64x2.mul(weight, v128.load(source, 32)));
        s3 = f64x2.add(s3, f64x2.mul(weight, v128.load(source, 48)));
      }
      finish(out + at, s0, a, keep);
      finish(out + at + 16, s1, a, keep);
      finish(out + at + 32, s2, a, keep);
      finish(out + at + 48, s3, a, keep);
    }
    for (; at < bytes; at += 16) {
      let even = zero;
      let odd = zero;
      let entry = first;
      for (; entry + 16 < end; entry += 32) {
        even = addTerm(even, entry, base + at);
        odd = addTerm(odd, entry + 16, base + at);
      }
      if (entry < end) even = addTerm(even, entry, base + at);
      finish(out + at, f64x2.add(even, odd), a, keep);
    }
    if (++row == n) row = 0;
  }
}
