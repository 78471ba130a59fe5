// The standard operators on one part with a given number of levels.
import {
  cConj,
  complex,
  cScale,
  exp,
  expm,
  hypot,
  KetTaylor,
  log,
  NO_SCHEDULE,
  SparseMatrix,
  cMul,
  cPhase,
  Workspace,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';

type Local = (levels: number) => SparseMatrix;

const diagonal = (levels: number, value: (level: number) => number): SparseMatrix =>
  SparseMatrix.build(levels, levels, (row, add) => add(row, value(row), 0));

/** The matrix with value(k) at (k − 1, k). */
const ladder = (levels: number, value: (level: number) => number): SparseMatrix =>
  SparseMatrix.build(levels, levels, (row, add) => {
    if (row + 1 < levels) add(row + 1, value(row + 1), 0);
  });

/** c·A + c*·A†. */
const hermitian = (a: SparseMatrix, c: Complex): SparseMatrix =>
  a.scaled(c).plus(a.adjoint(), cConj(c));

const lowering: Local = (levels) => ladder(levels, Math.sqrt);
const raising: Local = (levels) => ladder(levels, (k) => Math.sqrt(k * (levels - k)));
const jz: Local = (levels) => diagonal(levels, (k) => (levels - 1) / 2 - k);

/** Spin matrices of j = (levels − 1)/2. Level 0 has m = +j. */
export const SPIN: Record<string, Local> = {
  jx: (levels) => hermitian(raising(levels), complex(0.5)),
  jy: (levels) => hermitian(raising(levels), complex(0, -0.5)),
  jz,
  jp: raising,
  jm: (levels) => raising(levels).adjoint(),
};

export const PAULI: Record<string, Local> = {
  sx: () => SPIN.jx(2).scaled(2),
  sy: () => SPIN.jy(2).scaled(2),
  sz: () => jz(2).scaled(2),
  sp: () => SPIN.jp(2),
  sm: () => SPIN.jm(2),
};

export const OSCILLATOR: Record<string, Local> = {
  a: lowering,
  n: (levels) => diagonal(levels, (k) => k),
  x: (levels) => hermitian(lowering(levels), complex(Math.SQRT1_2)),
  p: (levels) => hermitian(lowering(levels), complex(0, -Math.SQRT1_2)),
};

/** |i⟩⟨j|, or the ket |i⟩ for one column. */
export function matrixUnit(rows: number, columns: number, i: number, j: number): SparseMatrix {
  return SparseMatrix.build(rows, columns, (row, add) => {
    if (row === i) add(j, 1, 0);
  });
}

/** exp(α·a† − α*·a) of the truncated ladder operators. */
export function displacement(levels: number, alpha: Complex): SparseMatrix {
  return SparseMatrix.fromDense(expm(displacementExponent(levels, alpha).toDense()));
}

function displacementExponent(levels: number, alpha: Complex): SparseMatrix {
  const a = lowering(levels);
  return a
    .adjoint()
    .scaled(alpha)
    .plus(a, cScale(cConj(alpha), -1));
}

/** Above this many levels, a coherent state is found without the dense displacement. */
const DENSE_COHERENT_LEVELS = 128;

/** The displaced vacuum, as one column. */
export function coherentState(levels: number, alpha: Complex): SparseMatrix {
  if (levels <= DENSE_COHERENT_LEVELS)
    return displacement(levels, alpha).times(matrixUnit(levels, 1, 0, 0));
  return Workspace.current.scoped(() => {
    const constant = displacementExponent(levels, alpha);
    const taylor = new KetTaylor({ constant, driven: [] }, NO_SCHEDULE, Number.EPSILON);
    const { values } = taylor.state;
    values[0] = 1;
    taylor.reset();
    for (let time = 0; time < 1;) {
      taylor.begin(time);
      const end = taylor.expand(1);
      // The exponent has no mean in a displaced vacuum, so no factor is left out here.
      taylor.evaluate(end - time, taylor.state);
      time = end;
    }
    return SparseMatrix.build(levels, 1, (level, add) =>
      add(0, values[2 * level], values[2 * level + 1]),
    );
  });
}

/** ⟨m|D(α)|n⟩ of the untruncated oscillator, for m and n below `levels`. */
export function franckCondon(levels: number, alpha: Complex): SparseMatrix {
  const size = hypot(alpha.re, alpha.im);
  if (size === 0) return SparseMatrix.identity(levels);
  const x = size * size;
  // bands[k][n] = √(n!/(n + k)!)·|α|ᵏ·e^(−x/2)·Lₙ⁽ᵏ⁾(x), by Laguerre's recurrence in n. A running
  // exponent keeps the first entries from underflowing.
  const bands: Float64Array[] = [];
  const phases = [complex(1)];
  for (let k = 0, start = -x / 2; k < levels; start += log(size / Math.sqrt(++k))) {
    const band = new Float64Array(levels - k);
    for (let n = 0, before = 0, value = 1, exponent = start; n < band.length; n++) {
      band[n] = value * exp(exponent);
      const next =
        ((2 * n + 1 + k - x) * value - Math.sqrt(n * (n + k)) * before) /
        Math.sqrt((n + 1) * (n + 1 + k));
      [before, value] = [value, next];
      if (Math.abs(value) > 1e100)
        [before, value, exponent] = [before / 1e100, value / 1e100, exponent + log(1e100)];
    }
    bands.push(band);
    phases.push(cMul(phases[k], cPhase(alpha)));
  }
  return SparseMatrix.build(levels, levels, (m, add) => {
    for (let n = 0; n < levels; n++) {
      const k = Math.abs(m - n);
      const phase = m >= n ? phases[k] : cScale(cConj(phases[k]), k % 2 === 0 ? 1 : -1);
      const { re, im } = cScale(phase, bands[k][Math.min(m, n)]);
      add(n, re, im);
    }
  });
}
