// The real matrix product, in 4×4 register tiles. The right factor is first packed into panels of
// four columns, so that the inner loop reads it in order. Strides are in bytes.
const DEPTH_BLOCK: i32 = 256;
const TILE_BLOCK: i32 = 16;

/** Packs panels `from` to `to` of a depth × columns matrix, filling the last one with zeros. */
export function packPanels(
  from: i32,
  to: i32,
  depth: i32,
  columns: i32,
  source: usize,
  rowStride: usize,
  columnStride: usize,
  panels: usize,
): void {
  for (let panel = from; panel < to; panel++) {
    const width = min(4, columns - (panel << 2));
    let row = source + <usize>(panel << 2) * columnStride;
    let out = panels + ((<usize>panel * <usize>depth) << 5);
    for (let k = 0; k < depth; k++, row += rowStride, out += 32) {
      if (width == 4 && columnStride == 8) {
        v128.store(out, v128.load(row));
        v128.store(out, v128.load(row, 16), 16);
        continue;
      }
      for (let j = 0; j < 4; j++) {
        const value = j < width ? load<f64>(row + <usize>j * columnStride) : 0;
        store<f64>(out + ((<usize>j) << 3), value);
      }
    }
  }
}

function addToRow(target: usize, width: i32, scale: v128, left: v128, right: v128): void {
  left = f64x2.mul(scale, left);
  right = f64x2.mul(scale, right);
  if (width == 4) {
    v128.store(target, f64x2.add(v128.load(target), left));
    v128.store(target, f64x2.add(v128.load(target, 16), right), 16);
    return;
  }
  store<f64>(target, load<f64>(target) + f64x2.extract_lane(left, 0));
  if (width > 1) store<f64>(target, load<f64>(target, 8) + f64x2.extract_lane(left, 1), 8);
  if (width > 2) store<f64>(target, load<f64>(target, 16) + f64x2.extract_lane(right, 0), 16);
}

function multiplyTile(
  height: i32,
  width: i32,
  depth: i32,
  a: usize,
  aStride: usize,
  panel: usize,
  c: usize,
  cStride: usize,
  factor: f64,
): void {
  // Rows past the edge repeat the first one, and are not stored.
  const row1 = height > 1 ? aStride : 0;
  const row2 = height > 2 ? aStride << 1 : 0;
  const row3 = height > 3 ? aStride * 3 : 0;
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const end = a + ((<usize>depth) << 3);
  do {
    const bLeft = v128.load(panel);
    const bRight = v128.load(panel, 16);
    let entry = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(entry, bLeft));
    right0 = f64x2.add(right0, f64x2.mul(entry, bRight));
    entry = v128.load64_splat(a + row1);
    left1 = f64x2.add(left1, f64x2.mul(entry, bLeft));
    right1 = f64x2.add(right1, f64x2.mul(entry, bRight));
    entry = v128.load64_splat(a + row2);
    left2 = f64x2.add(left2, f64x2.mul(entry, bLeft));
    right2 = f64x2.add(right2, f64x2.mul(entry, bRight));
    entry = v128.load64_splat(a + row3);
    left3 = f64x2.add(left3, f64x2.mul(entry, bLeft));
    right3 = f64x2.add(right3, f64x2.mul(entry, bRight));
    a += 8;
    panel += 32;
  } while (a < end);
  const scale = f64x2.splat(factor);
  inline.always(addToRow(c, width, scale, left0, right0));
  if (height > 1) inline.always(addToRow(c + cStride, width, scale, left1, right1));
  if (height > 2) inline.always(addToRow(c + (cStride << 1), width, scale, left2, right2));
  if (height > 3) inline.always(addToRow(c + cStride * 3, width, scale, left3, right3));
}

/** C += factor · A · B for rows 4·from to 4·to, with B in panels. */
export function multiplyPanels(
  from: i32,
  to: i32,
  rows: i32,
  columns: i32,
  depth: i32,
  a: usize,
  aStride: usize,
  panels: usize,
  c: usize,
  cStride: usize,
  factor: f64,
): void {
  for (let firstTile = from; firstTile < to; firstTile += TILE_BLOCK) {
    const lastRow = min(rows, min(to, firstTile + TILE_BLOCK) << 2);
    for (let k = 0; k < depth; k += DEPTH_BLOCK) {
      for (let j = 0; j < columns; j += 4) {
        const panel = panels + ((<usize>(j >> 2) * <usize>depth + <usize>k) << 5);
        for (let i = firstTile << 2; i < lastRow; i += 4) {
          multiplyTile(
            min(4, rows - i),
            min(4, columns - j),
            min(DEPTH_BLOCK, depth - k),
            a + <usize>i * aStride + ((<usize>k) << 3),
            aStride,
            panel,
            c + <usize>i * cStride + ((<usize>j) << 3),
            cStride,
            factor,
          );
        }
      }
    }
  }
}
