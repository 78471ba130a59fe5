// Quantum state diffusion, by classical Runge–Kutta steps with ΔW held fixed. The increment, the mesh
// and the Brownian tree are the CPU's, so a trajectory is the same path. A segment is one step.
import { TIME_RESOLUTION, valuesAt, SCHEDULE_TERMS } from '@rholab/numerics';
import type { Mesh, Schedule } from '@rholab/numerics';
import { GpuError } from '../device';
import type { KetStepper, Segment } from './problem';

/** A thread keeps the noise of a step in its own memory. */
export const MOST_WIENER_PROCESSES = 256;
/** The words of all segments fit in the least buffer that WebGPU allows. */
const MOST_WORDS = 1 << 25;

export interface Diffusion {
  readonly mesh: Mesh;
  readonly schedule: Schedule;
  /** The Wiener processes: one for each jump, or two if the noise is complex. */
  readonly channels: number;
  readonly complex: boolean;
}

/**
 * A step's own word is its node in the tree of its cell. In place of polynomials, it has the drive's
 * values at its start, middle and end. A stop is a segment of no length.
 */
function* stepsOf({ mesh, schedule }: Diffusion): Generator<Segment> {
  const { edges, halvings, reached } = mesh;
  const values = new Float64Array(schedule.functions);
  const drive = new Float64Array(schedule.functions * SCHEDULE_TERMS);
  if (mesh.steps * (3 + drive.length) > MOST_WORDS)
    throw new GpuError(`A table of ${mesh.steps} steps is too large for the GPU.`);
  for (let cell = 0, stop = 0; ; cell++) {
    while (stop < reached[cell]) yield { length: 0, stop: stop++, own: 0, drive };
    if (cell === edges.length - 1) return;
    const [start, end, parts] = [edges[cell], edges[cell + 1], 1 << halvings[cell]];
    const length = (end - start) / parts;
    // A jump of the drive on an edge belongs to neither side.
    const margin = Math.min(2 * TIME_RESOLUTION * edges[edges.length - 1], (end - start) / 2);
    for (let part = 0; part < parts; part++) {
      for (let point = 0; point < 3 && values.length > 0; point++) {
        const time = start + (part + point / 2) * length;
        valuesAt(schedule, Math.max(start + margin, Math.min(end - margin, time)), values);
        values.forEach((value, k) => (drive[k * SCHEDULE_TERMS + point] = value));
      }
      yield { length, stop: null, own: parts + part, drive };
    }
  }
}

export const diffusionStepper = (diffusion: Diffusion): KetStepper => ({
  vectors: 5,
  products: 4 * (1 + 2 * diffusion.channels),
  segments: () => stepsOf(diffusion),
  shader: /* wgsl */ `
const PROCESSES = ${diffusion.channels}u;
const COMPLEX = ${diffusion.complex};
// The vectors for a stage's state, its increment, the weighted sum of the increments, and Lψ.
const STAGE = 1u;
const SLOPE = 2u;
const SUM = 3u;
const IMAGE = 4u;
// The place in w.own of the cells begun, which are fewer than 2²⁴.
const LEG = 0;

// ΔW of the present step. Normal numbers come in pairs, so there is room for one more.
var<private> noise: array<f32, PROCESSES + 1u>;

fn begin(w: ptr<function, Walker>) {}

// Descends from the whole cell to a node, which is a step of length h.
fn drawNoise(sample: u32, leg: u32, node: u32, h: f32) {
  let depth = firstLeadingBit(node);
  for (var level = 0u; level <= depth; level++) {
    let reached = node >> (depth - level);
    var counter = vec4(0u, leg, reached / 2u, 0u);
    let kept = select(0.5, 0.0, level == 0u);
    let side = select(1.0, -1.0, level > 0u && reached % 2u == 1u);
    let spread = side * sqrt(h * f32(1u << (depth - level)) * (1.0 - kept));
    for (var k = 0u; k < PROCESSES; k += 2u) {
      let pair = spread * normalPair(sample, &counter);
      noise[k] = kept * noise[k] + pair.x;
      noise[k + 1u] = kept * noise[k + 1u] + pair.y;
    }
  }
}

// Adds to SLOPE the terms of one operator in Lψ and L²ψ, and returns the factor of ψ that it adds.
fn diffuse(index: u32, h: f32, squares: f32) -> vec2f {
  let first = table[BOUNDS + index] + member;
  let end = table[BOUNDS + index + 1u];
  if (!COMPLEX) { clear(IMAGE); }
  var overlap = vec2f();
  var images = 0.0;
  for (var row = first; row < end; row += TEAM) {
    let level = table[LEVELS + row];
    let image = rowTimes(STACK, row, STAGE);
    kets[at(IMAGE, level)] = image;
    overlap += times(conjugate(kets[at(STAGE, level)]), image);
    images += dot(image, image);
  }
  let mean = total(overlap) / squares;
  let rate = total(vec2(images, 0.0)).x / squares;
  let channel = table[CHANNELS + index];
  var kick = vec2(noise[channel], 0.0);
  var factor = kick + vec2(2.0 * h * mean.x, 0.0);
  if (COMPLEX) {
    kick = sqrt(0.5) * vec2(noise[2u * channel], noise[2u * channel + 1u]);
    factor = kick + h * conjugate(mean);
  }
  var second = vec2f();
  for (var row = first; row < end; row += TEAM) {
    let level = table[LEVELS + row];
    var term = times(factor, kets[at(IMAGE, level)]);
    if (!COMPLEX) {
      let twice = rowTimes(STACK, row, IMAGE);
      second += times(conjugate(kets[at(STAGE, level)]), twice);
      term -= 0.5 * h * twice;
    }
    kets[at(SLOPE, level)] += term;
  }
  var own = 0.5 * total(second) / squares + vec2(0.5 * rate - dot(mean, mean), 0.0);
  if (!COMPLEX) { own -= times(mean, mean); }
  return h * own - times(mean, kick);
}

// w.error is the most that a step has changed the norm.
fn advance(w: ptr<function, Walker>) {
  let place = segmentAt((*w).segment);
  let h = number(place);
  let node = table[place + 2u];
  if (countOneBits(node) == 1u) { (*w).own[LEG] += 1.0; }
  drawNoise((*w).stream.sample, u32((*w).own[LEG]), node, h);
  scale(1.0, 0u, STAGE);
  var squares = 1.0;
  for (var stage = 0u; stage < 4u; stage++) {
    for (var k = 0u; k < FUNCTIONS; k++) {
      drive[(k + 1u) * TERMS] = number(place + 3u + k * TERMS + (stage + 1u) / 2u);
    }
    for (var row = member; row < N; row += TEAM) { kets[at(SLOPE, row)] = h * rowTimes(DRIFT, row, STAGE); }
    sync();
    var own = vec2f();
    for (var index = 0u; index < OPERATORS; index++) { own += diffuse(index, h, squares); }
    var share = 0.0;
    for (var row = member; row < N; row += TEAM) {
      let slope = kets[at(SLOPE, row)] + times(own, kets[at(STAGE, row)]);
      var sum = slope;
      if (stage > 0u) { sum = kets[at(SUM, row)] + select(2.0, 1.0, stage == 3u) * slope; }
      kets[at(SUM, row)] = sum;
      let next = kets[at(0u, row)] + select(select(0.5, 1.0, stage == 2u) * slope, sum / 6.0, stage == 3u);
      kets[at(STAGE, row)] = next;
      share += dot(next, next);
    }
    squares = total(vec2(share, 0.0)).x;
  }
  (*w).error = max((*w).error, abs(sqrt(squares) - 1.0));
  (*w).time = h;
  scale(1.0 / sqrt(squares), STAGE, 0u);
}
`,
});
