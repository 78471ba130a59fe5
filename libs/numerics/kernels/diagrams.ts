// The inner loops of a diagrammatic expansion: sums over pairings, and chains of small matrices. A block
// is a row-major d×d matrix of complex numbers, each one v128. A diagram has `count` vertices, with rising
// f64 `points` and i32 `labels`; a label picks a block of `operators`. See open-system's inchworm/sampling.

function timesI(z: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** The product of z with the number at `at`, given z and i·z. */
function by(at: usize, z: v128, iz: v128): v128 {
  return f64x2.add(f64x2.mul(v128.load64_splat(at), z), f64x2.mul(v128.load64_splat(at, 8), iz));
}

function times(a: v128, z: v128): v128 {
  return f64x2.add(
    f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), z),
    f64x2.mul(v128.shuffle<f64>(a, a, 1, 1), timesI(z)),
  );
}

function product(d: i32, out: usize, a: usize, b: usize): void {
  if (d == 2) {
    const p = v128.load(b);
    const q = v128.load(b, 16);
    const r = v128.load(b, 32);
    const s = v128.load(b, 48);
    const ip = timesI(p);
    const iq = timesI(q);
    const ir = timesI(r);
    const is = timesI(s);
    v128.store(out, f64x2.add(inline.always(by(a, p, ip)), inline.always(by(a + 16, r, ir))));
    v128.store(out, f64x2.add(inline.always(by(a, q, iq)), inline.always(by(a + 16, s, is))), 16);
    v128.store(
      out,
      f64x2.add(inline.always(by(a + 32, p, ip)), inline.always(by(a + 48, r, ir))),
      32,
    );
    v128.store(
      out,
      f64x2.add(inline.always(by(a + 32, q, iq)), inline.always(by(a + 48, s, is))),
      48,
    );
    return;
  }
  const row = (<usize>d) << 4;
  for (const end = a + row * <usize>d; a < end; a += row) {
    for (let column = b; column < b + row; column += 16, out += 16) {
      let re = f64x2.splat(0);
      let im = re;
      for (let x = a, y = column; x < a + row; x += 16, y += row) {
        const z = v128.load(y);
        re = f64x2.add(re, f64x2.mul(v128.load64_splat(x), z));
        im = f64x2.add(im, f64x2.mul(v128.load64_splat(x, 8), z));
      }
      v128.store(out, f64x2.add(re, timesI(im)));
    }
  }
}

function addScaled(bytes: usize, out: usize, from: usize, factor: v128): void {
  const turned = timesI(factor);
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(
      out + at,
      f64x2.add(v128.load(out + at), inline.always(by(from + at, factor, turned))),
    );
}

/** Products of stacks of blocks, of so many bytes. A single block serves every layer of the other. */
export function multiplyStacks(
  d: i32,
  out: usize,
  a: usize,
  bytesA: usize,
  b: usize,
  bytesB: usize,
): void {
  const size = (<usize>(d * d)) << 4;
  for (let k: usize = 0; k < bytesA || k < bytesB; k += size)
    product(d, out + k, k < bytesA ? a + k : a, k < bytesB ? b + k : b);
}

/** Adds `count` such products to `out`, from factors that are `stride` apart. `work` holds a stack. */
export function sumStacks(
  d: i32,
  out: usize,
  a: usize,
  bytesA: usize,
  b: usize,
  bytesB: usize,
  count: i32,
  stride: usize,
  work: usize,
): void {
  const bytes = max(bytesA, bytesB);
  for (; count > 0; count--, a += stride, b += stride) {
    inline.always(multiplyStacks(d, work, a, bytesA, b, bytesB));
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(out + at, f64x2.add(v128.load(out + at), v128.load(work + at)));
  }
}

/**
 * Fills the registers with the arcs between points that are `least` or more apart, and runs a program of
 * pairings.ts on them. `tables` has each label's address and last index, as u32.
 */
export function sumPairings(
  count: i32,
  points: usize,
  labels: usize,
  least: i32,
  tables: usize,
  span: f64,
  registers: usize,
  program: usize,
  end: usize,
): void {
  const scale = 1 / span;
  for (let i = 0; i < count; i++) {
    const label = load<i32>(labels + (i << 2));
    const table = <usize>load<u32>(tables + (label << 3));
    const last = load<i32>(tables + (label << 3), 4);
    const depth = abs(load<f64>(points + (i << 3)));
    for (let j = i + least; j < count; j++) {
      let arc = f64x2.splat(0);
      if (load<i32>(labels + (j << 2)) == label) {
        const delay = depth - abs(load<f64>(points + (j << 3)));
        const u = sqrt(abs(delay) * scale) * <f64>last;
        const first = max(0, min(last - 3, <i32>u - 1));
        const x = u - <f64>first;
        const low = x * (x - 1);
        const high = (x - 2) * (x - 3);
        const at = table + (first << 4);
        arc = f64x2.add(
          f64x2.add(
            f64x2.mul(f64x2.splat((1 - x) * high * (1.0 / 6)), v128.load(at)),
            f64x2.mul(f64x2.splat(0.5 * x * high), v128.load(at, 16)),
          ),
          f64x2.add(
            f64x2.mul(f64x2.splat(0.5 * low * (3 - x)), v128.load(at, 32)),
            f64x2.mul(f64x2.splat(low * (x - 2) * (1.0 / 6)), v128.load(at, 48)),
          ),
        );
        arc = f64x2.mul(arc, f64x2(1, copysign<f64>(1, delay)));
      }
      v128.store(registers + ((i * count + j) << 4), arc);
    }
  }
  for (let out = registers + ((count * count) << 4); program < end; out += 16) {
    let sum = f64x2.splat(0);
    let left = load<i32>(program);
    for (program += 4; left > 0; left--, program += 12) {
      const z = v128.load(registers + (load<i32>(program) << 4));
      const term = inline.always(by(registers + (load<i32>(program, 4) << 4), z, timesI(z)));
      sum = load<i32>(program, 8) > 0 ? f64x2.add(sum, term) : f64x2.sub(sum, term);
    }
    v128.store(out, sum);
  }
}

/** G(x, y) of contour.ts, linear on triangles, for y up to the node `end`. Returns its bytes. */
function interpolate(
  out: usize,
  values: usize,
  size: usize,
  width: usize,
  origin: i32,
  x: f64,
  y: f64,
  end: i32,
): usize {
  const i = min(<i32>x, end - 1);
  const j = min(<i32>y, end - 1);
  const f = x - <f64>i;
  const g = y - <f64>j;
  const low = select<f64>(f, g, f <= g);
  const high = select<f64>(g, f, f <= g);
  const first = values + <usize>(((i * (4 * origin + 3 - i)) >> 1) + j) * width;
  const third = first + <usize>(2 * origin + 2 - i) * width;
  const second = select<usize>(first + width, third - width, f <= g);
  const middle = <f64>origin + 0.5;
  const bytes = select<usize>(width, size, <bool>(i32(x < middle) & i32(y > middle)));
  for (let at: usize = 0; at < bytes; at += 16) {
    const outer = f64x2.add(
      f64x2.mul(f64x2.splat(1 - high), v128.load(first + at)),
      f64x2.mul(f64x2.splat(low), v128.load(third + at)),
    );
    v128.store(
      out + at,
      f64x2.add(outer, f64x2.mul(f64x2.splat(high - low), v128.load(second + at))),
    );
  }
  return bytes;
}

/**
 * Forms W·G(sₘ, end)·W ⋯ G(s₁, s₂)·W at the start of `work`, which holds three stacks of `width` bytes.
 * With a node `start`, that times G(start, s₁) is weighted and added to `out`. With −1, the weighted chain
 * is shared between the stacks at `out` and after it, by the place of s₁ in its cell.
 */
export function addFullDiagram(
  d: i32,
  width: usize,
  origin: i32,
  values: usize,
  operators: usize,
  count: i32,
  points: usize,
  labels: usize,
  start: i32,
  end: i32,
  work: usize,
  out: usize,
  re: f64,
  im: f64,
): void {
  const size = (<usize>(d * d)) << 4;
  const between = work + width;
  const partial = between + width;
  let left = operators + size * <usize>load<i32>(labels + ((count - 1) << 2));
  let bytes = size;
  let y = <f64>end;
  for (let k = count - 2; k >= 0; k--) {
    const point = load<f64>(points + (k << 3));
    const x = point + <f64>(origin + i32(point >= 0));
    const own = inline.always(interpolate(between, values, size, width, origin, x, y, end));
    inline.always(multiplyStacks(d, partial, left, bytes, between, own));
    bytes = max(bytes, own);
    inline.always(
      multiplyStacks(
        d,
        work,
        partial,
        bytes,
        operators + size * <usize>load<i32>(labels + (k << 2)),
        size,
      ),
    );
    left = work;
    y = x;
  }
  const weight = f64x2(re, im);
  if (start < 0) {
    const share = f64x2.mul(weight, f64x2.splat(y - floor(y)));
    addScaled(bytes, out, work, f64x2.sub(weight, share));
    addScaled(bytes, out + width, work, share);
    return;
  }
  const own = interpolate(between, values, size, width, origin, <f64>start, y, end);
  multiplyStacks(d, partial, work, bytes, between, own);
  addScaled(max(bytes, own), out, partial, weight);
  for (let at: usize = 0; at < size; at += 16) v128.store(work + at, v128.load(partial + at));
}

/** e^(i·angle), from Taylor's series at a quarter of the reduced angle. */
function phase(angle: f64): v128 {
  const turns = angle * (0.5 / Math.PI);
  const x = (turns - nearest(turns)) * (Math.PI / 2);
  const square = f64x2.splat(x * x);
  let z = f64x2(1.0 / 87178291200, 1.0 / 1307674368000);
  z = f64x2.sub(f64x2(1.0 / 479001600, 1.0 / 6227020800), f64x2.mul(square, z));
  z = f64x2.sub(f64x2(1.0 / 3628800, 1.0 / 39916800), f64x2.mul(square, z));
  z = f64x2.sub(f64x2(1.0 / 40320, 1.0 / 362880), f64x2.mul(square, z));
  z = f64x2.sub(f64x2(1.0 / 720, 1.0 / 5040), f64x2.mul(square, z));
  z = f64x2.sub(f64x2(1.0 / 24, 1.0 / 120), f64x2.mul(square, z));
  z = f64x2.sub(f64x2(1.0 / 2, 1.0 / 6), f64x2.mul(square, z));
  z = f64x2.mul(f64x2.sub(f64x2.splat(1), f64x2.mul(square, z)), f64x2(1, x));
  z = inline.always(times(z, z));
  return inline.always(times(z, z));
}

/**
 * Forms the products A and B of dyson.ts in the first two of the five blocks of `work`. `angles` has the
 * energies times the step.
 */
export function freeSides(
  d: i32,
  angles: usize,
  operators: usize,
  count: i32,
  points: usize,
  labels: usize,
  end: f64,
  work: usize,
): void {
  const row = (<usize>d) << 4;
  const size = row * <usize>d;
  const vertex = work + 2 * size;
  const spare = vertex + size;
  const phases = spare + size;
  for (let at: usize = 0; at < 2 * size; at += 16) v128.store(work + at, f64x2.splat(0));
  for (let at: usize = 0; at < size; at += row + 16) {
    store<f64>(work + at, 1);
    store<f64>(work + size + at, 1);
  }
  v128.store(phases, f64x2(1, 0));
  for (let k = count - 1, before: usize = 0; k >= 0; k--) {
    const point = load<f64>(points + (k << 3));
    const side = point < 0 ? work + size : work;
    for (let i = 1; i < d; i++)
      v128.store(
        phases + (i << 4),
        phase((load<f64>(angles + (i << 3)) - load<f64>(angles)) * (end - abs(point))),
      );
    let from = operators + size * <usize>load<i32>(labels + (k << 2));
    let to = side == before ? vertex : side;
    for (let i: usize = 0; i < row; i += 16) {
      for (let j: usize = 0; j < row; j += 16, from += 16, to += 16) {
        const back = f64x2.mul(v128.load(phases + j), f64x2(1, -1));
        const turn = inline.always(by(phases + i, back, timesI(back)));
        v128.store(to, inline.always(by(from, turn, timesI(turn))));
      }
    }
    if (side == before) {
      product(d, spare, side, vertex);
      for (let at: usize = 0; at < size; at += 16) v128.store(side + at, v128.load(spare + at));
    }
    before = side;
  }
}

/** Adds the weighted A·X·B to `out`, for a stack X. That of the first block stays in the third of `work`. */
export function addFreeDiagram(
  d: i32,
  bytes: usize,
  out: usize,
  x: usize,
  work: usize,
  re: f64,
  im: f64,
): void {
  const size = (<usize>(d * d)) << 4;
  while (bytes > 0) {
    bytes -= size;
    product(d, work + 3 * size, work, x + bytes);
    product(d, work + 2 * size, work + 3 * size, work + size);
    addScaled(size, out + bytes, work + 2 * size, f64x2(re, im));
  }
}

/** Adds the weighted X → A·X·B to a map, whose block (i, j) is the image of |i⟩⟨j|. */
export function addFreeMap(d: i32, map: usize, work: usize, re: f64, im: f64): void {
  const row = (<usize>d) << 4;
  const size = row * <usize>d;
  for (let i: usize = 0; i < row; i += 16)
    for (let b = work + size; b < work + 2 * size; b += row)
      for (let a = work + i; a < work + size; a += row, map += row)
        inline.always(addScaled(row, map, b, times(f64x2(re, im), v128.load(a))));
}
