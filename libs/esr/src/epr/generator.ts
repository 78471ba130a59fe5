// A = −i·[H, ·] at one orientation and time. H is sparse, and no Liouville matrix is formed.
import { cos, Matrix, quaternion, sin, SparseMatrix, wordsOf, Workspace } from '@rholab/numerics';
import type { Quaternion, Vector } from '@rholab/numerics';
import { anisotropyOf, hamiltonianOf, sideOf } from './hamiltonian';
import type { Spins } from './hamiltonian';

/** A traceless tensor is the sum of these, times T_zz, (T_xx − T_yy)/2, T_xy, T_xz and T_yz. */
const CARTESIAN = [
  [-0.5, 0, 0, 0, -0.5, 0, 0, 0, 1],
  [1, 0, 0, 0, -1, 0, 0, 0, 0],
  [0, 1, 0, 1, 0, 0, 0, 0, 0],
  [0, 0, 1, 0, 0, 0, 1, 0, 0],
  [0, 0, 0, 0, 0, 1, 0, 1, 0],
].map((entries) => new Matrix(3, 3, Float64Array.from(entries)));

export class Generator {
  applications = 0;
  readonly side: number;
  /** The levels of the frame's Hamiltonian, and e^(iEt) of each. */
  private readonly energies: Float64Array;
  readonly phases: Float64Array;
  private readonly phaseSteps: Float64Array;
  private phaseStep = NaN;
  private readonly kernels = Workspace.current.kernels;
  private readonly tensors: Float64Array[];
  private readonly rotation = new Float64Array(9);
  private readonly turned = new Float64Array(9);
  /** Five for each tensor, and then 1. */
  private readonly coefficients: Float64Array;
  /** For each entry on or above the diagonal: its row, column, place, mirrored place and last term. */
  private readonly entries: Int32Array;
  /** For each term: its coefficient's index, and its complex factor. */
  private readonly sources: Int32Array;
  private readonly factors: Float64Array;
  private readonly values: Vector;
  private readonly starts: Int32Array;
  private readonly left: number;
  private readonly right: number;
  private readonly columns: number;

  constructor(spins: Spins, frame: 'interaction' | 'lab') {
    const { isotropic, interactions } = hamiltonianOf(spins);
    const size = isotropic.rows;
    const side = (this.side = sideOf(spins));
    this.energies = Float64Array.from({ length: size }, (_, k) =>
      frame === 'lab' ? 0 : isotropic.get(k, k).re,
    );
    [this.phases, this.phaseSteps] = [0, 1].map(() => new Float64Array(2 * size));
    this.tensors = interactions.map(({ tensor }) => anisotropyOf(tensor).re);
    const operators = [
      ...interactions.flatMap((interaction) =>
        CARTESIAN.map((tensor) => interaction.operator(tensor)),
      ),
      isotropic.plus(
        SparseMatrix.build(size, size, (k, add) => add(k, this.energies[k], 0)),
        -1,
      ),
    ];
    this.coefficients = new Float64Array(operators.length).fill(1);
    const pattern = SparseMatrix.build(size, size, (row, add) => {
      for (const { start, column } of operators)
        for (let k = start[row]; k < start[row + 1]; k++) add(column[k], 1, 0);
    });
    const placeOf = (row: number, column: number): number =>
      pattern.column.indexOf(column, pattern.start[row]);
    const [entries, sources, factors]: number[][] = [[], [], []];
    pattern.forEach((row, column) => {
      if (column < row) return;
      operators.forEach((operator, source) => {
        const { re, im } = operator.get(row, column);
        if (re === 0 && im === 0) return;
        sources.push(source);
        factors.push(re, im);
      });
      entries.push(
        2 * row,
        2 * column,
        2 * placeOf(row, column),
        2 * placeOf(column, row),
        sources.length,
      );
    });
    [this.entries, this.sources, this.factors] = [
      Int32Array.from(entries),
      Int32Array.from(sources),
      Float64Array.from(factors),
    ];
    const workspace = Workspace.current;
    const [starts, columns] = [
      (this.starts = pattern.start),
      pattern.column.map((column) => column % side),
    ].map((words) => {
      const vector = workspace.vector(Math.ceil(words.length / 2));
      wordsOf(vector).set(words);
      return vector.address;
    });
    [this.left, this.right, this.columns] = [starts + 4 * (size - side), starts, columns];
    this.values = workspace.vector(2 * pattern.entries);
  }

  /** Sets the frame's phases afresh, so that rounding does not gather in them. */
  setTime(time: number): void {
    this.fillPhases(this.phases, time);
  }

  addTime(step: number): void {
    const { phases, phaseSteps } = this;
    if (step !== this.phaseStep) this.fillPhases(phaseSteps, (this.phaseStep = step));
    for (let k = 0; k < phases.length; k += 2) {
      const re = phases[k];
      phases[k] = re * phaseSteps[k] - phases[k + 1] * phaseSteps[k + 1];
      phases[k + 1] = re * phaseSteps[k + 1] + phases[k + 1] * phaseSteps[k];
    }
  }

  /** Builds H for the present time. */
  orient(orientation: Quaternion): void {
    const { coefficients, entries, sources, factors, phases } = this;
    const { values } = this.values;
    this.turnTensors(quaternion.toMatrix(orientation, this.rotation));
    for (let at = 0, term = 0; at < entries.length; at += 5) {
      let re = 0;
      let im = 0;
      for (const end = entries[at + 4]; term < end; term++) {
        const coefficient = coefficients[sources[term]];
        re += coefficient * factors[2 * term];
        im += coefficient * factors[2 * term + 1];
      }
      const j = entries[at];
      const k = entries[at + 1];
      const c = j === k ? 1 : phases[j] * phases[k] + phases[j + 1] * phases[k + 1];
      const s = phases[j + 1] * phases[k] - phases[j] * phases[k + 1];
      values[entries[at + 3]] = values[entries[at + 2]] = re * c - im * s;
      values[entries[at + 3] + 1] = -(values[entries[at + 2] + 1] = re * s + im * c);
    }
  }

  /** y ← α·A·x + γ·z. Returns ‖y‖². y may be z, but not x. */
  apply(y: Vector, alpha: number, x: Vector, gamma: number, z: Vector): number {
    this.applications++;
    return this.kernels.commute(
      y.address,
      x.address,
      z.address,
      this.side,
      this.left,
      this.right,
      this.columns,
      this.values.address,
      alpha,
      gamma,
    );
  }

  /** A bound on ‖A‖. */
  norm(): number {
    const { starts } = this;
    const { values } = this.values;
    let largest = 0;
    for (let row = 0; row + 1 < starts.length; row++) {
      let sum = 0;
      for (let k = 2 * starts[row]; k < 2 * starts[row + 1]; k++) sum += Math.abs(values[k]);
      largest = Math.max(largest, sum);
    }
    return 2 * largest;
  }

  private fillPhases(phases: Float64Array, time: number): void {
    for (let k = 0; k < this.energies.length; k++) {
      phases[2 * k] = cos(this.energies[k] * time);
      phases[2 * k + 1] = sin(this.energies[k] * time);
    }
  }

  private turnTensors(r: Float64Array): void {
    const { tensors, turned: u, coefficients } = this;
    for (let n = 0; n < tensors.length; n++) {
      const t = tensors[n];
      for (let i = 0; i < 9; i += 3)
        for (let j = 0; j < 3; j++)
          u[i + j] = r[i] * t[j] + r[i + 1] * t[3 + j] + r[i + 2] * t[6 + j];
      const zz = rowProduct(u, 6, r, 6);
      coefficients[5 * n] = zz;
      coefficients[5 * n + 1] = rowProduct(u, 0, r, 0) + zz / 2;
      coefficients[5 * n + 2] = rowProduct(u, 0, r, 3);
      coefficients[5 * n + 3] = rowProduct(u, 0, r, 6);
      coefficients[5 * n + 4] = rowProduct(u, 3, r, 6);
    }
  }
}

const rowProduct = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
