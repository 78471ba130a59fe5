import { KetOperator, ketLength, KetSpace, valuesAt, Workspace } from '@rholab/numerics';
import type { Schedule, ScheduledMatrix, SparseMatrix, Vector } from '@rholab/numerics';

/**
 * The terms Σ X·ρ·Y† of a master equation. The operators X stand below each other in one tall matrix,
 * without their empty rows, so that one product applies them all. Each Y is one of them too.
 */
export interface Stack {
  readonly matrix: ScheduledMatrix;
  /** The level that each row leads to. */
  readonly levels: Int32Array;
  /** Operator k has the rows from bounds[k] up to bounds[k + 1]. */
  readonly bounds: Int32Array;
  /** For each X, the index of its Y, which has the same levels. */
  readonly partners: Int32Array;
  /** For each X, the entry of `jumps` that it comes from. Baths count on after those. */
  readonly channels: Int32Array;
  /** If the operators are given in another basis, its vectors as columns. */
  readonly basis: SparseMatrix | null;
}

/** The images Xψ of one ket under every operator of a stack. */
export class Images {
  /** ‖Xψ‖² for each X. */
  readonly squares: Float64Array;
  readonly all: Vector;

  constructor(private readonly stack: Stack) {
    this.all = Workspace.current.vector(ketLength(stack.levels.length));
    this.squares = new Float64Array(stack.partners.length);
  }

  /** Re⟨Yφ|Xψ⟩, where X is operator `own`, and `other` holds the images of φ. */
  overlap(own: number, other: Images, partner: number): number {
    const { bounds } = this.stack;
    const a = this.all.values;
    const b = other.all.values;
    const shift = 2 * (bounds[partner] - bounds[own]);
    let re = 0;
    let im = 0;
    for (let at = 2 * bounds[own], end = 2 * bounds[own + 1]; at < end; at += 2) {
      re += a[at] * b[at + shift];
      im += a[at + 1] * b[at + shift + 1];
    }
    return re + im;
  }

  /** Writes one image, normalised, in the stack's basis. */
  scatter(index: number, out: Float64Array): void {
    const { bounds, levels } = this.stack;
    const { values } = this.all;
    const scale = 1 / Math.sqrt(this.squares[index]);
    out.fill(0);
    for (let row = bounds[index]; row < bounds[index + 1]; row++) {
      out[2 * levels[row]] = scale * values[2 * row];
      out[2 * levels[row] + 1] = scale * values[2 * row + 1];
    }
  }
}

/** Applies a stack to kets. */
export class Channels {
  private readonly constant: KetOperator;
  private readonly driven: { shape: number; operator: KetOperator }[];
  private readonly values: Float64Array;
  private readonly basis: { enter: KetOperator; leave: KetOperator; ket: Vector } | null;

  constructor(
    { matrix, basis }: Stack,
    private readonly schedule: Schedule,
  ) {
    this.constant = new KetOperator(matrix.constant);
    this.driven = matrix.driven.map(({ shape, matrix }) => ({
      shape,
      operator: new KetOperator(matrix),
    }));
    this.values = new Float64Array(schedule.functions);
    this.basis = basis && {
      enter: new KetOperator(basis.adjoint()),
      leave: new KetOperator(basis),
      ket: new KetSpace(basis.rows).vector(),
    };
  }

  apply(time: number, ket: Vector, images: Images, piece?: number): void {
    const { basis, driven, values } = this;
    basis?.enter.apply(basis.ket, ket);
    const source = basis?.ket ?? ket;
    if (driven.length > 0) valuesAt(this.schedule, time, values, piece);
    const { all, squares } = images;
    this.constant.apply(all, source);
    for (const { shape, operator } of driven) operator.apply(all, source, values[shape], true);
    for (let k = 0; k < squares.length; k++) squares[k] = images.overlap(k, images, k);
  }

  /** Writes one of the images, normalised. */
  jump(images: Images, index: number, ket: Vector): void {
    const { basis } = this;
    images.scatter(index, (basis?.ket ?? ket).values);
    basis?.leave.apply(ket, basis.ket);
  }
}
