// The frame that turns with D = Σ ωₚ·(the level of part p). It is exact: ρ̃ = e^(iDt)·ρ·e^(−iDt) obeys the
// master equation of H̃(t) = e^(iDt)·H·e^(−iDt) − ħD. The ωₚ are fitted to the diagonal of H, so that fast
// phases leave the state, and are bound so that each jump only gains a phase, which drops out.
import { scalars } from '@rholab/core';
import {
  cExp,
  cMul,
  complex,
  dotProduct,
  Matrix,
  maxAbs,
  signal,
  SparseMatrix,
} from '@rholab/numerics';
import type { Space } from '../model/space';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';
import type { Frame } from '../outputs/frame';

/** An operator that would split into more frequencies than this makes a frame useless. */
const MAX_FREQUENCIES = 24;

export class RotatingFrame implements Frame {
  /** H̃, in the energy unit. */
  readonly hamiltonian: Tensor;
  /** The fastest phase that an entry of H̃ has gained. */
  readonly fastest: number;
  /** The diagonal of D, in radians per time unit. */
  private readonly rates: Float64Array;
  private readonly resolution: number;
  /** Frequencies that differ only by rounding are one, so that their terms join. */
  private readonly bins: number[] = [0];

  private constructor({ space, units, operators }: OpenSystem, omegas: readonly number[]) {
    this.rates = Float64Array.from({ length: space.dimension }, (_, index) =>
      space.parts.reduce((sum, part, p) => sum + omegas[p] * space.levelOf(part, index), 0),
    );
    this.resolution = 16 * Number.EPSILON * maxAbs(this.rates);
    const generator = SparseMatrix.build(space.dimension, space.dimension, (k, add) =>
      add(k, this.rates[k], 0),
    );
    this.hamiltonian = Tensor.sum([
      [scalars.scalar(1), this.enter(operators.hamiltonian)],
      [scalars.scalar(-units.hbar), Tensor.constant(generator)],
    ]);
    this.fastest = maxAbs(
      operators.hamiltonian.terms.flatMap(({ matrix }) => this.frequenciesOf(matrix)),
    );
  }

  /** The frames worth trying: one that leaves H's constant part constant, and for a drive one that need not. */
  static candidates(system: OpenSystem): RotatingFrame[] {
    const { space, units, operators } = system;
    const { hamiltonian, jumps, observables } = operators;
    const steady =
      hamiltonian.terms.find(({ shape }) => shape === 1)?.matrix ??
      SparseMatrix.zero(space.dimension);
    const phaseOnly = jumps.flatMap(({ terms }) => {
      const [first, ...others] = terms.flatMap(({ matrix }) => movesOf(space, matrix));
      return others.map((move) => move.map((step, p) => step - first[p]));
    });
    const all = [hamiltonian, ...observables.flatMap((each) => each.operators)].flatMap(
      ({ terms }) => terms,
    );
    const bounds = [
      [...phaseOnly, ...movesOf(space, steady)],
      ...(hamiltonian.isDriven ? [phaseOnly] : []),
    ];
    return bounds
      .map((still) => fitFrequencies(space, steady, still).map((energy) => energy / units.hbar))
      .filter((omegas) => omegas.some((omega) => omega !== 0))
      .filter((omegas) =>
        all.every(({ matrix }) => {
          const phases = movesOf(space, matrix).map((move) =>
            dotProduct(move, omegas).toPrecision(10),
          );
          return new Set(phases).size <= MAX_FREQUENCIES;
        }),
      )
      .map((omegas) => new RotatingFrame(system, omegas));
  }

  enter(operator: Tensor): Tensor {
    if (operator.terms.length === 0) return operator;
    const turning = operator.terms.flatMap(({ shape, matrix }) =>
      this.frequenciesOf(matrix).map((frequency) => {
        const angle = signal.multiply(frequency, signal.VARIABLE);
        const [re, im] = (['cos', 'sin'] as const).map((f) =>
          signal.multiply(shape, signal.apply(f, angle)),
        );
        const { start, column } = matrix;
        const share = SparseMatrix.build(matrix.rows, matrix.columns, (i, add) => {
          for (let at = start[i]; at < start[i + 1]; at++)
            if (this.binOf(i, column[at]) === frequency)
              add(column[at], matrix.re[at], matrix.im[at]);
        });
        return [scalars.scalar(re, im), Tensor.constant(share)] as const;
      }),
    );
    return Tensor.sum(turning);
  }

  leave(rho: Matrix, time: number): Matrix {
    const phases = Array.from(this.rates, (rate) => cExp(complex(0, -rate * time)));
    return Matrix.from(rho.rows, rho.rows, (i, j) =>
      i === j
        ? rho.get(i, i)
        : cMul(cMul(phases[i], rho.get(i, j)), complex(phases[j].re, -phases[j].im)),
    );
  }

  rounding(time: number): number {
    return (this.resolution / 4) * time;
  }

  private binOf(i: number, j: number): number {
    const frequency = this.rates[i] - this.rates[j];
    const size = Math.abs(frequency);
    const bin = this.bins.find((other) => Math.abs(other - size) <= this.resolution);
    if (bin === undefined) this.bins.push(size);
    return Math.sign(frequency) * (bin ?? size) + 0;
  }

  private frequenciesOf(matrix: SparseMatrix): number[] {
    const found = new Set<number>();
    matrix.forEach((i, j) => found.add(this.binOf(i, j)));
    return [...found];
  }
}

/** The different changes of the parts' levels that a matrix makes. */
function movesOf(space: Space, matrix: SparseMatrix): number[][] {
  const codes = codesOf(space);
  const { start, column } = matrix;
  const moves = new Map<number, number[]>();
  for (let i = 0; i < matrix.rows; i++) {
    for (let at = start[i]; at < start[i + 1]; at++) {
      const key = codes[i] - codes[column[at]];
      if (!moves.has(key)) moves.set(key, moveOf(space, i, column[at]));
    }
  }
  return [...moves.values()];
}

const moveOf = (space: Space, i: number, j: number): number[] =>
  space.parts.map((part) => space.levelOf(part, i) - space.levelOf(part, j));

const knownCodes = new WeakMap<Space, number[]>();

/** A number for each basis state, such that the difference of two tells the move between them. */
function codesOf(space: Space): number[] {
  let codes = knownCodes.get(space);
  if (codes) return codes;
  codes = [0];
  for (const { levels } of space.parts) {
    const outer: number[] = codes;
    codes = [];
    for (const code of outer)
      for (let level = 0; level < levels; level++) codes.push(code * (2 * levels - 1) + level);
  }
  knownCodes.set(space, codes);
  return codes;
}

/** The energy per level of each part that best fits H's diagonal, among those that no move in `still` changes. */
function fitFrequencies(
  space: Space,
  hamiltonian: SparseMatrix,
  still: readonly number[][],
): number[] {
  // Scaled by the spread of each part's levels, the fit is an orthogonal projection.
  const spreads = space.parts.map(({ levels }) => Math.sqrt((levels * levels - 1) / 12) || 1);
  const energies = Array.from({ length: space.dimension }, (_, k) => hamiltonian.get(k, k).re);
  const slopes = space.parts.map((part, p) => {
    let sum = 0;
    for (let k = 0; k < space.dimension; k++)
      sum += energies[k] * (space.levelOf(part, k) - (part.levels - 1) / 2);
    return sum / space.dimension / spreads[p];
  });
  const normals: number[][] = [];
  const project = (vector: number[]): number[] =>
    [...normals, ...normals].reduce((rest, normal) => {
      const overlap = dotProduct(rest, normal);
      return rest.map((x, p) => x - overlap * normal[p]);
    }, vector);
  for (const move of still) {
    const scaled = move.map((step, p) => step / spreads[p]);
    const rest = project(scaled);
    const norm = Math.sqrt(dotProduct(rest, rest));
    if (norm > 1e-9 * maxAbs(scaled)) normals.push(rest.map((x) => x / norm));
  }
  const fitted = project(slopes);
  return fitted.map((x, p) => (Math.abs(x) > 1e-9 * maxAbs(slopes) ? x / spreads[p] : 0));
}
