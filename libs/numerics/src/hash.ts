/** A 32-bit integer mixer in which every input bit reaches every output bit. */
export function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  value = Math.imul(value ^ (value >>> 15), 0x846ca68b);
  return (value ^ (value >>> 16)) >>> 0;
}

/** Fills an array with a fixed, patternless sequence in [−½, ½): a start vector, not a sample. */
export function fillScattered(values: Float64Array, stream = 0): void {
  const key = mix(stream + 0x9e3779b9);
  for (let k = 0; k < values.length; k++) values[k] = mix(key + k) / 0x100000000 - 0.5;
}

/** A 64-bit fingerprint of a list of numbers, as text. It is not cryptographic. */
export function hashNumbers(values: ArrayLike<number>): string {
  let [a, b] = [0x243f6a88, 0x13198a2e];
  for (const word of new Uint32Array(Float64Array.from(values).buffer)) {
    a = mix(a ^ word) + b;
    b = mix(b + a + 0x9e3779b9) ^ word;
  }
  return `${mix(a)}:${mix(b ^ a)}`;
}
