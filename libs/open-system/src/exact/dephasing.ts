// Baths whose couplings commute with H and with each other. In their common eigenbasis,
//
//   ρₐᵦ(t) = ρₐᵦ(0)·exp[−i(Eₐ − Eᵦ)t − Σ (qₐ − qᵦ)·(qₐ·g(t) − qᵦ·g*(t))],
//
// summed over the baths, with g the line-shape function of each.
import { cExp, cMul, complex, hermitianEigensystem, Matrix, multiply } from '@rholab/numerics';
import { lineShape } from '../baths/line-shape';
import type { OpenSystem } from '../model/system';
import { constantSolution } from './solution';
import type { Formulas } from './solution';

/** What may be left off the diagonal, as a share of an operator's norm. */
const NEGLIGIBLE = 1e-12;
/** The quadrature's relative error. */
const QUADRATURE = 1e-11;

export const pureDephasing = constantSolution('pure dephasing', 1, formulasOf);

function formulasOf({ operators, space, units, duration }: OpenSystem): Formulas | null {
  const { hamiltonian, baths, jumps } = operators;
  if (baths.length === 0 || jumps.length > 0) return null;
  const size = space.dimension;
  const matrices = [hamiltonian.at(0), ...baths.map(({ coupling }) => coupling)].map((each) =>
    each.toDense(),
  );
  // A combination with unrelated weights is degenerate only where all of them are.
  const mixture = matrices.reduce(
    (sum, each, k) => sum.add(each, 1 / (k + Math.PI) / (each.normInfinity() || 1)),
    new Matrix(size, size),
  );
  const { vectors } = hermitianEigensystem(mixture);
  const spectra: Float64Array[] = [];
  for (const matrix of matrices) {
    const turned = multiply(vectors.adjoint(), matrix, vectors);
    const values = Float64Array.from({ length: size }, (_, a) => turned.get(a, a).re);
    const rest = turned.add(Matrix.diagonal(values), -1).normInfinity();
    if (rest > NEGLIGIBLE * matrix.normInfinity()) return null;
    spectra.push(values);
  }
  const [energies, ...couplings] = spectra;
  const span = duration / units.hbar;
  const shapes = baths.map(({ density, kT }) => lineShape(density.parts, kT, span));
  const angle = baths.reduce((sum, _, k) => {
    const [{ re, im }, norm] = [shapes[k](span), matrices[k + 1].normInfinity()];
    return sum + 4 * norm * norm * (Math.abs(re) + Math.abs(im));
  }, span * matrices[0].normInfinity());
  return {
    evolution(initial) {
      const start = multiply(vectors.adjoint(), initial, vectors);
      const at = (time: number): Matrix => {
        const t = time / units.hbar;
        const values = shapes.map((g) => g(t));
        const rho = Matrix.from(size, size, (a, b) => {
          let [re, im] = [0, (energies[b] - energies[a]) * t];
          couplings.forEach((q, k) => {
            re -= (q[a] - q[b]) * (q[a] - q[b]) * values[k].re;
            im -= (q[a] - q[b]) * (q[a] + q[b]) * values[k].im;
          });
          return cMul(start.get(a, b), cExp(complex(re, im)));
        });
        return multiply(vectors, rho, vectors.adjoint());
      };
      return { at, error: QUADRATURE * (1 + angle) };
    },
  };
}
