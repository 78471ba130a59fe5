/** Writes rows 8·from to 8·to of the transpose of a square matrix. Strides are in bytes. */
export function transpose(
  from: i32,
  to: i32,
  size: i32,
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
): void {
  const even = size & ~1;
  for (let band = from; band < to; band++) {
    const first = band << 3;
    const last = min(size, first + 8);
    let done = 0;
    if (last - first == 8) {
      let upper = source + ((<usize>first) << 3);
      let out = target + <usize>first * targetStride;
      for (; done < even; done += 2, upper += sourceStride << 1, out += 16) {
        const lower = upper + sourceStride;
        let row = out;
        for (let pair: usize = 0; pair < 64; pair += 16, row += targetStride << 1) {
          const a = v128.load(upper + pair);
          const b = v128.load(lower + pair);
          v128.store(row, f64x2.shuffle(a, b, 0, 2));
          v128.store(row + targetStride, f64x2.shuffle(a, b, 1, 3));
        }
      }
    }
    for (let i = first; i < last; i++) {
      for (let j = done; j < size; j++) {
        store<f64>(
          target + <usize>i * targetStride + ((<usize>j) << 3),
          load<f64>(source + <usize>j * sourceStride + ((<usize>i) << 3)),
        );
      }
    }
  }
}
