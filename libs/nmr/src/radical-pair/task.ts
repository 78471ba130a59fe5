// One spin problem under one scheme, on any thread.
import { cDiv, complex, exp, maxAbs } from '@rholab/numerics';
import type { Task } from '@rholab/numerics';
import { invertLaplace } from './bromwich';
import { bandwidthOf, layoutOf, SLOT } from './pair';
import type { Pair } from './pair';
import { eigenfunctionSolver } from './radial/eigenfunction';
import { analyticSolver } from './radial/free';
import { meshSolver } from './radial/sweep';
import type { MeshScheme } from './radial/sweep';
import type { RadialSolver } from './radial/transform';
import type { SpinProblem } from './spin/operators';
import { Sector } from './spin/sector';

export type Scheme =
  | MeshScheme
  | { readonly kind: 'eigenfunctions'; readonly modes: number; readonly radius: number }
  | { readonly kind: 'analytic' };

export interface Setup {
  readonly pair: Pair;
  readonly schemes: readonly Scheme[];
  readonly problems: readonly SpinProblem[];
}

function solverOf(pair: Pair, scheme: Scheme): RadialSolver {
  if (scheme.kind === 'analytic') return analyticSolver(pair);
  if (scheme.kind === 'eigenfunctions')
    return eigenfunctionSolver(pair, scheme.modes, scheme.radius);
  return meshSolver(pair, scheme);
}

function fillRow(pair: Pair, sector: Sector, solve: RadialSolver, row: Float64Array): void {
  const { times, scavenging } = pair;
  const layout = layoutOf(pair);
  const { products, escaped } = solve(sector, complex(scavenging));
  row.set(products.subarray(0, 2), SLOT.singletYield);
  row.set(escaped.re, SLOT.escapeYield);
  row.set(products.subarray(2), layout.nuclei);

  const born = sector.initial.dotRun(0, sector.observables, 0, sector.size).re;
  row.fill(born, layout.survival, layout.polarizationTrace);
  // Scavenging ignores spin and place, so it only multiplies the traces.
  row[layout.doubt] = invertLaplace(
    (sigma) => {
      const present = solve(sector, sigma).escaped;
      return [0, 1].map((k) => cDiv(present.get(k, 0), sigma));
    },
    times,
    bandwidthOf(pair, maxAbs(sector.frequencies)),
    (k, [survival, polarization]) => {
      const left = exp(-scavenging * times[k]);
      row[layout.survival + k] = left * survival;
      row[layout.polarizationTrace + k] = left * polarization;
    },
  );
}

/** The scheme runs fastest with the index. A row ends in one more number: the slowest frequency. */
export const pairTask: Task<Setup> = {
  name: 'radical-pair',
  start({ pair, schemes, problems }) {
    const solvers = schemes.map((scheme) => solverOf(pair, scheme));
    return (index, row) => {
      const sector = new Sector(pair, problems[Math.floor(index / schemes.length)]);
      fillRow(pair, sector, solvers[index % schemes.length], row);
      row[row.length - 1] = sector.frequencies.reduce(
        (a, b) => Math.min(a, b || Infinity),
        Infinity,
      );
    };
  },
};
