// The spin part of the Liouville space, and the superoperators on it. All are real.
import {
  atan2,
  complex,
  Matrix,
  sphericalTensor,
  spinMatrices,
  wignerSmallD,
} from '@rholab/numerics';
import { BOHR, NUCLEAR } from '../model/constants';
import { nuclearStates } from '../model/species';
import type { Site } from '../model/species';

/**
 * `coherence`: the nuclear matrices X of S₊ ⊗ X, in high field. `populations`: those of
 * (ρ_αα − ρ_ββ)/√2, and then of their sum. `full`: the whole density matrix.
 */
export type Block = 'coherence' | 'populations' | 'full';

/** The rows of a sparse superoperator: each maps columns to values. */
export type SpinRows = Map<number, number>[];

export class SpinSpace {
  /** The side of a matrix X. State (part·side + i)·side + j is |i⟩⟨j|. */
  readonly side: number;
  readonly size: number;
  /** The M that each state needs where the field lies along the director. */
  readonly orders: Int32Array;
  /** The states of the detected operator, which all have the same amplitude. */
  readonly detected: readonly number[];

  constructor(
    site: Site,
    readonly block: Block,
  ) {
    const count = nuclearStates(site);
    const isFull = block === 'full';
    const side = (this.side = isFull ? 2 * count : count);
    this.size = (block === 'populations' ? 2 : 1) * side * side;
    const levels = [...(isFull ? [2] : []), ...site.nuclei.map(({ spin }) => 2 * spin + 1)].reduce(
      (sums, size) => sums.flatMap((sum) => Array.from({ length: size }, (_, k) => sum + k)),
      [0],
    );
    this.orders = Int32Array.from(
      { length: this.size },
      (_, state) => levels[state % side] - levels[Math.floor(state / side) % side] - Number(isFull),
    );
    this.detected = Array.from({ length: count }, (_, k) => k * side + k + side - count);
  }

  transposed(state: number): number {
    const { side } = this;
    const within = state % (side * side);
    return state - within + (within % side) * side + Math.floor(within / side);
  }

  /** Whether a state belongs to the sum of the populations. */
  isSum(state: number): boolean {
    return state >= this.side * this.side;
  }

  rows(): SpinRows {
    return Array.from({ length: this.size }, () => new Map<number, number>());
  }

  /** [H, ·], for a real H on the electron and the nuclei. */
  commutator(hamiltonian: Matrix): SpinRows {
    const { side, block } = this;
    const [rows, one] = [this.rows(), Matrix.identity(side)];
    const add = (left: Matrix, right: Matrix, to = 0, from = 0): void => {
      this.addProduct(rows, left, one, 1, to, from);
      this.addProduct(rows, one, right, -1, to, from);
    };
    if (block === 'full') {
      add(hamiltonian, hamiltonian);
      return rows;
    }
    const [alpha, beta] = [0, side].map((at) => hamiltonian.block(at, at, side, side));
    if (block === 'coherence') add(alpha, beta);
    else {
      const [mean, half] = [0.5, -0.5].map((sign) => alpha.scaled(0.5).add(beta, sign));
      for (const part of [0, 1]) {
        add(mean, mean, part, part);
        add(half, half, part, 1 - part);
      }
    }
    return rows;
  }

  /** Relaxation and spin exchange, but for the term of rank one that a random partner adds. */
  relaxation(site: Site, cosine: number): SpinRows {
    const { relaxation, heisenberg, nuclei } = site;
    const { side, detected } = this;
    const rows = this.rows();
    const isPopulation = this.block === 'populations';
    const decay = isPopulation
      ? relaxation.electron
      : relaxation.transverse + relaxation.tilted * cosine * cosine;
    for (let state = 0; state < side * side; state++)
      rows[state].set(state, decay + heisenberg.rate);
    if (heisenberg.isAligned) {
      for (const a of detected)
        for (const b of detected) addTo(rows[a], b, -heisenberg.rate / detected.length);
    }
    if (relaxation.nuclear === 0) return rows;
    const one = Matrix.identity(side);
    nuclei.forEach(({ spin }, k) => {
      const [x, y, z] = nuclearSpin(site, k);
      const realY = y.scaled(complex(0, 1));
      for (let part = 0; part <= Number(isPopulation); part++) {
        const add = (matrix: Matrix, factor: number): void =>
          this.addProduct(rows, matrix, matrix, factor * relaxation.nuclear, part, part);
        add(one, spin * (spin + 1));
        add(x, -1);
        add(realY, 1);
        add(z, -1);
      }
    });
    return rows;
  }

  /** Adds X → factor·left·X·right, from one part of the block to another. */
  private addProduct(
    rows: SpinRows,
    left: Matrix,
    right: Matrix,
    factor: number,
    to: number,
    from: number,
  ): void {
    const { side } = this;
    const [lefts, rights] = [entriesOf(left), entriesOf(right)];
    for (const [i, k, a] of lefts) {
      for (const [l, j, b] of rights)
        addTo(rows[(to * side + i) * side + j], (from * side + k) * side + l, factor * a * b);
    }
  }
}

export function addTo(row: Map<number, number>, column: number, value: number): void {
  row.set(column, (row.get(column) ?? 0) + value);
}

function entriesOf({ re, columns }: Matrix): [row: number, column: number, value: number][] {
  const entries: [number, number, number][] = [];
  for (let at = 0; at < re.length; at++)
    if (re[at] !== 0) entries.push([Math.floor(at / columns), at % columns, re[at]]);
  return entries;
}

export function kronecker(a: Matrix, b: Matrix): Matrix {
  const result = new Matrix(a.rows * b.rows, a.columns * b.columns);
  for (let i = 0; i < a.rows; i++)
    for (let j = 0; j < a.columns; j++) result.add(b, a.get(i, j), i * b.rows, j * b.columns);
  return result;
}

/** Ix, Iy and Iz of one nucleus, on the states of all. */
export function nuclearSpin({ nuclei }: Site, k: number): Matrix[] {
  const [before, after] = [nuclei.slice(0, k), nuclei.slice(k + 1)].map((others) =>
    Matrix.identity(nuclearStates({ nuclei: others })),
  );
  return spinMatrices(nuclei[k].spin).map((own) => kronecker(kronecker(before, own), after));
}

/** H = isotropic + Σ t_q·𝒟²_mq(Ω)·turned[interaction][m + 2], in the order of `interactionsOf`. */
export interface SpinHamiltonian {
  readonly isotropic: Matrix;
  readonly turned: readonly (readonly Matrix[])[];
}

/** With `zeemanOnly`, only the terms that grow with the field. */
export function spinHamiltonian(
  site: Site,
  field: number,
  cosine: number,
  zeemanOnly = false,
): SpinHamiltonian {
  const count = nuclearStates(site);
  const electron = spinMatrices(0.5);
  const nothing = new Matrix(count, count);
  const spins = site.nuclei.map((_, k) => nuclearSpin(site, k));
  const partners = [
    [nothing, nothing, Matrix.identity(count).scaled(BOHR * field)],
    ...(zeemanOnly ? [] : spins),
  ];
  /** S·tensor·partner. */
  const contract = (tensor: Matrix, partner: readonly Matrix[]): Matrix =>
    electron.reduce(
      (sum, spin, a) => {
        const mixed = partner.reduce((m, own, b) => m.add(own, tensor.get(a, b)), nothing.clone());
        return sum.add(kronecker(spin, mixed));
      },
      new Matrix(2 * count, 2 * count),
    );
  const isotropic = new Matrix(2 * count, 2 * count);
  partners.forEach((partner, k) => {
    const tensor = k === 0 ? site.g : site.nuclei[k - 1].hyperfine;
    isotropic.add(contract(Matrix.identity(3), partner), tensor.isotropic);
  });
  site.nuclei.forEach(({ gn }, k) =>
    isotropic.add(kronecker(Matrix.identity(2), spins[k][2]), -gn * NUCLEAR * field),
  );
  const tilt = atan2(Math.sqrt(1 - cosine * cosine), cosine);
  const orders = [-2, -1, 0, 1, 2];
  const tensors = orders.map((m) =>
    tilt === 0
      ? sphericalTensor(m)
      : orders.reduce(
          (sum, n) => sum.add(sphericalTensor(n), wignerSmallD(2, n, m, tilt)),
          new Matrix(3, 3),
        ),
  );
  return { isotropic, turned: partners.map((partner) => tensors.map((t) => contract(t, partner))) };
}
