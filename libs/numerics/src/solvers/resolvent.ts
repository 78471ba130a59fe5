// probe · (iω − A)⁻¹ · source at many frequencies, for an A whose modes decay. Three means are tried in
// turn, each on the frequencies that are left: a Krylov space of A, one of its shifted inverse, and time.
import { cAbs, cAdd, cDiv, cExp, cMul, complex, cScale } from '../complex';
import { Matrix } from '../dense/matrix';
import { multiply } from '../dense/multiply';
import { gaussLegendre } from '../functions/quadrature';
import { FaberSeries } from '../integrate/faber';
import type { Probe } from '../integrate/propagator';
import { maxAbs } from '../math';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearOperator } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { arnoldiResolvent } from './arnoldi-resolvent';
import type { ResolventValue } from './arnoldi-resolvent';
import { basisLength, DENSE_SIZE, ShiftedSolver, solverVectors } from './shifted-solver';
import type { Preconditioning } from './shifted-solver';

const RESIDUAL = 1e-12;
/** The multiply-adds that orthogonalising the first basis may take. */
const FIRST_BASIS_WORK = 2e9;
const INVERSE_LENGTH = 500;
const REMAINDER_LENGTH = 100;
/** The operator is inverted if its spectrum is this much wider than the frequencies. */
const STIFFNESS = 20;
/** A panel of this many Gauss nodes integrates a wave through this angle to rounding. */
const NODES = 40;
const PANEL_ANGLE = 60;
const MAX_PANELS = 16_000;

export interface ResolventProblem {
  readonly operator: LinearOperator;
  readonly source: Vector;
  readonly probes: readonly Probe[];
  readonly preconditioning?: Preconditioning;
}

const firstLength = (size: number): number =>
  basisLength(size, Math.max(30, Math.floor(Math.sqrt(FIRST_BASIS_WORK / size))));

/** How many vectors `resolvent` keeps, at most. */
export function resolventVectors(size: number): number {
  return 3 * firstLength(size) + solverVectors(size) + 25;
}

export function resolvent(problem: ResolventProblem, omegas: readonly number[]): ResolventValue[] {
  const { operator, source, probes } = problem;
  const limits = { length: firstLength(operator.size), target: RESIDUAL };
  const points = omegas.map((omega) => complex(0, omega));
  const found = arnoldiResolvent(operator, source, probes, points, limits);
  const isSlow = problem.preconditioning?.isRough && operator.size > DENSE_SIZE;
  for (const means of isSlow ? [byTime, byInverse] : [byInverse, byTime]) {
    const open = [...found.keys()].filter((k) => !found[k].converged);
    if (open.length === 0 || limits.length === operator.size) break;
    const rest = open.map((k) => omegas[k]);
    Workspace.current
      .scoped(() => means(problem, rest))
      ?.forEach((each, j) => (found[open[j]] = each));
  }
  return found;
}

/** With B = (σ − A)⁻¹ and w = 1/(σ − iω), the resolvent is w·(w − B)⁻¹·B. B has no far-out eigenvalues. */
function byInverse(
  { operator, source, probes, preconditioning }: ResolventProblem,
  omegas: readonly number[],
): ResolventValue[] | null {
  const { size } = operator;
  const radius = spectralRadius(operator.bounds());
  const shift = Math.max(maxAbs(omegas) / 2, 1e-4 * operator.bounds().decay);
  if (!(radius > STIFFNESS * shift && shift > 0)) return null;
  const solver = new ShiftedSolver(operator, shift, preconditioning);
  let solved = true;
  const inverse: LinearOperator = {
    size,
    // Each solve has the rounding error of a product with A.
    bounds: () => ({ decay: radius / shift / shift, frequency: 0 }),
    apply(y, x) {
      solved &&= solver.solve(y, x).converged;
      // A zero ends the Krylov space.
      if (!solved) y.values.fill(0);
    },
  };
  const start = Workspace.current.vector(size);
  inverse.apply(start, source, 1, 0, 0);
  const images = omegas.map((omega) => cDiv(complex(1), complex(shift, -omega)));
  const limits = { length: basisLength(size, INVERSE_LENGTH), target: RESIDUAL };
  return arnoldiResolvent(inverse, start, probes, images, limits).map((each, k) => ({
    values: each.values.map((value) => cMul(value, images[k])),
    error: each.error * cAbs(images[k]),
    converged: each.converged && solved,
  }));
}

/**
 * (iω − A)⁻¹ = ∫₀ᵀ e^((A − iω)t) dt + e^(−iωT)·(iω − A)⁻¹·e^(AT). T doubles until so few modes are left
 * that a short Krylov space holds them.
 */
function byTime(
  { operator, source, probes }: ResolventProblem,
  omegas: readonly number[],
): ResolventValue[] {
  const { size } = operator;
  const space = new VectorSpace(size, 1);
  const state = space.vector();
  const norm = space.add(1, source).into(state);
  const series = new FaberSeries(size, { tolerance: RESIDUAL });
  series.bind(operator);
  const width = PANEL_ANGLE / (spectralRadius(operator.bounds()) + maxAbs(omegas));
  const rule = gaussLegendre(NODES);
  const offsets = Array.from(rule.nodes, (node) => (width * (node + 1)) / 2);
  const weights = Matrix.from(omegas.length, NODES, (k, j) =>
    cScale(cExp(complex(0, -omegas[k] * offsets[j])), (width * rule.weights[j]) / 2),
  );
  const sums = new Matrix(omegas.length, probes.length);
  const readings = new Matrix(NODES, probes.length);
  let [area, error] = [0, 0];
  for (let done = 0, count = 16, left = norm; ; count = done) {
    const times = Array.from({ length: count * NODES }, (_, at) => {
      return Math.floor(at / NODES) * width + offsets[at % NODES];
    });
    error += series.advance(state, 0, [...times, count * width], {
      probes,
      record(index, values) {
        if (index === times.length) return;
        readings.re.set(values, (index % NODES) * probes.length);
        if (index % NODES < NODES - 1) return;
        const panel = multiply(weights, readings);
        omegas.forEach((omega, k) => {
          const { re, im } = cExp(complex(0, -omega * done * width));
          sums.addRun(k * probes.length, panel, k * probes.length, probes.length, re, im);
        });
        area += width * maxAbs(readings.re);
        done++;
      },
    });
    const before = left;
    left = space.normOf(state);
    const target = Math.min(1e-4, (RESIDUAL * norm) / left);
    const points = omegas.map((omega) => complex(0, omega));
    const limits = { length: basisLength(size, REMAINDER_LENGTH), target };
    const rest = arnoldiResolvent(operator, state, probes, points, limits);
    const hopeless = done >= MAX_PANELS || Math.abs(left - before) < 1e-9 * before;
    if (!hopeless && !rest.every(({ converged }) => converged)) continue;
    return rest.map((each, k) => {
      const phase = cExp(complex(0, -omegas[k] * done * width));
      const values = each.values.map((value, p) => cAdd(sums.get(k, p), cMul(phase, value)));
      const scale = area + maxAbs(values.map(cAbs));
      return { ...each, values, error: each.error + (4 * scale * error) / norm };
    });
  }
}
