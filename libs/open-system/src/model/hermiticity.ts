import { InputError } from '@rholab/core';
import {
  cAbs,
  cConj,
  complex,
  cSub,
  Drive,
  maxAbs,
  NumericalError,
  SparseMatrix,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { Tensor } from './tensor';

/** Typed digits may differ by this share of an entry, and rounding by this share of the largest. */
const ENTRY_TOLERANCE = 1e-9;
const ROUNDING = 1e-13;
const MAX_STRETCHES = 20_000;
const SAMPLE_POINTS = [0.1372, 0.618];

const largestEntry = (matrix: SparseMatrix): number =>
  Math.max(maxAbs(matrix.re), maxAbs(matrix.im));

/** An entry that is not the conjugate of its mirror image, if there is one. */
function findAsymmetry(
  matrix: SparseMatrix,
  scale = largestEntry(matrix),
): [number, number] | undefined {
  let found: [number, number] | undefined;
  matrix.forEach((i, j, re, im) => {
    if (found) return;
    const entry = complex(re, im);
    const mismatch = cAbs(cSub(entry, cConj(matrix.get(j, i))));
    if (mismatch > ENTRY_TOLERANCE * cAbs(entry) + ROUNDING * scale) found = [i, j];
  });
  return found;
}

export const isHermitian = (matrix: SparseMatrix): boolean =>
  matrix.isSelfAdjoint() || !findAsymmetry(matrix);

export const hermitianPart = (matrix: SparseMatrix): SparseMatrix =>
  matrix.isSelfAdjoint() ? matrix : matrix.plus(matrix.adjoint()).scaled(0.5);

/**
 * Returns the Hermitian part of an operator that is Hermitian up to the time `until`, and refuses any
 * other. `what` names it, as in "The Hamiltonian".
 */
export function requireHermitian(tensor: Tensor, what: string, until = 0): Tensor {
  const suspects = tensor.terms.filter(({ matrix }) => !isHermitian(matrix));
  const check = (weights: ArrayLike<number>, when: string): void => {
    const sum = SparseMatrix.sum(suspects.map(({ matrix }, k) => [complex(weights[k]), matrix]));
    const scale = maxAbs(suspects.map(({ matrix }, k) => weights[k] * largestEntry(matrix)));
    const fault = findAsymmetry(sum, scale * (when ? 1e3 : 1));
    if (!fault) return;
    const [i, j] = fault;
    const mirror =
      i === j
        ? 'is not real'
        : `is not the conjugate of entry (${j}, ${i}), ${format(sum.get(j, i))}`;
    throw new InputError(
      `${what} is not Hermitian${when}: entry (${i}, ${j}), ${format(sum.get(i, j))}, ${mirror}.`,
      {
        hint: 'Add the conjugate of each such term, as in X + dag(X). Loss belongs in "jumps".',
      },
    );
  };
  if (suspects.some(({ shape }) => shape !== 1)) {
    // The terms may cancel each other's faults, so look at every stretch of the drive.
    const drive = new Drive(
      suspects.map(({ shape }) => shape),
      suspects.map(() => 1 / (until || 1)),
    );
    try {
      for (
        let time = 0, count = 0;
        count === 0 || (time < until && count < MAX_STRETCHES);
        count++
      ) {
        const { end, last } =
          until > 0 ? drive.reach(time, Math.min(until, time + until / 16)) : { end: 0, last: 0 };
        for (const share of SAMPLE_POINTS) {
          const at = time + share * (last - time);
          check(drive.at(at), ` at t = ${Number(at.toPrecision(6))}`);
        }
        time = end;
      }
    } catch (error) {
      throw error instanceof NumericalError ? new InputError(error.message) : error;
    }
  } else if (suspects.length > 0) check([1], '');
  return tensor.map(hermitianPart);
}

function format({ re, im }: Complex): string {
  const [real, imaginary] = [re, im].map((part) => Number(part.toPrecision(10)));
  return im === 0 ? String(real) : `[${real}, ${imaginary}]`;
}
