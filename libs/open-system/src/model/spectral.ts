// Eigenvalues and functions of a sparse Hermitian operator, block by uncoupled block.
import {
  cAbs,
  cConj,
  cMul,
  cPhase,
  exp,
  hermitianEigensystem,
  joinBlocks,
  SparseMatrix,
  spectralFunction,
  uncoupledBlocks,
} from '@rholab/numerics';
import type { Eigensystem } from '@rholab/numerics';

/** Levels closer than this share of the whole spectrum's size count as degenerate. */
const DEGENERACY = 1e-12;

interface Level {
  readonly energy: number;
  readonly block: number;
  readonly column: number;
}

export class Spectrum {
  /** In rising order. */
  readonly levels: readonly Level[];
  private readonly blocks: readonly (Eigensystem & { indices: readonly number[] })[];
  private readonly resolution: number;

  constructor(operator: SparseMatrix) {
    this.blocks = uncoupledBlocks(operator).map(({ indices, matrix }) => ({
      indices,
      ...hermitianEigensystem(matrix),
    }));
    this.levels = this.blocks
      .flatMap(({ values }, block) =>
        Array.from(values, (energy, column) => ({ energy, block, column })),
      )
      .sort((a, b) => a.energy - b.energy);
    this.resolution = DEGENERACY * operator.normInfinity();
  }

  isDegenerate(k: number): boolean {
    const { levels } = this;
    return [k - 1, k + 1].some(
      (j) => levels[j] && Math.abs(levels[j].energy - levels[k].energy) <= this.resolution,
    );
  }

  /** The k-th lowest eigenvector. Its first large amplitude is real and positive. */
  ket(k: number): SparseMatrix {
    const { indices, vectors } = this.blocks[this.levels[k].block];
    const amplitudes = indices.map((_, i) => vectors.get(i, this.levels[k].column));
    const largest = amplitudes.reduce((most, amplitude) => Math.max(most, cAbs(amplitude)), 0);
    const phase = cConj(
      cPhase(amplitudes.find((amplitude) => cAbs(amplitude) > 0.999 * largest) ?? amplitudes[0]),
    );
    const byRow = new Map(indices.map((row, i) => [row, cMul(phase, amplitudes[i])]));
    return SparseMatrix.build(this.levels.length, 1, (row, add) => {
      const amplitude = byRow.get(row);
      if (amplitude) add(0, amplitude.re, amplitude.im);
    });
  }

  /** exp(−H/kT) with unit trace. At kT = 0, it is the even mixture of the ground states. */
  thermalState(kT: number): SparseMatrix {
    const ground = this.levels[0].energy;
    const weight = (energy: number): number =>
      energy - ground <= this.resolution ? 1 : exp((ground - energy) / kT);
    const total = this.levels.reduce((sum, { energy }) => sum + weight(energy), 0);
    return joinBlocks(
      this.levels.length,
      this.blocks.map((block) => ({
        indices: block.indices,
        matrix: spectralFunction(block, (e) => weight(e) / total),
      })),
    );
  }
}

/** Bounds on the eigenvalues of a Hermitian matrix, from Gershgorin's discs. */
export function eigenvalueBounds(matrix: SparseMatrix): [least: number, most: number] {
  const [low, high] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  matrix.forEach((i, j, re, im) => {
    const radius = cAbs({ re, im });
    low[i] += i === j ? re : -radius;
    high[i] += i === j ? re : radius;
  });
  return [low.reduce((a, b) => Math.min(a, b)), high.reduce((a, b) => Math.max(a, b))];
}
