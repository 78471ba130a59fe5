// What a problem asks of the steps of quantum state diffusion.
import { SCHEDULE_TERMS, valuesAt } from '@rholab/numerics';
import type { Piece, Schedule, ScheduledMatrix } from '@rholab/numerics';
import { operatorNorm } from '../outputs/meter';
import type { Unraveling } from './unraveling';

/** The largest magnitude of each function, from the ends and the middle of every piece. */
function amplitudesOf(schedule: Schedule): Float64Array {
  const { edges, functions } = schedule;
  const [largest, values] = [0, 1].map(() => new Float64Array(functions));
  for (let piece = 0; functions > 0 && piece < edges.length - 1; piece++) {
    for (const time of [edges[piece], (edges[piece] + edges[piece + 1]) / 2, edges[piece + 1]]) {
      valuesAt(schedule, time, values, piece);
      values.forEach((value, k) => (largest[k] = Math.max(largest[k], Math.abs(value))));
    }
  }
  return largest;
}

/**
 * A fifth of a radian of H, and a twentieth of the fastest decay. With many levels that decay is
 * seldom the state's own, and the step may grow to a half of it.
 */
export function standardStep({ hamiltonian, damping, schedule }: Unraveling): number {
  const amplitudes = amplitudesOf(schedule);
  const norm = ({ constant, driven }: ScheduledMatrix): number =>
    driven.reduce(
      (sum, { shape, matrix }) => sum + amplitudes[shape] * operatorNorm(matrix),
      operatorNorm(constant),
    );
  const share = Math.min(0.5, hamiltonian.constant.rows / 40);
  return Math.min(0.2 / norm(hamiltonian), share / (2 * norm(damping)));
}

export function piecesOf(schedule: Schedule): Piece[] {
  const { edges, functions, coefficients } = schedule;
  if (functions === 0) return [];
  const amplitudes = amplitudesOf(schedule);
  const [before, after] = [0, 1].map(() => new Float64Array(functions));
  const width = functions * SCHEDULE_TERMS;
  return Array.from(edges.subarray(1), (end, piece) => {
    valuesAt(schedule, end, before, piece);
    valuesAt(schedule, end, after);
    return {
      end,
      constant: coefficients
        .subarray(piece * width, (piece + 1) * width)
        .every((value, k) => value === 0 || k % SCHEDULE_TERMS === 0),
      jumps: before.some((value, k) => Math.abs(value - after[k]) > 1e-6 * amplitudes[k]),
    };
  });
}
