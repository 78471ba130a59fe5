// An ensemble of wave functions, as plain data. The sampler on the CPU takes the same.
import type { Schedule, ScheduledMatrix, SparseMatrix } from '@rholab/numerics';

/** Operators L that stand below each other in one tall matrix, without their empty rows. */
export interface KetChannels {
  readonly matrix: ScheduledMatrix;
  /** The level that each row leads to. */
  readonly levels: Int32Array;
  /** Operator k has the rows from bounds[k] up to bounds[k + 1], and is counted in channels[k]. */
  readonly bounds: Int32Array;
  readonly channels: Int32Array;
  /** If the operators are given in another basis, its vectors as columns. */
  readonly basis: SparseMatrix | null;
}

/** Where a quantity goes in a trajectory's row, and how much further on its imaginary part does. */
interface Place {
  readonly column: number;
  readonly imaginary: number;
}

export interface KetProblem {
  /** A in ψ′ = A·ψ. */
  readonly drift: ScheduledMatrix;
  readonly stack: KetChannels;
  readonly schedule: Schedule;
  /** The rows of `kets`, each with its probability. */
  readonly initial: { readonly weights: Float64Array; readonly kets: SparseMatrix };
  readonly layout: {
    readonly dimension: number;
    /** Stop k is the output times from outputs[k] up to outputs[k + 1]. */
    readonly stops: Float64Array;
    readonly outputs: Int32Array;
    /** Expectation values of sums of matrices, with weights by time and matrix. */
    readonly gauges: readonly (Place & {
      readonly matrices: readonly SparseMatrix[];
      readonly weights: Float64Array;
    })[];
    /** By stop, reduced density matrices of ψ or of a transform of it. */
    readonly views: Readonly<Record<number, readonly KetView[] | undefined>>;
    readonly transforms: readonly SparseMatrix[];
  };
  /** The columns of the integrator's error, of the jumps in all and over time, and of the bins. */
  readonly tallies: {
    readonly error: number;
    readonly fired: number;
    readonly counts: { readonly column: number; readonly channels: number; readonly times: number };
    readonly histogram: {
      readonly column: number;
      readonly of: number;
      readonly edges: Float64Array;
    } | null;
  };
}

/** Entry (i, j) sums ρ(own[i] + k, own[j] + k) over k in `others`. */
export interface KetView extends Place {
  readonly own: Int32Array;
  readonly others: Int32Array;
  readonly transform?: number;
}

/** How one method moves a trajectory. Everything else about an ensemble is shared. */
export interface KetStepper {
  /**
   * WGSL that defines `fn begin(w: ptr<function, Walker>)` and `fn advance(w: ptr<function, Walker>)`,
   * on top of shader.ts. `advance` raises `w.time`, at most to the length of the segment, and leaves
   * the normalised state in vector 0.
   */
  readonly shader: string;
  /** The kets that it keeps for each trajectory, at least 2. */
  readonly vectors: number;
  /** The most products with A in one call of `advance`. */
  readonly products: number;
  /** Limits on the segments, or the segments themselves. Time within one is kept in f32. */
  readonly segments: SegmentLimits | (() => Iterable<Segment>);
}

/** The longest segment, in time and as an angle. */
export interface SegmentLimits {
  readonly longest: number;
  readonly angle: number;
}

export interface Segment {
  readonly length: number;
  /** The stop at its end. */
  readonly stop: number | null;
  /** A word for the stepper. */
  readonly own: number;
  /** `SCHEDULE_TERMS` numbers for each function of the drive. The next segment may overwrite them. */
  readonly drive: Float64Array;
}
