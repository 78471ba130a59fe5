// One Runge–Kutta stage for a hierarchy of wave functions. A state holds one *row* for each level of the
// system, and a row one complex number, as re and im, for each auxiliary. The tables are:
//
//   rows     for each level, two words: the ends of its entries and of its ladders
//   entry    32 bytes: a complex factor, and the byte offset of the row that it multiplies. A level's first
//            entry is its diagonal one, and at least two others follow.
//   ladder   48 bytes: the complex factors for raising and for lowering, the byte offset of a row, and the
//            start and end of a mode's links
//   link     16 bytes: the byte offsets in a row of an auxiliary and of the one above it, and √n

/** The imaginary part of the number at an address, as the factor of a swapped operand. */
function twisted(address: usize): v128 {
  return f64x2.mul(v128.load64_splat(address, 8), f64x2(-1, 1));
}

function scaled(re: v128, im: v128, x: v128): v128 {
  return f64x2.add(f64x2.mul(re, x), f64x2.mul(im, v128.shuffle<f64>(x, x, 1, 0)));
}

function addTo(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}

function addLadder(ladder: usize, x: usize, slope: usize): void {
  const raiseRe = v128.load64_splat(ladder);
  const raiseIm = inline.always(twisted(ladder));
  const lowerRe = v128.load64_splat(ladder, 16);
  const lowerIm = inline.always(twisted(ladder + 16));
  const source = x + <usize>load<u32>(ladder, 32);
  const end = <usize>load<u32>(ladder, 40);
  for (let link = <usize>load<u32>(ladder, 36); link < end; link += 16) {
    const below = <usize>load<u32>(link);
    const above = <usize>load<u32>(link, 4);
    const root = v128.load64_splat(link, 8);
    const raised = inline.always(scaled(raiseRe, raiseIm, v128.load(source + below)));
    const lowered = inline.always(scaled(lowerRe, lowerIm, v128.load(source + above)));
    inline.always(addTo(slope + above, f64x2.mul(root, raised)));
    inline.always(addTo(slope + below, f64x2.mul(root, lowered)));
  }
}

function addEntry(entry: usize, x: usize, slope: usize, width: usize): void {
  const re = v128.load64_splat(entry);
  const im = inline.always(twisted(entry));
  const source = x + <usize>load<u32>(entry, 16);
  for (let at: usize = 0; at < width; at += 16)
    inline.always(addTo(slope + at, inline.always(scaled(re, im, v128.load(source + at)))));
}

/**
 * With k the generator times `x`: sum ← base + a·k, and next ← start + b·k unless `next` is 0. `width`
 * is the bytes of a row, `decay` the row of each auxiliary's own rate, and `slope` a row of zeros.
 */
export function hierarchyStage(
  levels: i32,
  width: usize,
  rows: usize,
  entry: usize,
  ladder: usize,
  decay: usize,
  slope: usize,
  x: usize,
  sum: usize,
  base: usize,
  a: f64,
  next: usize,
  start: usize,
  b: f64,
): void {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  for (let row: usize = 0; levels > 0; levels--, rows += 8, row += width) {
    for (; ladder < <usize>load<u32>(rows, 4); ladder += 48)
      inline.always(addLadder(ladder, x, slope));
    const end = <usize>load<u32>(rows);
    for (let extra = entry + 96; extra < end; extra += 32)
      inline.always(addEntry(extra, x, slope, width));
    const diagonal = v128.load(entry);
    const pRe = v128.load64_splat(entry, 32);
    const pIm = inline.always(twisted(entry + 32));
    const qRe = v128.load64_splat(entry, 64);
    const qIm = inline.always(twisted(entry + 64));
    const p = x + <usize>load<u32>(entry, 48);
    const q = x + <usize>load<u32>(entry, 80);
    for (let at: usize = 0, own = row; at < width; at += 16, own += 16) {
      const rate = f64x2.add(diagonal, v128.load(decay + at));
      const rateIm = f64x2.mul(v128.shuffle<f64>(rate, rate, 1, 1), f64x2(-1, 1));
      const near = inline.always(
        scaled(v128.shuffle<f64>(rate, rate, 0, 0), rateIm, v128.load(x + own)),
      );
      const far = f64x2.add(
        inline.always(scaled(pRe, pIm, v128.load(p + at))),
        inline.always(scaled(qRe, qIm, v128.load(q + at))),
      );
      const k = f64x2.add(f64x2.add(v128.load(slope + at), near), far);
      v128.store(slope + at, f64x2.splat(0));
      if (next != 0)
        v128.store(next + own, f64x2.add(v128.load(start + own), f64x2.mul(second, k)));
      v128.store(sum + own, f64x2.add(v128.load(base + own), f64x2.mul(first, k)));
    }
    entry = end;
  }
}
