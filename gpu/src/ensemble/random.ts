/** The streams of `Random` in @rholab/numerics: the same words, and so the same samples. */
export const randomShader = (seed: number): string => /* wgsl */ `
const SEED = vec2(${seed % 0x100000000}u, ${Math.floor(seed / 0x100000000)}u);

struct Stream {
  sample: u32,
  // The words drawn so far.
  used: u32,
}

fn rotated(word: u32, bits: u32) -> u32 {
  return (word << bits) | (word >> (32u - bits));
}

// Threefry-4×32 with 20 rounds.
fn threefry(sample: u32, counter: vec4u) -> vec4u {
  var rotations = array(10u, 26u, 11u, 21u, 13u, 27u, 23u, 5u, 6u, 20u, 17u, 11u, 25u, 10u, 18u, 20u);
  var key = array(SEED.x, SEED.y, sample, 0u, 0x1bd11bdau ^ SEED.x ^ SEED.y ^ sample);
  var v = counter + vec4(key[0], key[1], key[2], key[3]);
  for (var group = 1u; group <= 5u; group++) {
    for (var pair = 0u; pair < 2u; pair++) {
      let at = (8u * (group - 1u) + 4u * pair) % 16u;
      v.x += v.y;
      v.y = rotated(v.y, rotations[at]) ^ v.x;
      v.z += v.w;
      v.w = rotated(v.w, rotations[at + 1u]) ^ v.z;
      v.x += v.w;
      v.w = rotated(v.w, rotations[at + 2u]) ^ v.x;
      v.z += v.y;
      v.y = rotated(v.y, rotations[at + 3u]) ^ v.z;
    }
    v += vec4(key[group % 5u], key[(group + 1u) % 5u], key[(group + 2u) % 5u], key[(group + 3u) % 5u] + group);
  }
  return v;
}

fn fraction(pair: vec2u) -> f32 {
  return (f32(pair.x >> 12u) + (f32(pair.y) + 0.5) / 4294967296.0) / 1048576.0;
}

// Between 0 and 1.
fn uniformNumber(stream: ptr<function, Stream>) -> f32 {
  let words = threefry((*stream).sample, vec4((*stream).used / 4u, 0u, 0u, 0u));
  let pair = select(words.xy, words.zw, (*stream).used % 4u == 2u);
  (*stream).used += 2u;
  return fraction(pair);
}

// By the series of artanh, since a device's log may be coarse, and near 1 even of the wrong sign.
fn logarithm(x: f32) -> f32 {
  let parts = frexp(x);
  let low = parts.fract < sqrt(0.5);
  let m = select(parts.fract, 2.0 * parts.fract, low);
  let z = (m - 1.0) / (m + 1.0);
  let y = z * z;
  let series = 2.0 * z * (1.0 + y * (1.0 / 3.0 + y * (0.2 + y * (1.0 / 7.0 + y / 9.0))));
  return series + log(2.0) * f32(parts.exp - i32(low));
}

// Two normal numbers by the polar method. The counter holds the blocks drawn, the leg and the branch.
fn normalPair(sample: u32, counter: ptr<function, vec4u>) -> vec2f {
  var point = vec2f();
  var square = 0.0;
  while (square >= 1.0 || square == 0.0) {
    let words = threefry(sample, *counter);
    (*counter).x++;
    point = 2.0 * vec2(fraction(words.xy), fraction(words.zw)) - 1.0;
    square = dot(point, point);
  }
  return point * sqrt(-2.0 * logarithm(square) / square);
}
`;
