// A row program builds each row of a matrix as a weighted sum of rows found anywhere in memory. A
// row may be shifted, and multiplied entry by entry with a mask. src/operator/row-program.ts
// writes the terms; their layout is
//
//   0 offset (u32)   4 mask (u32, or 0)   8 base slot (u32)   12 weight slot (u32)   16 value (f64)
//
// and a row lists its unmasked terms first. The slots are addresses of numbers that change from
// call to call, so each row first resolves its terms to
//
//   0 address (u32)   4 mask (u32)   8 coefficient (f64)
const TERM: usize = 24;
const RESOLVED: usize = 16;

function addPlain(sum: v128, coefficient: v128, entries: v128): v128 {
  return f64x2.add(sum, f64x2.mul(coefficient, entries));
}

function addMasked(sum: v128, coefficient: v128, entries: v128, mask: v128): v128 {
  return f64x2.add(sum, f64x2.mul(f64x2.mul(coefficient, mask), entries));
}

/**
 * Sums `pairs` (4, 2 or 1) pairs of entries. It is inlined, so the tests on `pairs` vanish. More
 * would spill registers, since V8 issues all loads of a term before its arithmetic.
 */
function sumPairs(
  pairs: i32,
  at: usize,
  first: usize,
  masked: usize,
  end: usize,
  out: usize,
): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let term = first;
  for (; term < masked; term += RESOLVED) {
    const source = <usize>load<u32>(term) + at;
    const c = v128.load64_splat(term, 8);
    s0 = addPlain(s0, c, v128.load(source));
    if (pairs > 1) s1 = addPlain(s1, c, v128.load(source, 16));
    if (pairs > 2) {
      s2 = addPlain(s2, c, v128.load(source, 32));
      s3 = addPlain(s3, c, v128.load(source, 48));
    }
  }
  for (; term < end; term += RESOLVED) {
    const source = <usize>load<u32>(term) + at;
    const mask = <usize>load<u32>(term, 4) + at;
    const c = v128.load64_splat(term, 8);
    s0 = addMasked(s0, c, v128.load(source), v128.load(mask));
    if (pairs > 1) s1 = addMasked(s1, c, v128.load(source, 16), v128.load(mask, 16));
    if (pairs > 2) {
      s2 = addMasked(s2, c, v128.load(source, 32), v128.load(mask, 32));
      s3 = addMasked(s3, c, v128.load(source, 48), v128.load(mask, 48));
    }
  }
  const target = out + at;
  v128.store(target, s0);
  if (pairs > 1) v128.store(target, s1, 16);
  if (pairs > 2) {
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
  }
}

function sumLastEntry(at: usize, first: usize, masked: usize, end: usize, out: usize): void {
  let sum: f64 = 0;
  for (let term = first; term < end; term += RESOLVED) {
    let coefficient = load<f64>(term, 8);
    if (term >= masked) coefficient *= load<f64>(<usize>load<u32>(term, 4) + at);
    sum += coefficient * load<f64>(<usize>load<u32>(term) + at);
  }
  store<f64>(out + at, sum);
}

/** Writes rows `from` to `to`. Row i has the terms starts[i] to starts[i + 1]. */
export function runRows(
  from: i32,
  to: i32,
  columns: i32,
  starts: usize,
  terms: usize,
  scratch: usize,
  target: usize,
  targetStride: usize,
): void {
  const width = (<usize>columns) << 3;
  // Each range of rows owns the scratch space of its own terms, and reuses it from row to row.
  const first = scratch + <usize>load<u32>(starts + ((<usize>from) << 2)) * RESOLVED;
  for (let row = from; row < to; row++) {
    const start = starts + ((<usize>row) << 2);
    const lastTerm = terms + <usize>load<u32>(start, 4) * TERM;
    let masked = first;
    let end = first;
    for (let term = terms + <usize>load<u32>(start) * TERM; term < lastTerm; term += TERM) {
      const coefficient = load<f64>(term, 16) * load<f64>(<usize>load<u32>(term, 12));
      // A term with no weight is never read: it may point at numbers that are not finite.
      if (coefficient == 0) continue;
      const mask = load<u32>(term, 4);
      store<u32>(end, load<u32>(term) + load<u32>(<usize>load<u32>(term, 8)));
      store<u32>(end, mask, 4);
      store<f64>(end, coefficient, 8);
      end += RESOLVED;
      if (mask == 0) masked = end;
    }
    const out = target + <usize>row * targetStride;
    let at: usize = 0;
    for (; at + 64 <= width; at += 64) inline.always(sumPairs(4, at, first, masked, end, out));
    if (width & 32) {
      inline.always(sumPairs(2, at, first, masked, end, out));
      at += 32;
    }
    if (width & 16) {
      inline.always(sumPairs(1, at, first, masked, end, out));
      at += 16;
    }
    if (width & 8) sumLastEntry(at, first, masked, end, out);
  }
}
