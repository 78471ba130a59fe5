// The commutator of sparse Hermitian matrices with a dense one, whose real and imaginary parts alternate.

function addPart(sum: v128, weight: v128, at: usize): v128 {
  return f64x2.add(sum, f64x2.mul(weight, v128.load(at)));
}

/** Adds real·(−i·scale) + imaginary·other to the entry at `from`, and stores it at `to`. */
function put(
  to: usize,
  from: usize,
  kept: v128,
  real: v128,
  imaginary: v128,
  scale: v128,
  other: v128,
): v128 {
  const turned = f64x2.mul(v128.shuffle<f64>(real, real, 1, 0), scale);
  const sum = f64x2.add(
    f64x2.add(turned, f64x2.mul(imaginary, other)),
    f64x2.mul(kept, v128.load(from)),
  );
  v128.store(to, sum);
  return f64x2.mul(sum, sum);
}

/** One side's product. A line of X is a row or a column: lines are `across` bytes apart, and their entries `along`. */
function product(
  y: usize,
  x: usize,
  z: usize,
  side: i32,
  starts: usize,
  columns: usize,
  values: usize,
  across: usize,
  along: usize,
  realFactor: f64,
  imaginaryFactor: f64,
  gamma: f64,
): f64 {
  const scale = f64x2(realFactor, -realFactor);
  const other = f64x2.splat(imaginaryFactor);
  const kept = f64x2.splat(gamma);
  const zero = f64x2.splat(0);
  let total = zero;
  for (let j = 0; j < side;) {
    const width = side - j >= 3 ? 3 : side - j;
    const base = x + <usize>j * along;
    for (let line = 0; line < side; line++) {
      const first = load<i32>(starts + ((<usize>line) << 2));
      const end = load<i32>(starts + ((<usize>line) << 2), 4);
      const offset = <usize>line * across + <usize>j * along;
      // A narrow strip repeats its last entry, and stores it once.
      const second: usize = width > 1 ? along : 0;
      const third: usize = width > 2 ? 2 * along : second;
      let r0 = zero;
      let r1 = zero;
      let r2 = zero;
      let i0 = zero;
      let i1 = zero;
      let i2 = zero;
      for (let k = first; k < end; k++) {
        const at = base + <usize>load<u32>(columns + ((<usize>k) << 2)) * across;
        const re = v128.load64_splat(values + ((<usize>k) << 4));
        const im = v128.load64_splat(values + ((<usize>k) << 4), 8);
        r0 = inline.always(addPart(r0, re, at));
        i0 = inline.always(addPart(i0, im, at));
        r1 = inline.always(addPart(r1, re, at + second));
        i1 = inline.always(addPart(i1, im, at + second));
        r2 = inline.always(addPart(r2, re, at + third));
        i2 = inline.always(addPart(i2, im, at + third));
      }
      const to = y + offset;
      const from = z + offset;
      total = f64x2.add(total, inline.always(put(to, from, kept, r0, i0, scale, other)));
      if (width > 1)
        total = f64x2.add(
          total,
          inline.always(put(to + second, from + second, kept, r1, i1, scale, other)),
        );
      if (width > 2)
        total = f64x2.add(
          total,
          inline.always(put(to + third, from + third, kept, r2, i2, scale, other)),
        );
    }
    j += width;
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/**
 * Y ← −iα·(L·X − X·R) + γ·Z, for square matrices of `side` rows. Returns ‖Y‖². L and R are Hermitian,
 * and in compressed rows that begin at `left` and `right`, with `columns` and `values` in common.
 */
export function commute(
  y: usize,
  x: usize,
  z: usize,
  side: i32,
  left: usize,
  right: usize,
  columns: usize,
  values: usize,
  alpha: f64,
  gamma: f64,
): f64 {
  const row = (<usize>side) << 4;
  product(y, x, z, side, left, columns, values, row, 16, alpha, alpha, gamma);
  return product(y, x, y, side, right, columns, values, 16, row, -alpha, alpha, 1);
}
