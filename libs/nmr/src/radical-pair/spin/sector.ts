// The superoperators of one spin problem. ρ is held as the real matrix M = Re ρ + Im ρ, of which only
// the elements within a block of M_z are kept. For a real H, −i[H, ρ] is then −[H, Mᵀ].
//
// Round-off in L₀ would act on conserved states for as long as a pair takes to cross the mesh. So the
// basis is that of H₀'s eigenstates, turned until each conserved state is a row and column of exact
// zeros. The sink is applied in a singlet–triplet basis, where it is diagonal, so κ may be huge.
import { hermitianEigensystem, LuFactors, Matrix, maxAbs, multiply } from '@rholab/numerics';
import { relaxes } from '../pair';
import type { Pair } from '../pair';
import { SpinOperators } from './operators';
import type { SpinProblem } from './operators';

/** A splitting or rate below this share of the largest is round-off. */
const NEGLIGIBLE = 5e-14;

const inBasis = (operator: Matrix, basis: Matrix): Matrix =>
  multiply(basis.transpose(), operator, basis);

/** The kept elements of M, and linear maps of them. */
class Elements {
  readonly pairs: [number, number][] = [];

  constructor({ blocks }: SpinOperators) {
    for (const { start, size } of blocks) {
      for (let k = 0; k < size * size; k++)
        this.pairs.push([start + Math.floor(k / size), start + (k % size)]);
    }
  }

  /** The operators as rows, each of which takes Tr(Oρ). */
  rows(operators: Matrix[]): Matrix {
    return Matrix.from(operators.length, this.pairs.length, (row, at) => {
      const [i, j] = this.pairs[at];
      return operators[row].re[i * operators[row].columns + j];
    });
  }

  private map(entry: (i: number, j: number, k: number, l: number) => number): Matrix {
    const { pairs } = this;
    const matrix = new Matrix(pairs.length, pairs.length);
    let at = 0;
    for (const [i, j] of pairs) for (const [k, l] of pairs) matrix.re[at++] = entry(i, j, k, l);
    return matrix;
  }

  /** ρ → PρPᵀ */
  sandwich({ re, columns: n }: Matrix): Matrix {
    return this.map((i, j, k, l) => re[i * n + k] * re[j * n + l]);
  }

  /** ρ → i[H, ρ] */
  commutator({ re, columns: n }: Matrix): Matrix {
    return this.map((i, j, k, l) => (k === j ? re[i * n + l] : 0) - (l === i ? re[k * n + j] : 0));
  }
}

/** −R, where Rρ = Σ w_a (S_a ρ S_a − ρ/4) for each radical. */
function damping(pair: Pair, spins: SpinOperators, elements: Elements, basis: Matrix): Matrix {
  const size = elements.pairs.length;
  const total = new Matrix(size, size);
  pair.relaxation.forEach(({ r1, r2 }, radical) => {
    const terms: [Matrix, number][] = [
      [spins.ladder([radical, 1]), r1 / 2],
      [spins.ladder([radical, -1]), r1 / 2],
      [spins.diagonal((m) => m[radical]), 2 * r2 - r1],
    ];
    for (const [jump, rate] of terms) total.add(elements.sandwich(inBasis(jump, basis)), -rate);
    total.add(Matrix.identity(size), (r1 + 2 * r2) / 4);
  });
  return total;
}

/** The rotation of the stationary elements that diagonalises their damping, and those left undamped. */
function undamped(loss: Matrix, stationary: number[]): { turn: Matrix; conserved: number[] } {
  const size = loss.rows;
  const { values, vectors } = hermitianEigensystem(
    Matrix.from(stationary.length, stationary.length, (a, b) =>
      loss.get(stationary[a], stationary[b]),
    ),
  );
  const turn = Matrix.identity(size);
  stationary.forEach((i, a) => stationary.forEach((j, b) => turn.set(i, j, vectors.get(a, b))));
  const floor = NEGLIGIBLE * loss.normInfinity();
  return { turn, conserved: stationary.filter((_, k) => values[k] <= floor) };
}

/** ρ̄ at contact, and what reacts there. */
export interface Contact {
  readonly state: Matrix;
  /** The singlet yield, the triplet yield, and the polarization of a nucleus of each group. */
  readonly products: Float64Array;
}

export class Sector {
  readonly size: number;
  /** −L₀: the Hamiltonian H₀ and relaxation. */
  readonly motion: Matrix;
  /** −L_J for J = 1. */
  readonly exchange: Matrix;
  /** The elements whose row and column of `motion` are zero. */
  readonly conserved: readonly number[];
  /** A column. */
  readonly initial: Matrix;
  /** The rows that take Tr ρ, −2⟨S_Az⟩ and −2⟨S_Bz⟩. */
  readonly observables: Matrix;
  /** The frequency of each element under H₀. */
  readonly frequencies: readonly number[];
  /** Its columns are the elements in the singlet–triplet basis, in which the next two stand. */
  private readonly channels: Matrix;
  private readonly sink: Matrix;
  private readonly products: Matrix;

  constructor(pair: Pair, problem: SpinProblem) {
    const spins = new SpinOperators(pair, problem);
    const elements = new Elements(spins);
    const { values: energies, vectors: basis } = spins.eigensystem(spins.hamiltonian());
    const floor = NEGLIGIBLE * maxAbs(energies);
    for (let k = 1; k < energies.length; k++)
      if (Math.abs(energies[k] - energies[k - 1]) <= floor) energies[k] = energies[k - 1];
    this.size = elements.pairs.length;
    this.frequencies = elements.pairs.map(([i, j]) => Math.abs(energies[i] - energies[j]));
    const stationary = this.frequencies.flatMap((frequency, k) => (frequency === 0 ? [k] : []));

    this.motion = elements.commutator(Matrix.diagonal(energies));
    this.conserved = stationary;
    let turned = (rows: Matrix): Matrix => rows;
    if (relaxes(pair)) {
      const loss = damping(pair, spins, elements, basis);
      const { turn, conserved } = undamped(loss, stationary);
      turned = (rows) => multiply(rows, turn);
      this.conserved = conserved;
      const { re } = this.motion.add(inBasis(loss, turn));
      for (const i of conserved)
        for (let k = 0; k < this.size; k++) re[i * this.size + k] = re[k * this.size + i] = 0;
    }
    const rowsOf = (...operators: Matrix[]): Matrix =>
      turned(elements.rows(operators.map((operator) => inBasis(operator, basis))));
    const exchange = elements.commutator(inBasis(spins.singlet, basis).scaled(2));
    this.exchange = turned(turned(exchange).transpose()).transpose();
    this.initial = rowsOf(spins.initial()).transpose();
    this.observables = rowsOf(
      spins.diagonal(() => 1),
      ...[0, 1].map((radical) => spins.diagonal((m) => -2 * m[radical])),
    );

    const { values, vectors } = spins.eigensystem(spins.singlet);
    const isSinglet = values.map(Math.round);
    const { singlet, triplet, form } = pair.reaction;
    const rates = isSinglet.map((is) => (is ? singlet : triplet));
    this.channels = turned(elements.sandwich(multiply(vectors.transpose(), basis))).transpose();
    this.sink = Matrix.diagonal(
      elements.pairs.map(([i, j]) =>
        form === 'haberkorn' || isSinglet[i] === isSinglet[j] ? (rates[i] + rates[j]) / 2 : 0,
      ),
    );
    const projector = Matrix.diagonal(isSinglet);
    this.products = elements.rows([
      projector.scaled(singlet),
      Matrix.diagonal(isSinglet.map((is) => (1 - is) * triplet)),
      ...problem.spins.map((_, k) => {
        const each = spins.diagonal((m) => (singlet * m[2 + k]) / pair.groups[k].count);
        return multiply(projector, inBasis(each, vectors), projector);
      }),
    ]);
  }

  /** Solves (Y + weight·K) f = source, where Y·f is the flux that leaves contact outwards. */
  atContact(admittance: Matrix, source: Matrix, weight = 1): Contact {
    const { channels } = this;
    const factors = new LuFactors(inBasis(admittance, channels).add(this.sink, weight));
    const state = factors.solve(multiply(channels.transpose(), source));
    return {
      state: multiply(channels, state),
      products: multiply(this.products, state).scaled(weight).re,
    };
  }
}
