// The pair at all orientations, in Y_lm(donor)·Y_l′,−m(acceptor) + (m → −m). κ is odd in each dipole, so
// the populations have even l and l′, and the coherence odd ones. The matrix is stiff, and small.
import type { Method } from '@rholab/core';
import { expm, Matrix, multiply, parity, wigner3j } from '@rholab/numerics';
import { converge, declareExpansion } from '../langevin/ranks';
import type { RankOptions } from '../langevin/ranks';
import type { TransferSystem } from './system';
import { fillGenerator } from './task';
import type { Pair } from './task';

const MOST_RANK = 20;
const MOST_SOUGHT = 14;
const raise = (rank: number): number => rank + 2;

interface State {
  readonly ranks: readonly number[];
  readonly m: number;
  /** Its index in a trajectory's state. */
  readonly part: number;
}

function statesOf({ detuning }: Pair, rank: number): State[] {
  const states: State[] = [];
  for (let l = 0; l <= rank; l++)
    for (let other = l & 1; other <= rank; other += 2)
      for (let m = 0; m <= Math.min(l, other); m++)
        for (const part of l & 1 ? (detuning ? [2, 3] : [3]) : [0, 1])
          states.push({ ranks: [l, other], m, part });
  return states;
}

/** ⟨l m| C¹ |l′ m′⟩, for the component of the unit vector that links them. */
const dipole = (l: number, m: number, other: number, otherM: number): number =>
  parity(m) *
  Math.sqrt((2 * l + 1) * (2 * other + 1)) *
  wigner3j(l, 1, other, 0, 0, 0) *
  wigner3j(l, 1, other, -m, m - otherM, otherM);

/** ⟨a| κ |b⟩, where κ = −2·C₀C₀′ − C₁C₋₁′ − C₋₁C₁′. */
function kappa(a: State, b: State): number {
  if (Math.abs(a.m - b.m) > 1 || a.ranks.some((l, k) => Math.abs(l - b.ranks[k]) !== 1)) return 0;
  const weight = a.m === b.m ? 2 : a.m * b.m === 0 ? Math.SQRT2 : 1;
  return (
    -weight * dipole(a.ranks[0], a.m, b.ranks[0], b.m) * dipole(a.ranks[1], -a.m, b.ranks[1], -b.m)
  );
}

/** The first two entries of exp(A·t)·e₀, at each time. */
export function populationsOf(generator: Matrix, times: Float64Array): Float64Array {
  const row = new Float64Array(2 * times.length);
  let state = Matrix.from(generator.rows, 1, (k) => Number(k === 0));
  let [step, propagator] = [0, generator];
  times.forEach((time, k) => {
    const interval = time - (times[k - 1] ?? 0);
    if (interval > 0) {
      if (Math.abs(interval - step) > 1e-11 * interval)
        [step, propagator] = [interval, expm(generator.scaled(interval))];
      state = multiply(propagator, state);
    }
    [row[k], row[times.length + k]] = state.re;
  });
  return row;
}

function solveAt(
  { pair, times }: TransferSystem,
  rank: number,
): { row: Float64Array; dimension: number } {
  const states = statesOf(pair, rank);
  const own = fillGenerator(new Float64Array(16), pair, 0, 1);
  const coupled = fillGenerator(new Float64Array(16), pair, pair.coupling, 1, 0);
  const generator = Matrix.from(states.length, states.length, (i, j) => {
    const [a, b] = [states[i], states[j]];
    const at = 4 * a.part + b.part;
    if (a.m !== b.m || a.ranks.some((l, k) => l !== b.ranks[k]))
      return coupled[at] && coupled[at] * kappa(a, b);
    return (
      own[at] -
      (i === j ? a.ranks.reduce((sum, l, k) => sum + pair.diffusion[k] * l * (l + 1), 0) : 0)
    );
  });
  return { row: populationsOf(generator, times), dimension: states.length };
}

const sizeOf = ({ pair }: TransferSystem, rank: number): number => statesOf(pair, rank).length;

export const transferFokkerPlanck: Method<TransferSystem, RankOptions> = {
  ...declareExpansion(MOST_RANK, raise),
  version: 1,
  memory(system, { lMax }) {
    const size = sizeOf(system, lMax ? raise(lMax) : MOST_SOUGHT);
    return 120 * size * size + 100 * system.times.length;
  },
  refusal: () => null,
  seconds(system, { lMax }) {
    const size = sizeOf(system, raise(lMax ?? 8));
    const intervals = new Set(
      Array.from(system.times, (time, k) => (time - (system.times[k - 1] ?? 0)).toPrecision(10)),
    );
    return size * size * (1e-8 * size * intervals.size + 3e-9 * system.times.length);
  },
  solve: (system, options, context) =>
    converge(
      {
        first: 2,
        most: MOST_SOUGHT,
        raise,
        solve: (rank) => solveAt(system, rank),
        dataset: (row) => system.dataset(row),
      },
      options,
      context,
    ),
};
