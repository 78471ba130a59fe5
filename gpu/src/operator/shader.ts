import { GROUP } from '../session';
import { PRODUCT_WORDS } from './program';
import type { Program } from './program';

/** The words of a `Call`, before its weights. */
export const CALL_WORDS = 12;
/** The workgroups of `distance`. Each leaves two sums. */
export const DISTANCE_GROUPS = 8;

export const operatorShader = (program: Program): string => /* wgsl */ `
const N = ${program.dimension}u;
const AREA = N * N;
const SIZE = AREA * ${program.blocks}u;
const MAPS = ${program.maps}u;
const OWN = ${program.own}u;
const LINK_STARTS = ${program.linkStarts}u;
const GROUP = ${GROUP}u;
const INDEX = 0x3fffffffu;

struct Call {
  // The threads' entries; for a measurement, where it reads and writes.
  first: u32,
  end: u32,
  // 1 if every stored number is to be rounded the other way.
  twin: i32,
  sums: u32,
  alpha: f32,
  beta: f32,
  gamma: f32,
  ofBase: f32,
  sumOfSum: f32,
  sumOfX: f32,
  sumOfY: f32,
  sumOfImage: f32,
  weights: array<f32>,
}

@group(0) @binding(0) var<storage> call: Call;
@group(0) @binding(1) var<storage> table: array<u32>;
@group(0) @binding(2) var<storage> links: array<u32>;
@group(0) @binding(3) var<storage, read_write> planes: array<f32>;
@group(0) @binding(4) var<storage> x: array<f32>;
@group(0) @binding(5) var<storage> base: array<f32>;
@group(0) @binding(6) var<storage, read_write> y: array<f32>;
@group(0) @binding(7) var<storage, read_write> sum: array<f32>;

fn rounded(marked: u32, bits: u32) -> f32 {
  return bitcast<f32>(bitcast<i32>(bits) + call.twin * (bitcast<i32>(marked) >> 30u));
}

// Entry (i, j) of a map's image of one block.
fn mapped(map: u32, block: u32, i: u32, j: u32, weighted: bool) -> f32 {
  var total = 0.0;
  for (var at = table[MAPS + map]; at < table[MAPS + map + 1u]; at += ${PRODUCT_WORDS}u) {
    let left = table[at] + i;
    let right = table[at + 1u] + j;
    let plane = table[at + 2u];
    let strides = select(vec2(N, 1u), vec2(1u, N), table[at + 4u] == 1u);
    var product = 0.0;
    for (var a = table[left]; a < table[left + 1u]; a += 2u) {
      let row = block * AREA + (table[a] & INDEX) * strides.x;
      var half = 0.0;
      for (var b = table[right]; b < table[right + 1u]; b += 2u) {
        let entry = row + (table[b] & INDEX) * strides.y;
        let factor = rounded(table[b], table[b + 1u]);
        if (plane == 0u) {
          half += factor * x[entry];
        } else {
          half += factor * planes[(plane - 1u) * SIZE + entry];
        }
      }
      product += rounded(table[a], table[a + 1u]) * half;
    }
    let weight = select(1.0, call.weights[table[at + 3u]], weighted);
    total += select(weight, -weight, table[at + 5u] == 1u) * product;
  }
  return total;
}

@compute @workgroup_size(GROUP)
fn stage(@builtin(global_invocation_id) id: vec3u) {
  let at = call.first + id.x;
  if (at >= call.end) { return; }
  planes[at] = mapped(OWN + 1u + at / SIZE, at % SIZE / AREA, at % AREA / N, at % N, false);
}

// The product and the updates of two vectors, in one pass.
@compute @workgroup_size(GROUP)
fn apply(@builtin(global_invocation_id) id: vec3u) {
  let at = call.first + id.x;
  if (at >= call.end) { return; }
  let block = at / AREA;
  let i = at % AREA / N;
  let j = at % N;
  var linked = 0.0;
  for (var k = table[LINK_STARTS + block]; k < table[LINK_STARTS + block + 1u]; k += 3u) {
    let map = links[k + 1u] & INDEX;
    let weight = rounded(links[k + 1u], links[k + 2u]);
    if (map == 0u) {
      linked += weight * x[links[k] * AREA + at % AREA];
    } else {
      linked += weight * mapped(map - 1u, links[k], i, j, false);
    }
  }
  let image = mapped(OWN, block, i, j, true) + call.weights[0] * linked;
  var next = call.alpha * image + call.beta * x[at];
  if (call.ofBase != 0.0) { next += call.ofBase * base[at]; }
  if (call.gamma != 0.0) { next += call.gamma * y[at]; }
  y[at] = next;
  if (call.sums == 0u) { return; }
  var total = call.sumOfX * x[at] + call.sumOfY * next + call.sumOfImage * image;
  if (call.sumOfSum != 0.0) { total += call.sumOfSum * sum[at]; }
  sum[at] = total;
}

var<workgroup> shares: array<vec2f, GROUP>;

// The sum over a workgroup, for its thread 0.
fn gathered(thread: u32, share: vec2f) -> vec2f {
  shares[thread] = share;
  workgroupBarrier();
  var total = vec2f();
  for (var k = 0u; thread == 0u && k < GROUP; k++) { total += shares[k]; }
  return total;
}

// A workgroup for each linear function of x. Here \`links\` holds their starts, indices and weights.
@compute @workgroup_size(GROUP)
fn probe(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let own = call.first + group.x;
  var share = 0.0;
  for (var at = links[own] + 2u * thread; at < links[own + 1u]; at += 2u * GROUP) {
    share += bitcast<f32>(links[at + 1u]) * x[links[at]];
  }
  let total = gathered(thread, vec2(share, 0.0));
  if (thread == 0u) { y[call.end + own] = total.x; }
}

// Parts of ‖x − base‖² and ‖x‖², over the first block.
@compute @workgroup_size(GROUP)
fn distance(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  var share = vec2f();
  for (var at = GROUP * group.x + thread; at < AREA; at += GROUP * ${DISTANCE_GROUPS}u) {
    let pair = vec2(x[at] - base[at], x[at]);
    share += pair * pair;
  }
  let total = gathered(thread, share);
  if (thread == 0u) {
    y[call.end + 2u * group.x] = total.x;
    y[call.end + 2u * group.x + 1u] = total.y;
  }
}
`;
