// The sum, over every choice of one value on each of several levels, of a product of pairwise complex
// weights. A *list* holds one complex number, as re and im, for each value of each level. `starts` gives
// each level's byte offset in a list, as 32-bit words, and `width` the bytes of a list. The lists of
// the products so far follow each other, level by level. `table` has one for each value of each level: its weights with the later levels.

function times(a: v128, b: v128): v128 {
  const re = v128.shuffle<f64>(a, a, 0, 0);
  const im = v128.shuffle<f64>(a, a, 1, 1);
  return inline.always(combined(f64x2.mul(re, b), f64x2.mul(im, b)));
}

/** a + i·b. */
function combined(a: v128, b: v128): v128 {
  return f64x2.add(a, f64x2.mul(v128.shuffle<f64>(b, b, 1, 0), f64x2(-1, 1)));
}

/** Multiplies a list by the weights of one value, from the byte `from` on, and writes the next list. */
export function carryWeights(list: usize, weights: usize, from: usize, width: usize): void {
  for (let at = from; at < width; at += 16)
    v128.store(
      list + width + at,
      inline.always(times(v128.load(list + at), v128.load(weights + at))),
    );
}

function below(remaining: i32, starts: usize, list: usize, table: usize, width: usize): v128 {
  const first = <usize>load<u32>(starts);
  const end = <usize>load<u32>(starts, 4);
  let sum = f64x2.splat(0);
  let weights = table + (first >> 4) * width;
  for (let at = first; at < end; at += 16, weights += width) {
    const own = v128.load(list + at);
    if (!v128.any_true(f64x2.ne(own, f64x2.splat(0)))) continue;
    let rest = f64x2(1, 0);
    if (remaining == 2) {
      let a = f64x2.splat(0);
      let b = a;
      for (let k = end; k < width; k += 16) {
        const weight = v128.load(weights + k);
        a = f64x2.add(a, f64x2.mul(v128.load64_splat(list + k), weight));
        b = f64x2.add(b, f64x2.mul(v128.load64_splat(list + k, 8), weight));
      }
      rest = inline.always(combined(a, b));
    } else if (remaining > 2) {
      inline.always(carryWeights(list, weights, end, width));
      rest = below(remaining - 1, starts + 4, list + width, table, width);
    }
    sum = f64x2.add(sum, inline.always(times(own, rest)));
  }
  return sum;
}

/** Writes the sum over the `remaining` last levels to `out`. `starts` and `list` are those of the first of them. */
export function sumLevels(
  remaining: i32,
  starts: usize,
  list: usize,
  table: usize,
  width: usize,
  out: usize,
): void {
  v128.store(out, below(remaining, starts, list, table, width));
}
