// Jumps that each link two eigenstates of H, or are diagonal in them; a closed system has none.
//
// The populations obey rate equations, p′ = W·p, and each coherence moves alone: ρᵢⱼ(t) = e^(λᵢⱼt)·ρᵢⱼ(0),
// λᵢⱼ = −iωᵢⱼ − (Γᵢ + Γⱼ)/2 + Σ (lᵢ·lⱼ* − |lᵢ|²/2 − |lⱼ|²/2). Γ is a level's rate of decay, and l the
// diagonal of a dephasing jump. From populations g, the absorption is a sum of Lorentzians,
// ω·Re Σ |μᵢⱼ|²·(gⱼ − gᵢ)/(−λᵢⱼ − iω).
import {
  cAbs,
  cExp,
  cMul,
  complex,
  cScale,
  expm,
  hermitianEigensystem,
  LuFactors,
  Matrix,
  maxAbs,
  multiply,
} from '@rholab/numerics';
import type { Complex, Eigensystem, SparseMatrix } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import { lindbladSolution } from './solution';
import type { Formulas, History, LineShape } from './solution';

/** An entry below this share of its matrix is the rounding of the eigenvectors. */
const NEGLIGIBLE = 1e-13;
/** Below this ratio of pivots the steady state is not one, or not known to enough digits. */
const SINGULAR = 1e-6;

export const closedSystem = lindbladSolution('a closed system', 1, (system) =>
  system.operators.jumps.length === 0 ? Levels.of(system) : null,
);

export const eigenstateJumps = lindbladSolution('jumps between eigenstates', 1, (system) =>
  Levels.of(system),
);

class Levels implements Formulas {
  private readonly size: number;
  /** W, whose entry (j, i) is the rate from level i to level j. */
  private readonly rates: Matrix;
  /** The sum over the dephasing jumps in λ. */
  private readonly dephasing: Matrix;
  private readonly omegas: Float64Array;
  /** The rate at which the neglected entries of the jumps move ρ; and with rounding added. */
  private neglected = 0;
  private drift: number;

  private constructor(
    private readonly system: OpenSystem,
    private readonly basis: Eigensystem,
  ) {
    this.size = basis.values.length;
    this.rates = new Matrix(this.size, this.size);
    this.dephasing = new Matrix(this.size, this.size);
    this.omegas = basis.values.map((energy) => energy / system.units.hbar);
    this.drift = 8 * Number.EPSILON * maxAbs(this.omegas);
  }

  static of(system: OpenSystem): Levels | null {
    const { hamiltonian, jumps } = system.operators;
    const levels = new Levels(system, eigenbasisOf(hamiltonian.at(0)));
    return jumps.every((jump) => levels.takeJump(jump.at(0))) ? levels : null;
  }

  evolution(initial: Matrix): History {
    const { size, rates } = this;
    const start = this.enter(initial);
    const populations = Matrix.from(size, 1, (i) => start.get(i, i).re);
    const at = (time: number): Matrix => {
      const { re } = rates.re.some(Boolean)
        ? multiply(expm(rates.scaled(time)), populations)
        : populations;
      return this.leave(
        Matrix.from(size, size, (i, j) =>
          i === j ? re[i] : cMul(start.get(i, j), cExp(cScale(this.lambda(i, j), time))),
        ),
      );
    };
    return { at, error: 4 * Number.EPSILON * size + this.drift * this.system.duration };
  }

  steadyState(): History | null {
    const { size, rates } = this;
    const scale = maxAbs(rates.re);
    if (scale === 0 || !this.hasCommonSink()) return null;
    const factors = new LuFactors(
      Matrix.from(size, size, (i, j) => rates.get(i, j).re / scale + 1 / size),
    );
    if (!(factors.pivotRatio() > SINGULAR)) return null;
    const rho = this.leave(Matrix.diagonal(factors.solve(Matrix.from(size, 1, () => 1 / size)).re));
    return {
      at: () => rho,
      error: (size * (4 * Number.EPSILON + this.neglected / scale)) / factors.pivotRatio(),
    };
  }

  absorption(dipole: SparseMatrix, from: History): LineShape | null {
    const [mu, rho] = [this.enter(dipole.toDense()), this.enter(from.at(0))];
    const lines: { strength: number; difference: number; lambda: Complex }[] = [];
    for (let i = 0; i < this.size; i++) {
      for (let j = 0; j < this.size; j++) {
        if (i === j) continue;
        const [size, lambda] = [cAbs(mu.get(i, j)), this.lambda(i, j)];
        if (cAbs(rho.get(i, j)) > NEGLIGIBLE || (size > 0 && !(lambda.re < 0))) return null;
        if (size > 0)
          lines.push({
            strength: size * size,
            difference: rho.get(j, j).re - rho.get(i, i).re,
            lambda,
          });
      }
    }
    const populationError = 2 * from.error;
    return (omega) => {
      let [value, error] = [0, 0];
      for (const { strength, difference, lambda } of lines) {
        const square = lambda.re * lambda.re + (lambda.im + omega) * (lambda.im + omega);
        value -= (omega * strength * difference * lambda.re) / square;
        error +=
          Math.abs(omega) *
          strength *
          (populationError / Math.sqrt(square) + (Math.abs(difference) * this.drift) / square);
      }
      return { value, error };
    };
  }

  /** False if the jump is of neither kind. */
  private takeJump(operator: SparseMatrix): boolean {
    const { size } = this;
    const jump = this.enter(operator.toDense());
    const sizes = jump.re.map((_, at) => cAbs(jump.get(Math.floor(at / size), at % size)));
    const largest = maxAbs(sizes);
    const peak = sizes.indexOf(largest);
    const [to, from] = [Math.floor(peak / size), peak % size];
    const stray = maxAbs(
      sizes.filter((_, at) => (to === from ? at % (size + 1) !== 0 : at !== peak)),
    );
    if (stray > NEGLIGIBLE * largest) return false;
    this.neglected += 4 * stray * largest;
    this.drift += 4 * (stray + 2 * Number.EPSILON * largest) * largest;
    if (to !== from) {
      this.rates.re[peak] += largest * largest;
      this.rates.re[from * (size + 1)] -= largest * largest;
      return true;
    }
    const term = (i: number, j: number): Complex => {
      const [a, b] = [jump.get(i, i), jump.get(j, j)];
      const gap = cAbs(complex(a.re - b.re, a.im - b.im));
      return complex((-gap * gap) / 2, a.im * b.re - a.re * b.im);
    };
    this.dephasing.add(Matrix.from(size, size, term));
    return true;
  }

  /** The steady state is unique exactly if some level can be reached from every other. */
  private hasCommonSink(): boolean {
    const { size, rates } = this;
    return this.omegas.some((_, sink) => {
      const reached = new Set([sink]);
      for (const to of reached) {
        for (let from = 0; from < size; from++)
          if (rates.re[to * size + from] > 0) reached.add(from);
      }
      return reached.size === size;
    });
  }

  private lambda(i: number, j: number): Complex {
    const { re, im } = this.dephasing.get(i, j);
    const decay = (this.rates.get(i, i).re + this.rates.get(j, j).re) / 2;
    return complex(re + decay, im - (this.omegas[i] - this.omegas[j]));
  }

  private enter(matrix: Matrix): Matrix {
    return multiply(this.basis.vectors.adjoint(), matrix, this.basis.vectors);
  }

  private leave(matrix: Matrix): Matrix {
    return multiply(this.basis.vectors, matrix, this.basis.vectors.adjoint());
  }
}

/** A diagonal H keeps its own basis, in which the jumps between degenerate levels were written. */
function eigenbasisOf(hamiltonian: SparseMatrix): Eigensystem {
  let isDiagonal = true;
  hamiltonian.forEach((i, j) => (isDiagonal &&= i === j));
  if (!isDiagonal) return hermitianEigensystem(hamiltonian.toDense());
  const values = Float64Array.from(
    { length: hamiltonian.rows },
    (_, k) => hamiltonian.get(k, k).re,
  );
  return { values, vectors: Matrix.identity(hamiltonian.rows) };
}
