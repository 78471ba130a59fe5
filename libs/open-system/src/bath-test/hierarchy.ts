// The hierarchy of a harmonic oscillator closes at second order. With the real modes of heom/modes.ts, the
// first moments y = (q, p, the trace of each first auxiliary) obey y′ = W·y, and the symmetrised second
// moments obey Σ′ = W·Σ + Σ·Wᵀ + N. So the steady state costs K³, for K exponentials. ħ = 1.
import {
  cAdd,
  cDiv,
  cMul,
  complex,
  cScale,
  cSub,
  generalEigenvalues,
  LyapunovSolver,
  Matrix,
  multiply,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { Decomposition } from '../baths/decomposition';
import { modesOf } from '../heom/modes';
import type { Mode } from '../heom/modes';
import type { Statistics } from './equilibrium';
import type { Oscillator } from './model';

const [Q, P, FIRST_MODE] = [0, 1, 2];

/** Null if a first moment does not decay, so that there is no steady state. `lambda` sets the counterterm. */
export function solveHierarchy(
  { omega0, v0 }: Oscillator,
  lambda: number,
  { terms, remainder }: Pick<Decomposition, 'terms' | 'remainder'>,
): Statistics | null {
  const modes = modesOf([terms], 1);
  const size = FIRST_MODE + modes.length;
  const stiffness = omega0 + 2 * lambda * v0 * v0;
  const [drift, noise] = [new Matrix(size, size), new Matrix(size, size)];
  const add = ({ re }: Matrix, i: number, j: number, value: number): void =>
    void (re[i * size + j] += value);
  add(drift, Q, P, omega0);
  add(drift, P, Q, -stiffness);
  add(noise, P, P, 2 * remainder * v0 * v0);
  modes.forEach(({ decay, up, real, imaginary, partner, transfer }, k) => {
    const at = FIRST_MODE + k;
    add(drift, P, at, -v0 * up);
    add(drift, at, Q, 2 * v0 * imaginary);
    add(drift, at, at, -decay);
    add(drift, at, FIRST_MODE + partner, transfer);
    add(noise, P, at, -v0 * real);
    add(noise, at, P, -v0 * real);
  });
  if (!generalEigenvalues(drift).every(({ re }) => re < 0)) return null;

  // The rates may span many decades, so the solution is refined once.
  const solver = new LyapunovSolver(drift);
  const moments = new Matrix(size, size);
  for (let pass = 0; pass < 2; pass++) {
    const slope = multiply(drift, moments).add(multiply(moments, drift.transpose())).add(noise);
    moments.add(new Matrix(size, size, solver.solve(slope).re), -1);
  }

  const column = (o: number): Float64Array => moments.re.subarray(o * size, (o + 1) * size);
  const pulls = modes.map(({ imaginary }) => imaginary);
  return {
    q2: column(Q)[Q],
    p2: column(P)[P],
    spectra(omega) {
      const s = complex(0, -omega);
      const spring = cAdd(complex(stiffness), cScale(force(modes, s, pulls), 2 * v0 * v0));
      const determinant = cAdd(cMul(s, s), cScale(spring, omega0));
      // (s − W)⁻¹ on the first moments of o·ρ, with the modes eliminated.
      const [q, p] = [Q, P].map((o) => {
        const x = column(o);
        const [xq, xp] = [complex(x[Q], o === P ? 0.5 : 0), complex(x[P], o === Q ? -0.5 : 0)];
        const push = cSub(xp, cScale(force(modes, s, x.subarray(FIRST_MODE)), v0));
        const numerator =
          o === Q ? cAdd(cMul(s, xq), cScale(push, omega0)) : cSub(cMul(s, push), cMul(spring, xq));
        return 2 * cDiv(numerator, determinant).re;
      });
      return { q, p };
    },
  };
}

/** Σ up·y, where (s − W)·y = source among the modes alone. */
function force(modes: readonly Mode[], s: Complex, source: ArrayLike<number>): Complex {
  return modes.reduce((sum, { up, decay, partner, transfer }, k) => {
    const other = cAdd(s, complex(modes[partner].decay));
    const above = cAdd(cScale(other, source[k]), complex(transfer * source[partner]));
    const below = cSub(
      cMul(cAdd(s, complex(decay)), other),
      complex(transfer * modes[partner].transfer),
    );
    return cAdd(sum, cScale(cDiv(above, below), up));
  }, complex(0));
}
