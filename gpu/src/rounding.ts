// A number that is no f32 lies between two. A run takes the nearer, and its twin takes the other. The
// two then differ by at least twice what the rounding of that number has cost the run.

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

/** What to add to the bits of the nearest f32 to get the other neighbour: −1, 1, or 0 if it is exact. */
export function roundingOf(value: number): number {
  return Math.sign(Math.abs(value) - Math.abs(Math.fround(value)));
}

export function otherNeighbour(value: number): number {
  float[0] = value;
  bits[0] += roundingOf(value);
  return float[0];
}
