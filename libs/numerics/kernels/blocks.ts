// A map on a row of small blocks, each of which feels a few others. It works on tiles of eight blocks,
// which are laid side by side in scratch planes (entry by entry, one block to a lane), so that any
// sparse map of one block runs at full SIMD width. src/operator/block-map.ts writes the tables.
//
// The planes are: the blocks themselves; what their links add directly; two sums for each coupling;
// and then the rows of the sparse program, of which the last plane is the result.
//
// A link is a source (u32, a byte offset) and an action (u32, likewise). Each block has a count and
// that many links for the direct sum, for each coupling, and for the patterns. An action is two
// weights (f64), or one and the range of a pattern (2 u32), whose entries are
//
//   0 source (u32)   4 target (u32)   8 value (f64)
const LANES: i32 = 8;
const ROW: usize = 64;

// The header, of u32.
const BLOCKS = 0;
const BLOCK_BYTES = 4;
const PLANE_BYTES = 8;
const COUPLINGS = 12;
const ROWS = 16;
const ROW_ENDS = 20;
const OFFSETS = 24;
const VALUES = 28;
const ACTIONS = 32;
const TILE_LINKS = 36;
const DIAGONAL = 40;
const SCRATCH = 44;
const SCRATCH_BYTES = 48;
const SECTION_TILES = 52;

function word(address: usize): usize {
  return <usize>load<u32>(address);
}

function addScaled(sum: v128, weight: v128, entries: v128): v128 {
  return f64x2.add(sum, f64x2.mul(weight, entries));
}

/** Stores four entries of a block in its lane. */
function scatter(target: usize, low: v128, high: v128): void {
  v128.store64_lane(target, low, 0);
  v128.store64_lane(target, low, 1, 64);
  v128.store64_lane(target, high, 0, 128);
  v128.store64_lane(target, high, 1, 192);
}

/** Sums the linked blocks into a lane, and with `both`, by their second weights into the next plane. */
function sumLinks(
  both: bool,
  first: usize,
  end: usize,
  actions: usize,
  x: usize,
  bytes: usize,
  target: usize,
  second: usize,
): void {
  // Up to three entries past a block are read too. They land in rows that nothing uses.
  for (let at: usize = 0; at < bytes; at += 32) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let t0 = s0;
    let t1 = s0;
    for (let link = first; link < end; link += 8) {
      const source = x + at + word(link);
      const action = actions + <usize>load<u32>(link, 4);
      const low = v128.load(source);
      const high = v128.load(source, 16);
      const weight = v128.load64_splat(action);
      s0 = addScaled(s0, weight, low);
      s1 = addScaled(s1, weight, high);
      if (both) {
        const other = v128.load64_splat(action, 8);
        t0 = addScaled(t0, other, low);
        t1 = addScaled(t1, other, high);
      }
    }
    inline.always(scatter(target + (at << 3), s0, s1));
    if (both) inline.always(scatter(target + second + (at << 3), t0, t1));
  }
}

/** Fills the lanes of `count` blocks in all planes that the program reads. */
function gather(header: usize, tile: i32, count: i32, x: usize, own: usize, scratch: usize): void {
  const bytes = word(header + BLOCK_BYTES);
  const plane = word(header + PLANE_BYTES);
  const actions = word(header + ACTIONS);
  const planesEnd = 2 * plane * (1 + word(header + COUPLINGS));
  const zero = f64x2.splat(0);
  for (let at = scratch + plane; at < scratch + 2 * plane; at += ROW) {
    v128.store(at, zero);
    v128.store(at, zero, 16);
    v128.store(at, zero, 32);
    v128.store(at, zero, 48);
  }
  let link = word(word(header + TILE_LINKS) + ((<usize>tile) << 2));
  for (let k = 0; k < count; k++, own += bytes) {
    const lane = scratch + ((<usize>k) << 3);
    const direct = lane + plane;
    for (let at: usize = 0; at < bytes; at += 32)
      inline.always(scatter(lane + (at << 3), v128.load(own + at), v128.load(own + at, 16)));
    let end = link + 4 + (word(link) << 3);
    if (end > link + 4) inline.always(sumLinks(false, link + 4, end, actions, x, bytes, direct, 0));
    for (let at = 2 * plane; at < planesEnd; at += 2 * plane) {
      link = end;
      end = link + 4 + (word(link) << 3);
      inline.always(sumLinks(true, link + 4, end, actions, x, bytes, lane + at, plane));
    }
    link = end + 4;
    for (end = link + (word(end) << 3); link < end; link += 8) {
      const source = x + word(link);
      const action = actions + <usize>load<u32>(link, 4);
      const weight = load<f64>(action);
      const last = <usize>load<u32>(action, 12);
      for (let entry = <usize>load<u32>(action, 8); entry < last; entry += 16) {
        const target = direct + <usize>load<u32>(entry, 4);
        const term = weight * load<f64>(entry, 8) * load<f64>(source + word(entry));
        store<f64>(target, load<f64>(target) + term);
      }
    }
  }
}

/** Writes each row of the program as a weighted sum of earlier rows. Returns the end of the last. */
function runProgram(header: usize, scratch: usize): usize {
  let target = scratch + 2 * word(header + PLANE_BYTES) * (1 + word(header + COUPLINGS));
  let offset = word(header + OFFSETS);
  let value = word(header + VALUES);
  let row = word(header + ROW_ENDS);
  for (const rowsEnd = row + (word(header + ROWS) << 2); row < rowsEnd; row += 4, target += ROW) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (const end = word(row); offset < end; offset += 4, value += 8) {
      const source = scratch + word(offset);
      const weight = v128.load64_splat(value);
      s0 = addScaled(s0, weight, v128.load(source));
      s1 = addScaled(s1, weight, v128.load(source, 16));
      s2 = addScaled(s2, weight, v128.load(source, 32));
      s3 = addScaled(s3, weight, v128.load(source, 48));
    }
    v128.store(target, s0);
    v128.store(target, s1, 16);
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
  }
  return target;
}

/** y = α·lane + β·x + γ·y, for one block. */
function finish(
  bytes: usize,
  lane: usize,
  y: usize,
  x: usize,
  alpha: f64,
  beta: f64,
  gamma: f64,
): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  const c = f64x2.splat(gamma);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16, lane += 2 * ROW) {
    const result = v128.load64_lane(lane, v128.load64_zero(lane), 1, 64);
    let sum = addScaled(f64x2.mul(a, result), b, v128.load(x + at));
    if (gamma != 0) sum = addScaled(sum, c, v128.load(y + at));
    v128.store(y + at, sum);
  }
  if (at == bytes) return;
  const sum = alpha * load<f64>(lane) + beta * load<f64>(x + at);
  store<f64>(y + at, gamma != 0 ? sum + gamma * load<f64>(y + at) : sum);
}

/** y = α·A·x + β·x + γ·y on the sections `from` to `to`. A range uses its first section's scratch. */
export function mapBlocks(
  from: i32,
  to: i32,
  header: usize,
  y: usize,
  x: usize,
  alpha: f64,
  beta: f64,
  gamma: f64,
): void {
  const blocks = load<i32>(header + BLOCKS);
  const bytes = word(header + BLOCK_BYTES);
  const diagonal = word(header + DIAGONAL);
  const scratch = word(header + SCRATCH) + <usize>from * word(header + SCRATCH_BYTES);
  const tiles = load<i32>(header + SECTION_TILES);
  for (let tile = from * tiles; tile < to * tiles && tile * LANES < blocks; tile++) {
    const first = tile * LANES;
    const count = min(LANES, blocks - first);
    let at = <usize>first * bytes;
    gather(header, tile, count, x, x + at, scratch);
    const result = runProgram(header, scratch) - word(header + PLANE_BYTES);
    for (let k = 0; k < count; k++, at += bytes) {
      const own = beta + alpha * load<f64>(diagonal + ((<usize>(first + k)) << 3));
      inline.always(finish(bytes, result + ((<usize>k) << 3), y + at, x + at, alpha, own, gamma));
    }
  }
}
