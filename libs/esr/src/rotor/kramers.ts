// Γ = β·a†a + w·[a†·(∂ + u′/2) + a·(∂ − u′/2)], on iᵐ·hₘ(velocity) times 1, cos γ, sin γ, cos 2γ, and so
// on, where it is complex symmetric. Moro and Freed, J. Chem. Phys. 74, 3757 (1981), §V.
import {
  cos,
  exp,
  hermiteFunctions,
  Matrix,
  multiply,
  rankOneOf,
  sin,
  SplitBuilder,
} from '@rholab/numerics';
import type { SplitMatrix } from '@rholab/numerics';
import type { PhaseFunction, RotorParameters } from './system';

export type RotorBasis = readonly [hermite: number, fourier: number];

/** The velocity √2·w·x matters up to this x. */
const REACH = 9;
/** Entries below this share of the largest are the rounding of the quadrature. */
const ROUNDING = 1e-13;

export class Kramers {
  readonly matrix: SplitMatrix;
  private readonly angles: Float64Array;
  /** The orthonormal waves at each angle, times √P and the angle's weight. */
  private readonly waves: Matrix;
  private readonly equilibrium: Float64Array;

  constructor(
    private readonly parameters: RotorParameters,
    private readonly basis: RotorBasis,
  ) {
    const { friction, thermalFrequency, potential } = parameters;
    const [levels, order] = basis;
    const width = 2 * order + 1;
    const count = 4 * order + 4 * Math.max(16, ...potential.map(({ n }) => n));
    const angles = (this.angles = Float64Array.from(
      { length: count },
      (_, k) => Math.PI * ((2 * k + 1) / count - 1),
    ));
    const waves = Matrix.from(count, width, (k, j) =>
      j === 0
        ? Math.sqrt(1 / count)
        : Math.sqrt(2 / count) * (j & 1 ? cos : sin)(((j + 1) >> 1) * angles[k]),
    );
    const weighted = (factors: Float64Array): Matrix =>
      new Matrix(
        count,
        width,
        waves.re.map((x, at) => x * factors[Math.floor(at / width)]),
      );
    const energies = angles.map((x) =>
      potential.reduce((u, term) => u + term.cos * cos(term.n * x) + term.sin * sin(term.n * x), 0),
    );
    const slopes = angles.map((x) =>
      potential.reduce(
        (u, term) => u + term.n * (term.sin * cos(term.n * x) - term.cos * sin(term.n * x)),
        0,
      ),
    );
    const least = Math.min(...energies);
    const root = energies.map((u) => exp((least - u) / 2));
    const norm = Math.sqrt(root.reduce((sum, x) => sum + x * x, 0));
    this.waves = weighted(root.map((x) => x / norm));
    const drift = multiply(waves.transpose(), weighted(slopes)).scaled(0.5);
    for (let n = 1; n <= order; n++) {
      drift.re[(2 * n - 1) * width + 2 * n] += n;
      drift.re[2 * n * width + 2 * n - 1] -= n;
    }
    const negligible = ROUNDING * drift.normInfinity();
    const [up, down] = [drift, drift.transpose()].map(({ re }) =>
      Array.from({ length: width }, (_, i) =>
        [...re.subarray(i * width, (i + 1) * width).entries()].filter(
          ([, x]) => Math.abs(x) > negligible,
        ),
      ),
    );
    const builder = new SplitBuilder(levels * width);
    for (let m = 0; m < levels; m++) {
      for (let i = 0; i < width; i++) {
        builder.add(m * width + i, friction * m);
        builder.endPart();
        if (m > 0)
          for (const [j, x] of up[i])
            builder.add((m - 1) * width + j, -thermalFrequency * Math.sqrt(m) * x);
        if (m + 1 < levels)
          for (const [j, x] of down[i])
            builder.add((m + 1) * width + j, -thermalFrequency * Math.sqrt(m + 1) * x);
        builder.endPart();
      }
    }
    const equilibrium = new Float64Array(levels * width);
    this.waves.re.forEach((x, at) => (equilibrium[at % width] += x));
    const length = Math.sqrt(equilibrium.reduce((sum, x) => sum + x * x, 0));
    this.equilibrium = equilibrium.map((x) => x / length);
    // √P gets a rate, so that ω = 0 is regular. No δf·√P holds any of it.
    this.matrix = {
      ...builder.finish(),
      rankOne: rankOneOf(Math.min(friction, thermalFrequency), this.equilibrium),
    };
  }

  /** δf·√P is even − i·odd, and its conjugate even + i·odd. Parts at the level of rounding are 0. */
  expand(f: PhaseFunction): [even: Float64Array, odd: Float64Array] {
    const { angles, waves, equilibrium } = this;
    const [levels] = this.basis;
    const step = Math.PI / (Math.sqrt(2 * levels) + REACH);
    const count = 2 * Math.ceil(REACH / step);
    const xs = Array.from({ length: count }, (_, k) => (k + 0.5 - count / 2) * step);
    const hermite = new Matrix(count, levels);
    xs.forEach((x, k) => {
      const row = hermite.re.subarray(k * levels, (k + 1) * levels);
      hermiteFunctions(x, row);
      const weight = step * row[0];
      row.forEach((value, m) => (row[m] = (m & 2 ? -weight : weight) * value));
    });
    const speed = Math.SQRT2 * this.parameters.thermalFrequency;
    const samples = Matrix.from(count, angles.length, (k, j) => f(angles[j], speed * xs[k]));
    const { re } = multiply(hermite.transpose(), samples, waves);
    const mean = re.reduce((sum, x, k) => sum + x * equilibrium[k], 0);
    const negligible = ROUNDING * Math.sqrt(re.reduce((sum, x) => sum + x * x, 0));
    const part = (rest: number): Float64Array =>
      re.map((x, k) => {
        const value = x - mean * equilibrium[k];
        return Math.floor(k / waves.columns) % 2 === rest && Math.abs(value) > negligible
          ? value
          : 0;
      });
    return [part(0), part(1)];
  }
}
