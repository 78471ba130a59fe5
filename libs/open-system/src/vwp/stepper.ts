import { cos, DOPRI5, Matrix, RungeKutta, sin, valuesAt, Workspace } from '@rholab/numerics';
import type { Schedule, Vector } from '@rholab/numerics';
import type { PacketEquations, Packets } from './equations';

/** The vectors that a step keeps. */
export const STEP_VECTORS = DOPRI5.b.length + 3;

/**
 * One Dormand–Prince step of the packets, within one piece of the schedule, and its error. It is taken
 * in the picture that turns with the diagonal of H, so that high, empty levels do not shorten it.
 */
export function stepPackets(
  equations: PacketEquations,
  packets: Packets,
  { schedule, piece, time, end }: { schedule: Schedule; piece: number; time: number; end: number },
): { next: Packets; error: number } {
  const { rows, columns: rank } = packets.functions;
  const [tall, square] = [rows * rank, rank * rank];
  const size = 2 * (tall + square);
  const view = ({ values }: Vector): Packets => ({
    functions: new Matrix(rows, rank, values.subarray(0, tall), values.subarray(tall, 2 * tall)),
    weights: new Matrix(
      rank,
      rank,
      values.subarray(2 * tall, size - square),
      values.subarray(size - square),
    ),
  });
  const store = (vector: Vector, source: Packets): void => {
    vector.values.fill(0);
    const { functions, weights } = view(vector);
    functions.add(source.functions);
    weights.add(source.weights);
  };
  const phasesAt = (now: number): Float64Array[] =>
    [cos, sin].map((f) => equations.energies.map((energy) => f(energy * (now - time))));
  const coefficients = new Float64Array(schedule.functions);
  const slope = (now: number, out: Vector, point: Vector): void => {
    if (!point.values.every(Number.isFinite)) return void out.values.fill(NaN);
    const [{ functions, weights }, phases] = [view(point), phasesAt(now)];
    valuesAt(schedule, now, coefficients, piece);
    const found = equations.slope(coefficients, {
      functions: turned(functions, phases, -1),
      weights,
    });
    store(out, { ...found, functions: turned(found.functions, phases, 1) });
  };
  const workspace = Workspace.current;
  return workspace.scoped(() => {
    const [state, next] = workspace.vectors(2, size);
    store(state, packets);
    // The engine asks only for y ← A·x, so A need not be linear.
    const scheme = new RungeKutta(
      {
        size,
        drive: null,
        at: (sample) => ({
          size,
          apply: (y, x) => slope(sample.time, y, x),
          bounds: () => ({ decay: 0, frequency: 0 }),
        }),
      },
      DOPRI5,
    );
    const error = scheme.attempt(next, state, time, { end, last: end, constant: false });
    const { functions, weights } = view(next);
    return {
      next: { functions: turned(functions, phasesAt(end), -1), weights: weights.clone() },
      error,
    };
  });
}

/** Each row times cos + sign·i·sin. */
function turned(matrix: Matrix, [cosines, sines]: readonly Float64Array[], sign: number): Matrix {
  const { rows, columns, re } = matrix;
  const result = new Matrix(rows, columns);
  const [im, outRe, outIm] = [matrix.imaginary(), result.re, result.imaginary()];
  for (let i = 0, at = 0; i < rows; i++) {
    const [c, s] = [cosines[i], sign * sines[i]];
    for (let j = 0; j < columns; j++, at++) {
      outRe[at] = c * re[at] - s * im[at];
      outIm[at] = c * im[at] + s * re[at];
    }
  }
  return result;
}
