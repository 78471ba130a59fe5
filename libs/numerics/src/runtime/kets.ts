import { Workspace } from './workspace';
import type { Vector } from './workspace';

/** The numbers in a ket of this dimension: real and imaginary parts in turn, and zeros to fill up. */
export const ketLength = (dimension: number): number => 8 * Math.ceil(dimension / 4);

/** Sums and inner products of kets, on one thread and with little cost for each call. */
export class KetSpace {
  readonly length: number;
  /** For `blend`. */
  readonly weights: Float64Array;
  /** Holds the imaginary part of the last inner product. */
  readonly imaginary: Float64Array;
  private readonly workspace = Workspace.current;
  private readonly kernels = this.workspace.kernels;
  private readonly weightsAt: number;
  private readonly imaginaryAt: number;

  /** With several `columns`, a vector holds that many kets, one after the other. */
  constructor(dimension: number, columns = 1, capacity = 1) {
    this.length = columns * ketLength(dimension);
    ({ values: this.weights, address: this.weightsAt } = this.workspace.vector(capacity));
    ({ values: this.imaginary, address: this.imaginaryAt } = this.workspace.vector(1));
  }

  vector(): Vector {
    return this.workspace.vector(this.length);
  }

  /** Re⟨x|y⟩. */
  dot(x: Vector, y: Vector): number {
    return this.kernels.ketDot(8 * this.length, x.address, y.address, this.imaginaryAt);
  }

  /** Re⟨x|α·D|y⟩, where `diagonal` holds the real D in half the length of a ket. */
  diagonalDot(x: Vector, alpha: number, diagonal: Vector, y: Vector): number {
    const { length, kernels, imaginaryAt } = this;
    return kernels.ketDiagonalDot(
      8 * length,
      x.address,
      alpha,
      diagonal.address,
      y.address,
      imaginaryAt,
    );
  }

  /** y ← α·z + β·x. Returns ‖y‖². */
  sum(y: Vector, alpha: number, z: Vector, betaRe = 0, betaIm = 0, x = z): number {
    const { length, kernels } = this;
    return kernels.ketSum(8 * length, y.address, alpha, z.address, betaRe, betaIm, x.address);
  }

  /** y ← Σ weights[k] · (vector k), over vectors that lie next to each other. Returns ‖y‖². */
  blend(y: Vector, first: Vector, count: number): number {
    return this.kernels.ketBlend(8 * this.length, y.address, first.address, this.weightsAt, count);
  }
}
