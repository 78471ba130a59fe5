// Kernels on complex vectors whose real and imaginary parts alternate, so that an entry is one SIMD
// value. Their lengths are multiples of four entries.

function sumOfLanes(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

function swapLanes(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

/** sum + (the number at `weight`) · z. */
function addWeighted(sum: v128, weight: usize, z: v128): v128 {
  return f64x2.add(sum, f64x2.mul(v128.load64_splat(weight), z));
}

function squares(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(
    f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b)),
    f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d)),
  );
}

/**
 * y ← α·(M + β)·x, added to y if `accumulate`. Returns ‖y‖². M comes in slices of four rows, laid out
 * by src/sparse/ket-operator.ts: three counts, and then that many layers of each kind.
 */
export function ketProduct(
  at: usize,
  slices: i32,
  y: usize,
  x: usize,
  alpha: f64,
  betaRe: f64,
  betaIm: f64,
  accumulate: i32,
): f64 {
  const scale = f64x2.splat(alpha);
  const timesI = f64x2(-1, 1);
  const shifted = betaRe != 0 || betaIm != 0;
  let total = f64x2.splat(0);
  for (let own = x, end = y + ((<usize>slices) << 6); y < end; y += 64, own += 64) {
    // The sums over M's real parts, and over its imaginary parts.
    let r0 = f64x2.splat(0);
    let r1 = r0;
    let r2 = r0;
    let r3 = r0;
    let i0 = r0;
    let i1 = r0;
    let i2 = r0;
    let i3 = r0;
    if (shifted) {
      const re = f64x2.splat(betaRe);
      const im = f64x2.splat(betaIm);
      r0 = f64x2.mul(re, v128.load(own));
      i0 = f64x2.mul(im, v128.load(own));
      r1 = f64x2.mul(re, v128.load(own, 16));
      i1 = f64x2.mul(im, v128.load(own, 16));
      r2 = f64x2.mul(re, v128.load(own, 32));
      i2 = f64x2.mul(im, v128.load(own, 32));
      r3 = f64x2.mul(re, v128.load(own, 48));
      i3 = f64x2.mul(im, v128.load(own, 48));
    }
    const head = at;
    at += 16;
    for (let left = load<i32>(head); left > 0; left--, at += 48) {
      r0 = addWeighted(r0, at + 16, v128.load(x + load<u32>(at)));
      r1 = addWeighted(r1, at + 24, v128.load(x + load<u32>(at, 4)));
      r2 = addWeighted(r2, at + 32, v128.load(x + load<u32>(at, 8)));
      r3 = addWeighted(r3, at + 40, v128.load(x + load<u32>(at, 12)));
    }
    for (let left = load<i32>(head, 4); left > 0; left--, at += 48) {
      i0 = addWeighted(i0, at + 16, v128.load(x + load<u32>(at)));
      i1 = addWeighted(i1, at + 24, v128.load(x + load<u32>(at, 4)));
      i2 = addWeighted(i2, at + 32, v128.load(x + load<u32>(at, 8)));
      i3 = addWeighted(i3, at + 40, v128.load(x + load<u32>(at, 12)));
    }
    for (let left = load<i32>(head, 8); left > 0; left--, at += 72) {
      const z = v128.load(x + load<u32>(at));
      r0 = addWeighted(r0, at + 8, z);
      r1 = addWeighted(r1, at + 16, z);
      r2 = addWeighted(r2, at + 24, z);
      r3 = addWeighted(r3, at + 32, z);
      i0 = addWeighted(i0, at + 40, z);
      i1 = addWeighted(i1, at + 48, z);
      i2 = addWeighted(i2, at + 56, z);
      i3 = addWeighted(i3, at + 64, z);
    }
    r0 = f64x2.mul(scale, f64x2.add(r0, f64x2.mul(timesI, swapLanes(i0))));
    r1 = f64x2.mul(scale, f64x2.add(r1, f64x2.mul(timesI, swapLanes(i1))));
    r2 = f64x2.mul(scale, f64x2.add(r2, f64x2.mul(timesI, swapLanes(i2))));
    r3 = f64x2.mul(scale, f64x2.add(r3, f64x2.mul(timesI, swapLanes(i3))));
    if (accumulate) {
      r0 = f64x2.add(r0, v128.load(y));
      r1 = f64x2.add(r1, v128.load(y, 16));
      r2 = f64x2.add(r2, v128.load(y, 32));
      r3 = f64x2.add(r3, v128.load(y, 48));
    }
    v128.store(y, r0);
    v128.store(y, r1, 16);
    v128.store(y, r2, 32);
    v128.store(y, r3, 48);
    total = f64x2.add(total, squares(r0, r1, r2, r3));
  }
  return sumOfLanes(total);
}

/**
 * Goes on with the Taylor series of e^(step·(M + β)), whose terms of `columns` kets follow each other
 * from `term`, that of order 1. It stops at the order `most`, or at a squared norm within `limit`.
 * `norms` holds those of the last two terms, before and after. Returns the order.
 */
export function ketSeries(
  program: usize,
  slices: i32,
  columns: i32,
  term: usize,
  step: f64,
  betaRe: f64,
  betaIm: f64,
  limit: f64,
  most: i32,
  norms: usize,
): i32 {
  const ketBytes = (<usize>slices) << 6;
  const termBytes = ketBytes * <usize>columns;
  let order = 1;
  for (let last = load<f64>(norms, 8); order < most && last > limit; order++) {
    const weight = step / <f64>(order + 1);
    store<f64>(norms, last);
    last = 0;
    for (const end = term + termBytes; term < end; term += ketBytes)
      last += inline.always(
        ketProduct(program, slices, term + termBytes, term, weight, betaRe, betaIm, 0),
      );
    store<f64>(norms, last, 8);
  }
  return order;
}

/** y ← Σ weights[k] · (vector k), for `count` vectors that follow each other from `first`. Returns ‖y‖². */
export function ketBlend(bytes: usize, y: usize, first: usize, weights: usize, count: i32): f64 {
  const last = weights + ((<usize>count) << 3);
  let total = f64x2.splat(0);
  for (const end = y + bytes; y < end; y += 64, first += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let weight = weights, x = first; weight < last; weight += 8, x += bytes) {
      const w = v128.load64_splat(weight);
      s0 = f64x2.add(s0, f64x2.mul(w, v128.load(x)));
      s1 = f64x2.add(s1, f64x2.mul(w, v128.load(x, 16)));
      s2 = f64x2.add(s2, f64x2.mul(w, v128.load(x, 32)));
      s3 = f64x2.add(s3, f64x2.mul(w, v128.load(x, 48)));
    }
    v128.store(y, s0);
    v128.store(y, s1, 16);
    v128.store(y, s2, 32);
    v128.store(y, s3, 48);
    total = f64x2.add(total, squares(s0, s1, s2, s3));
  }
  return sumOfLanes(total);
}

/** y ← α·z + β·x, where y may be either. Returns ‖y‖². */
export function ketSum(
  bytes: usize,
  y: usize,
  alpha: f64,
  z: usize,
  betaRe: f64,
  betaIm: f64,
  x: usize,
): f64 {
  const scale = f64x2.splat(alpha);
  const re = f64x2.splat(betaRe);
  const im = f64x2(-betaIm, betaIm);
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const entry = v128.load(x + at);
    const product = f64x2.add(f64x2.mul(re, entry), f64x2.mul(im, swapLanes(entry)));
    const sum = f64x2.add(f64x2.mul(scale, v128.load(z + at)), product);
    v128.store(y + at, sum);
    total = f64x2.add(total, f64x2.mul(sum, sum));
  }
  return sumOfLanes(total);
}

/** Returns Re⟨x|y⟩, and stores Im⟨x|y⟩ at `imaginary`. */
export function ketDot(bytes: usize, x: usize, y: usize, imaginary: usize): f64 {
  let re = f64x2.splat(0);
  let im = re;
  for (const end = x + bytes; x < end; x += 32, y += 32) {
    const a = v128.load(x);
    const b = v128.load(y);
    const c = v128.load(x, 16);
    const d = v128.load(y, 16);
    re = f64x2.add(re, f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d)));
    im = f64x2.add(im, f64x2.add(f64x2.mul(a, swapLanes(b)), f64x2.mul(c, swapLanes(d))));
  }
  store<f64>(imaginary, f64x2.extract_lane(im, 0) - f64x2.extract_lane(im, 1));
  return sumOfLanes(re);
}

/** As `ketDot`, for ⟨x|α·D|y⟩ with the real diagonal D. */
export function ketDiagonalDot(
  bytes: usize,
  x: usize,
  alpha: f64,
  diagonal: usize,
  y: usize,
  imaginary: usize,
): f64 {
  const scale = f64x2.splat(alpha);
  let re = f64x2.splat(0);
  let im = re;
  for (const end = x + bytes; x < end; x += 32, y += 32, diagonal += 16) {
    const a = v128.load(x);
    const b = f64x2.mul(scale, f64x2.mul(v128.load64_splat(diagonal), v128.load(y)));
    const c = v128.load(x, 16);
    const d = f64x2.mul(scale, f64x2.mul(v128.load64_splat(diagonal, 8), v128.load(y, 16)));
    re = f64x2.add(re, f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d)));
    im = f64x2.add(im, f64x2.add(f64x2.mul(a, swapLanes(b)), f64x2.mul(c, swapLanes(d))));
  }
  store<f64>(imaginary, f64x2.extract_lane(im, 0) - f64x2.extract_lane(im, 1));
  return sumOfLanes(re);
}
