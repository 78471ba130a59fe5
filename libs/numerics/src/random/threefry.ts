// Threefry-4×32 with 20 rounds: Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as
// 1, 2, 3", Proc. SC11 (2011). It needs only 32-bit sums, rotations and exclusive or, so JavaScript
// and a GPU give the same words.

const ROTATIONS = Int32Array.of(10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20);
const PARITY = 0x1bd11bda;

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** The schedule of a key of four words. */
export function threefryKey(a: number, b: number, c: number, d: number): Int32Array {
  return Int32Array.of(a, b, c, d, PARITY ^ a ^ b ^ c ^ d, a, b, c, d);
}

/** Enciphers a counter of four words. */
export function threefry(key: Int32Array, counter: Uint32Array, out: Uint32Array): void {
  let a = (counter[0] + key[0]) | 0;
  let b = (counter[1] + key[1]) | 0;
  let c = (counter[2] + key[2]) | 0;
  let d = (counter[3] + key[3]) | 0;
  for (let group = 1, at = 0; group <= 5; group++) {
    for (let pair = 0; pair < 2; pair++, at = (at + 4) & 15) {
      b = rotate(b, ROTATIONS[at]) ^ (a = (a + b) | 0);
      d = rotate(d, ROTATIONS[at + 1]) ^ (c = (c + d) | 0);
      d = rotate(d, ROTATIONS[at + 2]) ^ (a = (a + d) | 0);
      b = rotate(b, ROTATIONS[at + 3]) ^ (c = (c + b) | 0);
    }
    a = (a + key[group]) | 0;
    b = (b + key[group + 1]) | 0;
    c = (c + key[group + 2]) | 0;
    d = (d + key[group + 3] + group) | 0;
  }
  out[0] = a;
  out[1] = b;
  out[2] = c;
  out[3] = d;
}
