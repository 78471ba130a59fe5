// What every ensemble of wave functions shares on the device: kets, the drive, the outputs, the loop
// over segments and the reduction. A trajectory belongs to one thread, or if its ket is long to a whole
// workgroup, the team. Loops over levels are written for both.
import { BLOCKS } from '@rholab/core';
import { GROUP } from '../session';

/** The bytes of a `Walker`. */
export const WALKER_BYTES = 32;
/** What `reduce` gives for each block and column: its first sample, mean, squares, least and most. */
export const SUMMARY_NUMBERS = 5;
/** A finished trajectory adds this to the count of progress. */
export const PROGRESS_UNITS = 1024;

const ALONE = /* wgsl */ `
// Neighbouring threads keep their levels side by side.
const STRIDE = BATCH;

fn sync() {}

fn total(share: vec2f) -> vec2f { return share; }

@compute @workgroup_size(GROUP)
fn follow(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= batch.count) { return; }
  slot = id.x;
  home = id.x;
  walk(walkers[id.x], id.x);
}
`;

const TOGETHER = /* wgsl */ `
const STRIDE = 1u;
var<workgroup> shares: array<vec2f, TEAM>;
var<workgroup> gathered: vec2f;
var<workgroup> held: Walker;

// Makes the team's writes to its kets visible to all of it.
fn sync() { storageBarrier(); }

// The sum over the team. It also does what \`sync\` does.
fn total(share: vec2f) -> vec2f {
  shares[member] = share;
  storageBarrier();
  workgroupBarrier();
  if (member == 0u) {
    var sum = vec2f();
    for (var k = 0u; k < TEAM; k++) { sum += shares[k]; }
    gathered = sum;
  }
  return workgroupUniformLoad(&gathered);
}

@compute @workgroup_size(TEAM)
fn follow(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  slot = group.x;
  member = thread;
  home = group.x * VECTORS * N;
  if (thread == 0u) { held = walkers[group.x]; }
  walk(workgroupUniformLoad(&held), group.x);
}
`;

const KETS = /* wgsl */ `
// The levels of a ket of this trajectory are kets[at(vector, level)].
fn at(vector: u32, level: u32) -> u32 { return home + (vector * N + level) * STRIDE; }

// The trajectory's number in a column is rows[cell(column)].
fn cell(column: u32) -> u32 { return column * BATCH + slot; }

fn number(place: u32) -> f32 { return bitcast<f32>(table[place]); }

fn times(a: vec2f, b: vec2f) -> vec2f { return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

fn conjugate(a: vec2f) -> vec2f { return vec2(a.x, -a.y); }

fn segmentAt(segment: u32) -> u32 { return SEGMENTS + segment * (3u + FUNCTIONS * TERMS); }

// Fills \`drive\` with each function at time + s·step within a segment, in rising powers of s.
fn expandDrive(segment: u32, time: f32, step: f32) {
  let place = segmentAt(segment);
  let x = time / number(place);
  drive[0] = 1.0;
  for (var shape = 1u; shape <= FUNCTIONS; shape++) {
    let first = shape * TERMS;
    for (var k = 0u; k < TERMS; k++) { drive[first + k] = number(place + 3u + first - TERMS + k); }
    var power = 1.0;
    for (var k = 0u; k < TERMS; k++) {
      for (var j = TERMS - 1u; j > k; j--) { drive[first + j - 1u] += x * drive[first + j]; }
      drive[first + k] *= power;
      power *= step / number(place);
    }
  }
}

// One row of a matrix times a ket, at the time of the last \`expandDrive\`.
fn rowTimes(matrix: u32, row: u32, vector: u32) -> vec2f {
  var sum = vec2f();
  for (var k = table[matrix + row]; k < table[matrix + row + 1u]; k++) {
    let entry = entries[k];
    let weight = select(drive[entry.shape * TERMS], 1.0, entry.shape == 0u);
    sum += weight * times(entry.value, kets[at(vector, entry.column)]);
  }
  return sum;
}

fn multiply(matrix: u32, count: u32, source: u32, into: u32) {
  for (var row = member; row < count; row += TEAM) { kets[at(into, row)] = rowTimes(matrix, row, source); }
  sync();
}

fn scale(factor: f32, source: u32, into: u32) {
  for (var row = member; row < N; row += TEAM) { kets[at(into, row)] = factor * kets[at(source, row)]; }
  sync();
}

fn clear(vector: u32) {
  for (var row = member; row < N; row += TEAM) { kets[at(vector, row)] = vec2f(); }
  sync();
}
`;

const OUTPUTS = /* wgsl */ `
fn gauge(place: u32, index: u32) {
  let weights = table[place + 2u] + index * table[place + 3u];
  var share = vec2f();
  for (var k = table[place] + member; k < table[place + 1u]; k += TEAM) {
    let entry = entries[k];
    let image = times(entry.value, kets[at(0u, entry.column)]);
    share += number(weights + entry.shape) * times(conjugate(kets[at(0u, entry.row)]), image);
  }
  let value = total(share);
  let column = table[place + 4u] + index;
  if (member == 0u) {
    rows[cell(column)] = value.x;
    if (table[place + 5u] > 0u) { rows[cell(column + table[place + 5u])] = value.y; }
  }
}

fn view(place: u32) {
  let own = table[place];
  let size = table[place + 1u];
  let others = table[place + 2u];
  let vector = min(1u, table[place + 4u]);
  if (vector == 1u) { multiply(table[place + 4u], table[place + 5u], 0u, 1u); }
  for (var entry = member; entry < size * size; entry += TEAM) {
    var sum = vec2f();
    for (var k = others; k < others + table[place + 3u]; k++) {
      let ket = kets[at(vector, table[own + entry / size] + table[k])];
      sum += times(ket, conjugate(kets[at(vector, table[own + entry % size] + table[k])]));
    }
    rows[cell(table[place + 6u] + entry)] = sum.x;
    rows[cell(table[place + 6u] + table[place + 7u] + entry)] = sum.y;
  }
  sync();
}

fn record(stop: u32) {
  for (var index = table[OUTPUTS + stop]; index < table[OUTPUTS + stop + 1u]; index++) {
    for (var place = GAUGES; place < GAUGES_END; place += 6u) { gauge(place, index); }
    for (var channel = 0u; member == 0u && channel < COUNTED; channel++) {
      rows[cell(COUNT_COLUMN + channel * TIMES + index)] = rows[cell(FIRED_COLUMN + channel)];
    }
  }
  for (var place = table[VIEWS + stop]; place < table[VIEWS + stop + 1u]; place += 8u) { view(place); }
}

// The last bin holds its upper edge too, and the outer edges allow for rounding.
fn fillHistogram() {
  let value = rows[cell(BINNED_COLUMN)];
  let slack = 1e-5 * (number(EDGES + BINS) - number(EDGES));
  if (value < number(EDGES) - slack || value > number(EDGES + BINS) + slack) { return; }
  var bin = 0u;
  while (bin + 1u < BINS && value >= number(EDGES + bin + 1u)) { bin++; }
  rows[cell(BIN_COLUMN + bin)] = 1.0;
}
`;

const WALK = /* wgsl */ `
fn start(sample: u32) -> Walker {
  for (var column = member; column < WIDTH; column += TEAM) { rows[cell(column)] = 0.0; }
  clear(0u);
  var w = Walker();
  w.stream.sample = sample;
  var left = uniformNumber(&w.stream);
  var chosen = 0u;
  for (; chosen + 1u < MIXED && left >= number(MIXTURE + chosen); chosen++) {
    left -= number(MIXTURE + chosen);
  }
  for (var k = table[INITIAL + chosen] + member; k < table[INITIAL + chosen + 1u]; k += TEAM) {
    kets[at(0u, entries[k].column)] = entries[k].value;
  }
  sync();
  begin(&w);
  return w;
}

// Takes a trajectory on for \`batch.fuel\` steps. Where a dispatch ends changes no number.
fn walk(saved: Walker, place: u32) {
  var w = saved;
  if (batch.fresh == 1u) { w = start(batch.first + place); }
  for (var fuel = batch.fuel; fuel > 0u && w.segment < SEGMENT_COUNT; fuel--) {
    let segment = segmentAt(w.segment);
    if (w.time < number(segment)) { advance(&w); }
    if (w.time >= number(segment)) {
      if (table[segment + 1u] > 0u) { record(table[segment + 1u] - 1u); }
      w.segment++;
      w.time = 0.0;
    }
  }
  if (member != 0u) { return; }
  walkers[place] = w;
  let share = u32(f32(w.segment) / f32(SEGMENT_COUNT) * f32(PROGRESS_UNITS - 1u));
  atomicAdd(&progress, select(share, PROGRESS_UNITS, w.segment == SEGMENT_COUNT));
  if (w.segment < SEGMENT_COUNT) { return; }
  rows[cell(ERROR_COLUMN)] = w.error;
  if (BINS > 0u) { fillHistogram(); }
}

// A thread for each column and block. Sums are taken about the first sample, so that little cancels.
@compute @workgroup_size(GROUP)
fn reduce(@builtin(global_invocation_id) id: vec3u) {
  let block = id.x % BLOCKS;
  for (var column = id.x / BLOCKS; column < WIDTH && block < batch.count; column += batch.fuel) {
    let row = column * BATCH;
    let first = rows[row + block];
    var sum = 0.0;
    var range = vec2(first);
    for (var k = block; k < batch.count; k += BLOCKS) {
      sum += rows[row + k] - first;
      range = vec2(min(range.x, rows[row + k]), max(range.y, rows[row + k]));
    }
    let shift = sum / f32((batch.count - block + BLOCKS - 1u) / BLOCKS);
    var squares = 0.0;
    for (var k = block; k < batch.count; k += BLOCKS) {
      let deviation = rows[row + k] - first - shift;
      squares += deviation * deviation;
    }
    var numbers = array(first, first + shift, squares, range.x, range.y);
    for (var k = 0u; k < SUMMARY; k++) { summaries[(block * SUMMARY + k) * WIDTH + column] = numbers[k]; }
  }
}
`;

/** `constants` are those of tables.ts, with WIDTH, BATCH and TEAM. */
export const ensembleShader = (constants: Record<string, number>): string => /* wgsl */ `
${Object.entries({ ...constants, GROUP, BLOCKS, PROGRESS_UNITS, SUMMARY: SUMMARY_NUMBERS })
  .map(([name, value]) => `const ${name} = ${value}u;`)
  .join('\n')}

// The samples from \`first\` on. For \`reduce\`, \`fuel\` is the columns that the threads cover at once.
struct Batch { first: u32, count: u32, fuel: u32, fresh: u32 }

// An entry of a matrix, which is multiplied by the function \`shape\`.
struct Entry { value: vec2f, row: u32, column: u32, shape: u32 }

// All of a trajectory but its kets and its row.
struct Walker {
  // The stepper's own numbers.
  own: vec2f,
  stream: Stream,
  segment: u32,
  // From the start of the segment.
  time: f32,
  error: f32,
}

@group(0) @binding(0) var<storage> batch: Batch;
@group(0) @binding(1) var<storage> table: array<u32>;
@group(0) @binding(2) var<storage> entries: array<Entry>;
@group(0) @binding(3) var<storage, read_write> kets: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> walkers: array<Walker>;
@group(0) @binding(5) var<storage, read_write> rows: array<f32>;
@group(0) @binding(6) var<storage, read_write> summaries: array<f32>;
@group(0) @binding(7) var<storage, read_write> progress: atomic<u32>;

// The trajectory's place in the batch, where its kets start, and this thread's place in its team.
var<private> slot: u32;
var<private> home: u32;
var<private> member: u32;
var<private> drive: array<f32, (FUNCTIONS + 1u) * TERMS>;
${constants.TEAM > 1 ? TOGETHER : ALONE}${KETS}${OUTPUTS}${WALK}`;
