/** A growing list of 32-bit words, which a kernel reads as integers or as f32. */
export class Words {
  length = 0;
  private words = new Uint32Array(256);
  private floats = new Float32Array(this.words.buffer);

  get array(): Uint32Array {
    return this.words.subarray(0, this.length);
  }

  /** Returns the place of the first. */
  integers(values: ArrayLike<number>): number {
    const at = this.reserve(values.length);
    this.words.set(values, at);
    return at;
  }

  /** Returns the place of the first. */
  numbers(values: ArrayLike<number>): number {
    const at = this.reserve(values.length);
    this.floats.set(values, at);
    return at;
  }

  /** Returns the place of the first of some zeros. */
  reserve(count: number): number {
    if (this.length + count > this.words.length) {
      const words = new Uint32Array(2 * (this.length + count));
      words.set(this.words);
      [this.words, this.floats] = [words, new Float32Array(words.buffer)];
    }
    return (this.length += count) - count;
  }
}
