// Householder reflections 1 − v·v† of a matrix whose imaginary parts lie `gap` bytes after its real
// parts. The gap is 0 for a real matrix. v is a row of the same matrix, or laid out like one.

function horizontalSum(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** y += (re + i·im)·x, over `bytes`. */
function addMultiple(y: usize, x: usize, gap: usize, bytes: usize, re: f64, im: f64): void {
  const a = f64x2.splat(re);
  const b = f64x2.splat(im);
  const end = x + (bytes & ~15);
  if (gap == 0) {
    for (; x < end; x += 16, y += 16) {
      v128.store(y, f64x2.add(v128.load(y), f64x2.mul(a, v128.load(x))));
    }
    if (bytes & 8) store<f64>(y, load<f64>(y) + re * load<f64>(x));
    return;
  }
  for (; x < end; x += 16, y += 16) {
    const p = v128.load(x);
    const q = v128.load(x + gap);
    v128.store(y, f64x2.add(v128.load(y), f64x2.sub(f64x2.mul(a, p), f64x2.mul(b, q))));
    v128.store(y + gap, f64x2.add(v128.load(y + gap), f64x2.add(f64x2.mul(a, q), f64x2.mul(b, p))));
  }
  if (bytes & 8) {
    const p = load<f64>(x);
    const q = load<f64>(x + gap);
    store<f64>(y, load<f64>(y) + (re * p - im * q));
    store<f64>(y + gap, load<f64>(y + gap) + (re * q + im * p));
  }
}

function reflectRealRow(x: usize, v: usize, bytes: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    s0 = f64x2.add(s0, f64x2.mul(v128.load(v + at), v128.load(x + at)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(v + at, 16), v128.load(x + at, 16)));
  }
  let overlap = horizontalSum(f64x2.add(s0, s1));
  for (; at < bytes; at += 8) overlap += load<f64>(v + at) * load<f64>(x + at);
  inline.always(addMultiple(x, v, 0, bytes, -overlap, 0));
}

function reflectComplexRow(x: usize, v: usize, gap: usize, bytes: usize): void {
  let sumRe = f64x2.splat(0);
  let sumIm = sumRe;
  const end = v + (bytes & ~15);
  let own = x;
  let at = v;
  for (; at < end; at += 16, own += 16) {
    const a = v128.load(at);
    const b = v128.load(at + gap);
    const p = v128.load(own);
    const q = v128.load(own + gap);
    sumRe = f64x2.add(sumRe, f64x2.add(f64x2.mul(a, p), f64x2.mul(b, q)));
    sumIm = f64x2.add(sumIm, f64x2.sub(f64x2.mul(a, q), f64x2.mul(b, p)));
  }
  let re = horizontalSum(sumRe);
  let im = horizontalSum(sumIm);
  if (bytes & 8) {
    re += load<f64>(at) * load<f64>(own) + load<f64>(at + gap) * load<f64>(own + gap);
    im += load<f64>(at) * load<f64>(own + gap) - load<f64>(at + gap) * load<f64>(own);
  }
  inline.always(addMultiple(x, v, gap, bytes, -re, -im));
}

/** Reflects `length` entries of each of the rows `from` to `to`, read as column vectors. */
export function reflectRows(
  from: i32,
  to: i32,
  first: usize,
  stride: usize,
  gap: usize,
  length: i32,
  v: usize,
): void {
  const bytes = (<usize>length) << 3;
  for (let row = from; row < to; row++) {
    const x = first + <usize>row * stride;
    if (gap == 0) reflectRealRow(x, v, bytes);
    else reflectComplexRow(x, v, gap, bytes);
  }
}

/** Reflects `length` columns of `rows` entries each. `sum` is a row of zeros, which it overwrites. */
export function reflectColumns(
  rows: i32,
  first: usize,
  stride: usize,
  gap: usize,
  length: i32,
  v: usize,
  sum: usize,
): void {
  const bytes = (<usize>length) << 3;
  for (let row = 0; row < rows; row++) {
    const at = v + ((<usize>row) << 3);
    addMultiple(sum, first + <usize>row * stride, gap, bytes, load<f64>(at), -load<f64>(at + gap));
  }
  for (let row = 0; row < rows; row++) {
    const at = v + ((<usize>row) << 3);
    addMultiple(first + <usize>row * stride, sum, gap, bytes, -load<f64>(at), -load<f64>(at + gap));
  }
}
