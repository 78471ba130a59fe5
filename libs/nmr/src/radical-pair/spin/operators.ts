// The spin operators of a pair, on the product states of chosen values of the total M_z. All are real.
//
//   H₀ = ω_A S_Az + ω_B S_Bz + Σ a S·I,   P_S = 1/4 − S_A·S_B
import { hermitianEigensystem, Matrix } from '@rholab/numerics';
import type { Eigensystem } from '@rholab/numerics';
import type { Pair } from '../pair';

/** A spin problem that no term of the equation joins to any other. */
export interface SpinProblem {
  readonly larmor: readonly [number, number];
  /** The total spin of each nuclear group. It is empty if nuclei only shift the Larmor frequencies. */
  readonly spins: readonly number[];
  /** The values of the total M_z that take part. */
  readonly blocks: readonly number[];
}

/** The projections m of both electrons, and then of each group. */
type State = readonly number[];

export class SpinOperators {
  /** Ordered by block. */
  readonly states: State[] = [];
  /** The first state and the size of each block. */
  readonly blocks: { start: number; size: number }[] = [];
  readonly singlet: Matrix;
  private readonly spins: readonly number[];
  private readonly places: Map<string, number>;

  constructor(
    private readonly pair: Pair,
    private readonly problem: SpinProblem,
  ) {
    this.spins = [0.5, 0.5, ...problem.spins];
    const all = this.spins.reduce<State[]>(
      (states, j) =>
        states.flatMap((state) => Array.from({ length: 2 * j + 1 }, (_, k) => [...state, j - k])),
      [[]],
    );
    for (const total of problem.blocks) {
      const members = all.filter((state) => state.reduce((sum, m) => sum + m) === total);
      this.blocks.push({ start: this.states.length, size: members.length });
      this.states.push(...members);
    }
    this.places = new Map(this.states.map((state, k) => [state.join(), k]));
    this.singlet = this.diagonal(() => 0.25).add(this.scalarProduct(0, 1), -1);
  }

  diagonal(value: (state: State) => number): Matrix {
    return Matrix.diagonal(this.states.map(value));
  }

  /** The product of ladder operators, each given as a spin and a step of ±1. */
  ladder(...steps: [number, number][]): Matrix {
    const size = this.states.length;
    const matrix = new Matrix(size, size);
    this.states.forEach((state, from) => {
      const next = [...state];
      let square = 1;
      for (const [spin, step] of steps) {
        const j = this.spins[spin];
        square *= j * (j + 1) - state[spin] * (next[spin] += step);
      }
      const to = this.places.get(next.join());
      if (to !== undefined) matrix.re[to * size + from] = Math.sqrt(square);
    });
    return matrix;
  }

  private scalarProduct(a: number, b: number): Matrix {
    const flipFlop = this.ladder([a, 1], [b, -1]);
    return this.diagonal((m) => m[a] * m[b])
      .add(flipFlop, 0.5)
      .add(flipFlop.transpose(), 0.5);
  }

  hamiltonian(): Matrix {
    const { larmor, spins } = this.problem;
    const matrix = this.diagonal((m) => larmor[0] * m[0] + larmor[1] * m[1]);
    spins.forEach((_, k) => {
      const { radical, hyperfine } = this.pair.groups[k];
      matrix.add(this.scalarProduct(radical, 2 + k), hyperfine);
    });
    return matrix;
  }

  /** The state at birth. Its trace over all values of M_z is 1. */
  initial(): Matrix {
    const [weight, singlet] = {
      singlet: [() => 0, 1] as const,
      triplet: [() => 1 / 3, -1 / 3] as const,
      t0: [(m: State) => Number(m[0] !== m[1]), -1] as const,
      random: [() => 1 / 4, 0] as const,
    }[this.pair.initial];
    const nuclear = this.problem.spins.reduce((count, j) => count * (2 * j + 1), 1);
    return this.diagonal(weight)
      .add(this.singlet, singlet)
      .scaled(1 / nuclear);
  }

  /** The eigensystem of an operator that keeps M_z, found block by block. */
  eigensystem(operator: Matrix): Eigensystem {
    const values = new Float64Array(operator.rows);
    const vectors = new Matrix(operator.rows, operator.rows);
    for (const { start, size } of this.blocks) {
      const part = hermitianEigensystem(operator.block(start, start, size, size));
      values.set(part.values, start);
      vectors.add(part.vectors, 1, start, start);
    }
    return { values, vectors };
  }
}
