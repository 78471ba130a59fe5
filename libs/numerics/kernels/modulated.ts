// Small dense systems Y′ = (K + i·diag ω(t))·Y, as in src/integrate/modulated.ts. A matrix is row-major,
// and each entry is one vector of its real and imaginary part. Y has n rows and m columns.

const ENTRY: usize = 16;
const REAL: usize = 8;
const WORD: usize = 4;

function times(a: v128, z: v128): v128 {
  return f64x2.add(
    f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), z),
    f64x2.mul(v128.shuffle<f64>(a, a, 1, 1), timesI(z)),
  );
}

function timesI(z: v128): v128 {
  return v128.shuffle<f64>(f64x2.neg(z), z, 1, 2);
}

function magnitude(z: v128): f64 {
  return abs(f64x2.extract_lane(z, 0)) + abs(f64x2.extract_lane(z, 1));
}

function copy(out: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, v128.load(from + at));
}

/** Σ a[k]·b[k] over the entries in `bytes` of a. Those of b are `stride` bytes apart. */
function dot(a: usize, b: usize, bytes: usize, stride: usize): v128 {
  let re = f64x2.splat(0);
  let im = re;
  for (const end = a + bytes; a < end; a += 16, b += stride) {
    const z = v128.load(b);
    re = f64x2.add(re, f64x2.mul(v128.load64_splat(a), z));
    im = f64x2.add(im, f64x2.mul(v128.load64_splat(a, 8), z));
  }
  return f64x2.add(re, timesI(im));
}

function dotOfTwo(a: usize, x: v128, y: v128): v128 {
  const re = f64x2.add(f64x2.mul(v128.load64_splat(a), x), f64x2.mul(v128.load64_splat(a, 16), y));
  const im = f64x2.add(
    f64x2.mul(v128.load64_splat(a, 8), x),
    f64x2.mul(v128.load64_splat(a, 24), y),
  );
  return f64x2.add(re, timesI(im));
}

/** out = A·B, where A is n × n and a row of B has `row` bytes. */
function product(out: usize, a: usize, b: usize, n: usize, row: usize): void {
  if (n == 2) {
    // Two sites are the commonest case, and there the loops below cost more than their arithmetic.
    for (const end = b + row; b < end; b += 16, out += 16) {
      const upper = v128.load(b);
      const lower = v128.load(b + row);
      v128.store(out, inline.always(dotOfTwo(a, upper, lower)));
      v128.store(out + row, inline.always(dotOfTwo(a + 32, upper, lower)));
    }
    return;
  }
  for (let i: usize = 0; i < n; i++, a += ENTRY * n)
    for (let j: usize = 0; j < row; j += 16, out += 16)
      v128.store(out, inline.always(dot(a, b + j, ENTRY * n, row)));
}

/** exp(2πi·turns), from the series of a quarter of the angle. */
function phasor(turns: f64): v128 {
  const x = (turns - nearest(turns)) * 1.5707963267948966;
  const square = f64x2.splat(-x * x);
  let sum = f64x2(1.0 / 20922789888000, 1.0 / 355687428096000);
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 87178291200, 1.0 / 1307674368000));
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 479001600, 1.0 / 6227020800));
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 3628800, 1.0 / 39916800));
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 40320, 1.0 / 362880));
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 720, 1.0 / 5040));
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 24, 1.0 / 120));
  sum = f64x2.add(f64x2.mul(sum, square), f64x2(1.0 / 2, 1.0 / 6));
  sum = f64x2.mul(f64x2.add(f64x2.mul(sum, square), f64x2.splat(1)), f64x2(1, x));
  sum = inline.always(times(sum, sum));
  return inline.always(times(sum, sum));
}

/** Writes the diagonal of K + i·diag ω into `a`. Each ω has the factors of 1, cos φ, sin φ, cos 2φ and sin 2φ. */
function modulate(a: usize, constant: usize, harmonics: usize, n: usize, once: v128): void {
  const twice = inline.always(times(once, once));
  for (let at: usize = 0; at < ENTRY * n * n; at += ENTRY * n + 16, harmonics += 40) {
    const sum = f64x2.add(
      f64x2.mul(v128.load(harmonics, 8), once),
      f64x2.mul(v128.load(harmonics, 24), twice),
    );
    const omega = load<f64>(harmonics) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
    const own = constant ? v128.load(constant + at) : f64x2.splat(0);
    v128.store(a + at, f64x2.add(own, f64x2(0, omega)));
  }
}

function subtractRow(out: usize, from: usize, factor: v128, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const term = inline.always(times(factor, v128.load(from + at)));
    v128.store(out + at, f64x2.sub(v128.load(out + at), term));
  }
}

function swapRows(a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const held = v128.load(a + at);
    v128.store(a + at, v128.load(b + at));
    v128.store(b + at, held);
  }
}

/** B ← A⁻¹·B, by elimination with partial pivoting, which destroys A. */
function solve(a: usize, b: usize, n: usize, row: usize): void {
  const width = ENTRY * n;
  for (let k: usize = 0; k < n; k++) {
    const pivot = a + k * width + ENTRY * k;
    let best = k;
    for (let i = k + 1; i < n; i++) {
      const own = magnitude(v128.load(pivot + (i - k) * width));
      if (own > magnitude(v128.load(pivot + (best - k) * width))) best = i;
    }
    if (best != k) {
      swapRows(pivot, pivot + (best - k) * width, width - ENTRY * k);
      swapRows(b + k * row, b + best * row, row);
    }
    const re = load<f64>(pivot);
    const im = load<f64>(pivot, 8);
    const inverse = f64x2.div(f64x2(re, -im), f64x2.splat(re * re + im * im));
    v128.store(pivot, inverse);
    for (let i = k + 1; i < n; i++) {
      const first = pivot + (i - k) * width;
      if (magnitude(v128.load(first)) == 0) continue;
      const factor = inline.always(times(v128.load(first), inverse));
      inline.always(subtractRow(first + 16, pivot + 16, factor, width - ENTRY * k - 16));
      inline.always(subtractRow(b + i * row, b + k * row, factor, row));
    }
  }
  for (let k = n; k-- > 0;) {
    const pivot = a + k * width + ENTRY * k;
    for (let at = b + k * row; at < b + k * row + row; at += 16) {
      const known = inline.always(dot(pivot + 16, at + row, width - ENTRY * k - 16, row));
      v128.store(at, inline.always(times(v128.load(pivot), f64x2.sub(v128.load(at), known))));
    }
  }
}

function normOf(a: usize, n: usize): f64 {
  let norm: f64 = 0;
  for (let i: usize = 0; i < n; i++) {
    let sum: f64 = 0;
    for (const end = a + ENTRY * n; a < end; a += 16) sum += magnitude(v128.load(a));
    norm = max(norm, sum);
  }
  return norm;
}

/** y ← exp(h·A)·y for one column, by Taylor series over `pieces` equal spans. `spare` holds two columns. */
function seriesOnColumn(y: usize, a: usize, h: f64, n: usize, pieces: f64, spare: usize): void {
  const bytes = ENTRY * n;
  for (let piece: f64 = 0; piece < pieces; piece++) {
    copy(spare, y, bytes);
    for (let order: f64 = 1, largest: f64 = 1; largest > 1e-17; order++) {
      product(spare + bytes, a, spare, n, 16);
      const factor = f64x2.splat(h / pieces / order);
      largest = 0;
      for (let at: usize = 0; at < bytes; at += 16) {
        const term = f64x2.mul(v128.load(spare + bytes + at), factor);
        v128.store(spare + at, term);
        v128.store(y + at, f64x2.add(v128.load(y + at), term));
        largest = max(largest, magnitude(term));
      }
    }
  }
}

/** out = exp(h·A), by scaling, a Taylor series and squaring. `spare` holds one more matrix. */
export function smallExponential(out: usize, a: usize, h: f64, n: usize, spare: usize): void {
  const width = ENTRY * n;
  const bytes = width * n;
  const norm = normOf(a, n);
  let squarings = 0;
  for (; norm * h > 0.25 && squarings < 1000; squarings++) h /= 2;
  let degree = 1;
  for (let term = norm * h; term > 1e-15 && degree < 12;) term *= (norm * h) / ++degree;
  // `out` holds the difference from 1, which keeps the digits of slow modes beside fast ones.
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(out + at, f64x2.mul(v128.load(a + at), f64x2.splat(h / degree)));
  while (--degree > 0) {
    product(spare, a, out, n, width);
    const factor = f64x2.splat(h / degree);
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(out + at, f64x2.mul(f64x2.add(v128.load(a + at), v128.load(spare + at)), factor));
  }
  for (; squarings > 0; squarings--) {
    product(spare, out, out, n, width);
    for (let at: usize = 0; at < bytes; at += 16) {
      const own = v128.load(out + at);
      v128.store(out + at, f64x2.add(f64x2.add(own, own), v128.load(spare + at)));
    }
  }
  for (let at = out; at < out + bytes; at += width + 16) store<f64>(at, load<f64>(at) + 1);
}

/** out = y + h·Σ weights[s]·slopes[s], over the first `count` slopes. */
function gather(
  out: usize,
  y: usize,
  slopes: usize,
  weights: usize,
  count: usize,
  h: f64,
  bytes: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    let sum = f64x2.splat(0);
    for (let s: usize = 0, from = slopes + at; s < count; s++, from += bytes)
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(weights + REAL * s), v128.load(from)));
    v128.store(out + at, f64x2.add(v128.load(y + at), f64x2.mul(sum, f64x2.splat(h))));
  }
}

/** As `gather`, with a matrix before y and before each slope. `factors` lists their addresses; 0 is the identity. */
function gatherCarried(
  out: usize,
  y: usize,
  slopes: usize,
  weights: usize,
  count: usize,
  h: f64,
  factors: usize,
  n: usize,
  row: usize,
  spare: usize,
): void {
  const bytes = n * row;
  for (let s: usize = 0; s <= count; s++) {
    const weight = s == 0 ? 1.0 : h * load<f64>(weights + REAL * s - 8);
    if (weight == 0) continue;
    const factor = load<u32>(factors + WORD * s);
    let term = s == 0 ? y : slopes + (s - 1) * bytes;
    if (factor) {
      product(spare, factor, term, n, row);
      term = spare;
    }
    if (s == 0) copy(out, term, bytes);
    else subtractRow(out, term, f64x2(-weight, 0), bytes);
  }
}

/**
 * Takes `count` steps h, from the phase `turns`, which gains `rate` in unit time. `a` is a copy of K whose
 * diagonal is overwritten. `tableau` holds the rows of a, then b, then c. The stages are solved `block` at
 * a time. With `factors`, a table of `stages` + 1 rows for `gatherCarried`, the scheme is Lawson's. With
 * no stages, a step is the exponential at its middle.
 */
export function modulatedSteps(
  y: usize,
  n: usize,
  m: usize,
  constant: usize,
  a: usize,
  harmonics: usize,
  turns: f64,
  rate: f64,
  h: f64,
  count: usize,
  tableau: usize,
  stages: usize,
  block: usize,
  factors: usize,
  scratch: usize,
): void {
  const row = ENTRY * m;
  const bytes = n * row;
  const offsets = scratch;
  const point = offsets + ENTRY * stages;
  const slopes = point + bytes;
  const system = slopes + stages * bytes;
  const nodes = tableau + REAL * stages * (stages + 1);
  for (let r: usize = 0; r < stages; r++)
    v128.store(offsets + ENTRY * r, phasor(load<f64>(nodes + REAL * r) * rate * h));
  for (let step: usize = 0; step < count; step++) {
    if (stages == 0) {
      modulate(a, constant, harmonics, n, phasor(turns + rate * h * (<f64>step + 0.5)));
      const pieces = ceil(0.25 * h * normOf(a, n));
      if (m == 1 && 2 * pieces < <f64>n) {
        seriesOnColumn(y, a, h, n, pieces, system);
        continue;
      }
      smallExponential(system, a, h, n, system + ENTRY * n * n);
      product(point, system, y, n, row);
      copy(y, point, bytes);
      continue;
    }
    const start = phasor(turns + rate * h * <f64>step);
    let node: f64 = -1;
    for (let r: usize = 0, first: usize = 0; r < stages; r++) {
      const weights = tableau + REAL * stages * r;
      const slope = slopes + r * bytes;
      if (load<f64>(nodes + REAL * r) != node) {
        node = load<f64>(nodes + REAL * r);
        const once = inline.always(times(start, v128.load(offsets + ENTRY * r)));
        inline.always(modulate(a, factors ? 0 : constant, harmonics, n, once));
      }
      if (factors) {
        const own = factors + WORD * (stages + 1) * r;
        gatherCarried(point, y, slopes, weights, r, h, own, n, row, system);
        for (let i: usize = 0; i < n; i++)
          product(slope + i * row, a + ENTRY * i * (n + 1), point + i * row, 1, row);
        continue;
      }
      if (first > 0) inline.always(gather(point, y, slopes, weights, first, h, bytes));
      inline.always(product(slope, a, first > 0 ? point : y, n, row));
      const isImplicit = block > 1 || load<f64>(weights + REAL * r) != 0;
      if (isImplicit) stageRows(system, a, weights + REAL * first, r - first, block, h, n);
      if (r + 1 < first + block) continue;
      if (isImplicit) solve(system, slopes + first * bytes, block * n, row);
      first += block;
    }
    const b = tableau + REAL * stages * stages;
    if (factors) {
      const last = factors + WORD * (stages + 1) * stages;
      gatherCarried(point, y, slopes, b, stages, h, last, n, row, system);
      copy(y, point, bytes);
    } else inline.always(gather(y, y, slopes, b, stages, h, bytes));
  }
}

/** The rows of stage r in the matrix δ_rs − h·a_rs·A of a block of implicit stages. */
function stageRows(
  system: usize,
  a: usize,
  weights: usize,
  r: usize,
  block: usize,
  h: f64,
  n: usize,
): void {
  let out = system + ENTRY * r * block * n * n;
  for (let i: usize = 0; i < n; i++, a += ENTRY * n) {
    const diagonal = out + ENTRY * (r * n + i);
    for (let s: usize = 0; s < block; s++) {
      const weight = f64x2.splat(-h * load<f64>(weights + REAL * s));
      for (let at = a; at < a + ENTRY * n; at += 16, out += 16)
        v128.store(out, f64x2.mul(weight, v128.load(at)));
    }
    store<f64>(diagonal, load<f64>(diagonal) + 1);
  }
}

/** Multiplies the vector y by `count` matrices of a cycle of `length`, from the one numbered `first`. */
export function cycleCarry(
  y: usize,
  n: usize,
  cycle: usize,
  length: usize,
  first: usize,
  count: usize,
  spare: usize,
): void {
  for (; count > 0; count--) {
    inline.always(product(spare, cycle + ENTRY * n * n * first, y, n, 16));
    inline.always(copy(y, spare, ENTRY * n));
    if (++first == length) first = 0;
  }
}

/** Writes the whole cycle's product to `whole`, and to row k of `sums` the column sums of the product of its first k. */
export function cycleProducts(
  whole: usize,
  sums: usize,
  n: usize,
  cycle: usize,
  length: usize,
  spare: usize,
): void {
  const width = ENTRY * n;
  for (let at: usize = 0; at < width * n; at += 16)
    v128.store(whole + at, f64x2(at % (width + 16) == 0 ? 1 : 0, 0));
  for (let k: usize = 0; k < length; k++) {
    for (let j: usize = 0; j < width; j += 16, sums += 16) {
      let sum = f64x2.splat(0);
      for (let i: usize = 0; i < n; i++) sum = f64x2.add(sum, v128.load(whole + i * width + j));
      v128.store(sums, sum);
    }
    product(spare, cycle + k * width * n, whole, n, width);
    copy(whole, spare, width * n);
  }
}

/**
 * Carries y round the cycle from the place `first`, and adds the sum of its entries to out[k] after
 * marks[k] matrices. The marks are rising 32-bit integers. `whole` and `sums` are from `cycleProducts`.
 */
export function cycleRead(
  out: usize,
  marks: usize,
  count: usize,
  y: usize,
  n: usize,
  cycle: usize,
  length: usize,
  first: usize,
  whole: usize,
  sums: usize,
  spare: usize,
): void {
  const end = out + ENTRY * count;
  const width = ENTRY * n;
  let at = first;
  if (first > 0) {
    for (; out < end && first + load<u32>(marks) < length; out += 16, marks += 4) {
      const next = first + load<u32>(marks);
      inline.always(cycleCarry(y, n, cycle, length, at, next - at, spare));
      at = next;
      let sum = v128.load(out);
      for (let i: usize = 0; i < width; i += 16) sum = f64x2.add(sum, v128.load(y + i));
      v128.store(out, sum);
    }
    if (out < end) cycleCarry(y, n, cycle, length, at, length - at, spare);
    at = length;
  }
  for (; out < end; out += 16, marks += 4) {
    const next = first + load<u32>(marks);
    for (; next - at >= length; at += length)
      inline.always(cycleCarry(y, n, whole, 1, 0, 1, spare));
    const row = sums + (next - at) * width;
    const sum =
      n == 2
        ? inline.always(dotOfTwo(y, v128.load(row), v128.load(row, 16)))
        : inline.always(dot(y, row, width, 16));
    v128.store(out, f64x2.add(v128.load(out), sum));
  }
}
