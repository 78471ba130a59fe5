// A complex sparse matrix R + iS, on vectors whose real and imaginary parts alternate. Row k has its
// entries of R from starts[2k], and those of S from starts[2k + 1]. Columns are byte offsets into x.

function run(first: i32, end: i32, columns: usize, values: usize, x: usize): v128 {
  let column = columns + ((<usize>first) << 2);
  let value = values + ((<usize>first) << 3);
  const stop = columns + ((<usize>end) << 2);
  let even = f64x2.splat(0);
  let odd = even;
  for (; column + 8 <= stop; column += 8, value += 16) {
    const a = v128.load(x + <usize>load<u32>(column));
    const b = v128.load(x + <usize>load<u32>(column, 4));
    even = f64x2.add(even, f64x2.mul(v128.load64_splat(value), a));
    odd = f64x2.add(odd, f64x2.mul(v128.load64_splat(value, 8), b));
  }
  if (column < stop) {
    const a = v128.load(x + <usize>load<u32>(column));
    even = f64x2.add(even, f64x2.mul(v128.load64_splat(value), a));
  }
  return f64x2.add(even, odd);
}

function timesI(z: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** y ← α·(R + iS)·x + (shiftRe + i·shiftIm)·x + γ·y, for some rows. With γ = 0, y is not read. */
export function multiplySplit(
  from: i32,
  to: i32,
  starts: usize,
  columns: usize,
  values: usize,
  y: usize,
  x: usize,
  alpha: f64,
  shiftRe: f64,
  shiftIm: f64,
  gamma: f64,
): void {
  const a = f64x2.splat(alpha);
  for (let row = from; row < to; row++) {
    const at = starts + ((<usize>row) << 3);
    const offset = (<usize>row) << 4;
    const own = v128.load(x + offset);
    const real = inline.always(run(load<i32>(at), load<i32>(at, 4), columns, values, x));
    const imaginary = inline.always(run(load<i32>(at, 4), load<i32>(at, 8), columns, values, x));
    let sum = f64x2.add(
      f64x2.add(f64x2.mul(a, real), f64x2.mul(f64x2.splat(shiftRe), own)),
      timesI(f64x2.add(f64x2.mul(a, imaginary), f64x2.mul(f64x2.splat(shiftIm), own))),
    );
    if (gamma != 0) sum = f64x2.add(sum, f64x2.mul(f64x2.splat(gamma), v128.load(y + offset)));
    v128.store(y + offset, sum);
  }
}
