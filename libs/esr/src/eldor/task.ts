// S = v†·exp(−ℒ∓t₂)·P†·exp(−ℒ₀T)·P·exp(−ℒ₊t₁)·v, or its transform, at one tilt. Gupta, Chaudhari and
// Freed, J. Chem. Phys. 154, 084115 (2021).
import {
  complex,
  denseOf,
  interleaved,
  maxAbs,
  shiftedSystem,
  SplitOperator,
  Workspace,
} from '@rholab/numerics';
import type { ShiftWindow } from '@rholab/numerics';
import { liouvilleMatrix, startOf } from '../liouville/assemble';
import { Basis } from '../liouville/basis';
import type { Truncation } from '../liouville/basis';
import { rangeOf } from '../model/grids';
import { extentOf, leastWidth } from '../model/scales';
import type { Tilt } from '../model/scales';
import type { Species } from '../model/species';
import { leadingBlock, rationalArnoldi } from '../solvers/rational';
import type { Resolvent } from '../solvers/problem';
import { CONDITION, isPointwise, strictSolver, tallyOf } from '../solvers/solver';
import type { InnerSolver, RationalSolver, Solver, Tally } from '../solvers/solver';
import { pieceTask } from '../truncation/average';
import type { Piece, Progress } from '../truncation/average';
import { denseEvolution, Mixing, sparseEvolution } from './mixing';
import { isSquare, joined, overSpread, signalOf } from './signal';
import type { Acquisition } from './system';

const { fromReal, largest } = interleaved;

export interface EldorSetup {
  readonly species: Species;
  readonly truncation: Truncation;
  readonly tilts: readonly Tilt[];
  readonly solver: Solver;
  readonly acquisition: Acquisition;
  readonly tolerance: number;
}

/** The share of the tolerance for the exponentials, and for the average over a Gaussian. */
const SHARE = 0.01;

/** The shifts z at which ℒ₊ + z must be solved well. Only plain transforms can do with their own grids. */
export function shiftWindow(
  species: Species,
  { axes, inTime, deadTimes }: Acquisition,
): ShiftWindow {
  const ends = inTime ? [] : axes.flatMap(rangeOf);
  const longest = inTime ? Math.max(...axes.map(maxAbs)) : 0;
  const { spread } = species.sites[0].relaxation;
  const [low, high] = extentOf(species);
  const damping = inTime ? 1 / Math.max(longest, 1 / (high - low + 1e-3)) : 0;
  if (!inTime && spread > 0)
    ends.push(Math.min(...ends) - 5 * spread, Math.max(...ends) + 5 * spread);
  if (inTime || spread > 0 || deadTimes.some(Boolean)) {
    const margin = (high - low) / 4 + 2 * (leastWidth(species) + damping);
    ends.push(low - margin, high + margin);
  }
  return { damping, from: -Math.max(...ends), to: -Math.min(...ends) };
}

interface Sequence extends EldorSetup, Resolvent {
  readonly mixing: Mixing;
  readonly sigma: number;
  readonly tally: Tally;
  readonly progress?: Progress;
}

export const eldorTask = pieceTask<EldorSetup>('eldor-2d', (setup) => {
  const { species, truncation, tilts, solver, acquisition, tolerance } = setup;
  const basis = new Basis(species, truncation, 'coherence');
  const start = startOf(species, basis);
  return (index, progress) =>
    Workspace.current.scoped(() => {
      const { cosine } = tilts[index];
      const matrix = liouvilleMatrix(species, basis, cosine);
      const tally = { ...tallyOf(), dimension: basis.size, nonzeros: matrix.values.length };
      const mixing = new Mixing(
        species,
        truncation,
        basis,
        cosine,
        acquisition,
        (populations) =>
          solver.kind === 'dense'
            ? denseEvolution(populations)
            : sparseEvolution(populations, (SHARE * tolerance) / 10, tally),
        tally,
      );
      const sigma = species.sites[0].relaxation.spread;
      const sequence = { ...setup, matrix, start, mixing, sigma, tally, progress };
      const piece =
        solver.kind === 'rational'
          ? projected(sequence, solver)
          : isPointwise(solver)
            ? swept(sequence, solver)
            : whole(sequence);
      tally.error += mixing.error + (sigma > 0 && !acquisition.inTime ? SHARE * tolerance : 0);
      return { ...piece, tally };
    });
});

function whole({
  matrix,
  start,
  mixing,
  acquisition,
  sigma,
  tolerance,
}: Sequence): Omit<Piece, 'tally'> {
  const units = Array.from(start, (_, k) =>
    new Float64Array(2 * start.length).fill(1, 2 * k, 2 * k + 1),
  );
  const model = { matrix: denseOf(matrix), start, couplings: mixing.between(units, units) };
  return { values: signalOf(model, acquisition, sigma, SHARE * tolerance) };
}

function projected(sequence: Sequence, solver: RationalSolver): Omit<Piece, 'tally'> {
  const { species, matrix, start, mixing, acquisition, sigma, tolerance, tally, progress } =
    sequence;
  const operator = new SplitOperator(matrix);
  const window = shiftWindow(species, acquisition);
  const { answer, ...details } = rationalArnoldi(
    operator,
    start,
    window,
    solver,
    tally,
    (space, fewer) => {
      const couplings = mixing.between(space.vectors, space.vectors, progress);
      const [answer, rough] = [space.vectors.length, fewer].map((size) => {
        const model = {
          matrix: leadingBlock(space.reduced, size),
          start: new Float64Array(size).fill(1, 0, 1),
          couplings: couplings.map((coupling) => leadingBlock(coupling, size)),
        };
        return signalOf(model, acquisition, sigma, SHARE * tolerance);
      });
      return { answer, change: largest(answer, rough) / (largest(answer) || 1) };
    },
  );
  tally.applications += operator.products;
  return { values: answer, details };
}

function swept(sequence: Sequence, solver: InnerSolver): Omit<Piece, 'tally'> {
  const { matrix, start, mixing, acquisition, sigma, tolerance, tally, progress } = sequence;
  const operator = new SplitOperator(matrix);
  const solve = strictSolver(solver, tally);
  const sides = acquisition.deadTimes.map((time) => {
    const side = fromReal(start);
    if (time > 0) tally.error += sparseEvolution(matrix, solver.tolerance, tally)([side], time);
    return side;
  });
  const values = overSpread(acquisition, sigma, SHARE * tolerance, (shift) => {
    const solutions = (axis: number): Float64Array[] =>
      Array.from(acquisition.axes[axis], (omega, k) => {
        if (axis === 0 && sigma === 0) progress?.(k / (2 * acquisition.axes[0].length));
        return solve(shiftedSystem(operator, complex(0, shift - omega)), sides[axis]).x;
      });
    const first = solutions(0);
    const report = sigma === 0 ? (share: number) => progress?.((1 + share) / 2) : undefined;
    return joined(mixing.between(first, isSquare(acquisition) ? first : solutions(1), report));
  });
  tally.error += CONDITION * tally.residual;
  tally.applications += operator.products;
  return { values };
}
