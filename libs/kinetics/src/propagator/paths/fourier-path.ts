// Coalson's coordinates of a path, Eq. 3.3 of Makri and Miller, in which the kinetic action is
// m(x_N − x₀)²/2t + πΣa². They are a₁ … a_{N−1}, and for a packet then (x₀ ± x_N)/√2 as well.
import { sin } from '@rholab/numerics';
import type { Motion } from '../model/motion';

export class FourierPath {
  readonly dimension: number;
  /** ∂x_k/∂a_j, at (k − 1)(N − 1) + j − 1. */
  private readonly waves: Float64Array;
  /** The squared length of each wave. They are orthogonal. */
  readonly norms: Float64Array;

  constructor(
    private readonly motion: Motion,
    duration: number,
    private readonly slices: number,
  ) {
    const inner = slices - 1;
    this.dimension = inner + (motion.ends.kind === 'packet' ? 2 : 0);
    const scale = Math.sqrt((Math.PI * duration) / motion.mass) / slices;
    const heights = Float64Array.from(
      { length: inner },
      (_, j) => scale / sin((Math.PI * (j + 1)) / (2 * slices)),
    );
    const sines = Float64Array.from({ length: 2 * slices }, (_, k) => sin((Math.PI * k) / slices));
    this.waves = new Float64Array(inner * inner).map((_, at) => {
      const [k, j] = [Math.floor(at / inner), at % inner];
      return heights[j] * sines[((k + 1) * (j + 1)) % (2 * slices)];
    });
    this.norms = heights.map((height) => (height * height * slices) / 2);
  }

  /** Writes the path x₀ … x_N that has the coordinates z. */
  place(z: Float64Array, x: Float64Array): void {
    const { slices, waves } = this;
    const { ends } = this.motion;
    const inner = slices - 1;
    x[0] = ends.kind === 'kernel' ? ends.from : Math.SQRT1_2 * (z[inner] + z[slices]);
    x[slices] = ends.kind === 'kernel' ? ends.to : Math.SQRT1_2 * (z[inner] - z[slices]);
    const stride = (x[slices] - x[0]) / slices;
    // The odd waves are symmetric about the middle of the path, and the even ones antisymmetric.
    for (let k = 1; 2 * k <= slices; k++) {
      const row = (k - 1) * inner;
      let odd = 0;
      let even = 0;
      for (let j = 0; j < inner; j += 2) odd += waves[row + j] * z[j];
      for (let j = 1; j < inner; j += 2) even += waves[row + j] * z[j];
      x[k] = x[0] + k * stride + odd + even;
      x[slices - k] = x[slices] - k * stride + odd - even;
    }
  }

  /** Σ_k f_k·(∂x_k/∂a_i)·(∂x_k/∂a_j), from values f along a path. */
  overlap(values: Float64Array, i: number, j: number): number {
    const { waves } = this;
    const inner = this.slices - 1;
    let sum = 0;
    for (let k = 0; k < inner; k++)
      sum += values[k + 1] * waves[k * inner + i] * waves[k * inner + j];
    return sum;
  }

  coordinatesOf(x: Float64Array): Float64Array {
    const { slices, waves, norms } = this;
    const inner = slices - 1;
    const z = new Float64Array(this.dimension);
    for (let k = 1; k < slices; k++) {
      const bend = x[k] - x[0] - (k * (x[slices] - x[0])) / slices;
      for (let j = 0; j < inner; j++) z[j] += (waves[(k - 1) * inner + j] * bend) / norms[j];
    }
    if (this.dimension > inner)
      z.set([Math.SQRT1_2 * (x[0] + x[slices]), Math.SQRT1_2 * (x[0] - x[slices])], inner);
    return z;
  }
}
