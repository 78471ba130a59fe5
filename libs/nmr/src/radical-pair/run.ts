// What all methods share: their declaration, the run over all spin problems, and its error.
import { grouped } from '@rholab/core';
import type { Citation, Context, Solution } from '@rholab/core';
import { NumericalError, runTask } from '@rholab/numerics';
import { inversionTerms } from './bromwich';
import { bandwidthOf, layoutOf, SLOT } from './pair';
import type { Pair } from './pair';
import { byConfiguration, configurationCensus } from './spin/configurations';
import type { Census } from './spin/division';
import { byMultiplet, multipletCensus } from './spin/multiplets';
import type { PairSystem } from './system';
import { pairTask } from './task';
import type { Scheme } from './task';

const ZIENTARA_1979: Citation = {
  key: 'Zientara1979',
  authors: ['G. P. Zientara', 'J. H. Freed'],
  title:
    'The variational method and the stochastic-Liouville equation. I. A finite element solution to the CIDN(E)P problem',
  year: 1979,
  source: 'J. Chem. Phys.',
  volume: 70,
  page: '2587',
};

export const REMARKS = {
  convention: 'J(r)(P_S − P_T), so S lies 2J above T; positive polarization is absorptive',
};

const MOST_INVERSION_TERMS = 20_000;
const MOST_CONFIGURATIONS = 1e9;
const ROUNDING = 1e-12;
/** A larger error estimate draws a warning. */
const UNCONVERGED = 1e-3;

export const rough = (value: number): string => {
  const rounded = Number(value.toPrecision(2));
  return rounded >= 1e4 || rounded < 1e-3 ? rounded.toExponential() : String(rounded);
};

export const censusOf = (system: PairSystem): Census =>
  system.secular ? configurationCensus(system) : multipletCensus(system);

/** The shortest length, in d, over which H₀ or scavenging changes ρ. Halving a longer step shows little. */
export const layerOf = (system: PairSystem): number =>
  1 / Math.sqrt(1 + censusOf(system).fastest + system.pair.scavenging);

const contourSolves = (pair: Pair, fastest: number): number =>
  inversionTerms(pair.times, bandwidthOf(pair, fastest));

export const SHARED = {
  version: 1,
  citations: [ZIENTARA_1979],
  tasks: [pairTask.name],
  equation: () => ({ name: 'stochastic Liouville equation', exact: true }),
  sizeAdvice: (system: PairSystem): string =>
    system.secular
      ? 'Take fewer fields, times, nodes or modes.'
      : 'The spin space grows fourfold with each proton. Set highField: true, drop the smallest couplings, or make nearly equal ones equal.',
};

/** Peak bytes, if a solve holds dense matrices of `shapes` times the spin elements. */
export function memoryOf(system: PairSystem, shapes: number): number {
  const { elements, problems } = censusOf(system);
  const { width } = layoutOf(system.pair);
  const matrices = (16 + 5 * shapes * shapes) * (system.pair.times.length > 0 ? 4 : 1);
  return (
    8 * matrices * elements * elements + (problems + system.larmor.length) * (48 * width + 800)
  );
}

/** Rough seconds, if a real solve takes `cubic`·n³ + `fixed` seconds for n spin elements. */
export function secondsOf(system: PairSystem, cubic: number, fixed: number): number {
  const { cubes, problems, terms, fastest } = censusOf(system);
  const solves = 1 + 4 * contourSolves(system.pair, fastest);
  return solves * (cubic * cubes + fixed * problems) + 2e-6 * terms;
}

export function sharedRefusal(system: PairSystem): string | null {
  const { terms, fastest } = censusOf(system);
  if (terms > MOST_CONFIGURATIONS)
    return `the fields and nuclei give ${rough(terms)} configurations, and the most is ${rough(MOST_CONFIGURATIONS)}. Make nearly equal couplings equal, or drop the smallest.`;
  const needed = contourSolves(system.pair, fastest);
  if (needed <= MOST_INVERSION_TERMS) return null;
  return `following the spin oscillations up to the last time takes ${rough(needed)} solves, and the most is ${grouped(MOST_INVERSION_TERMS)}. End times sooner${system.secular ? '' : ', or set highField: true'}.`;
}

export interface Outcome {
  /** For each scheme after the first, the most that it changes any result. */
  readonly changes: number[];
  /** The slowest mixing frequency Q, or Infinity. */
  readonly slowest: number;
  /** The first scheme's result. `error` is that of the scheme, and `advice` says how to lower it. */
  solution(error: number, advice: string, statistics?: Record<string, unknown>): Solution;
}

export function runSchemes(system: PairSystem, schemes: Scheme[], context: Context): Outcome {
  const { pair } = system;
  const division = system.secular ? byConfiguration(system) : byMultiplet(system);
  const { problems } = division;
  const { width, doubt } = layoutOf(pair);
  const rows = schemes.map((): Float64Array[] => []);
  const items = { from: 0, to: problems.length * schemes.length, width: width + 1 };
  let slowest = Infinity;
  runTask(pairTask, { pair, schemes, problems }, items, (index, row) => {
    if (!row.subarray(0, width).every(Number.isFinite)) {
      throw new NumericalError(
        'The radial equation overflowed. Check the units of the rates, and shorten the mesh.',
      );
    }
    rows[index % schemes.length].push(row.slice(0, width));
    slowest = Math.min(slowest, row[width] / 2);
    context.progress((index + 1) / items.to);
  });
  const [results, ...others] = rows.map((each) => division.combine(each));
  const largest = (of: (row: Float64Array, point: number) => number): number =>
    results.reduce((most, row, point) => Math.max(most, Math.abs(of(row, point))), 0);
  const changes = others.map((other) =>
    largest((row, point) =>
      row
        .subarray(0, doubt)
        .reduce((most, x, k) => Math.max(most, Math.abs(x - other[point][k])), 0),
    ),
  );
  const yieldDefect = largest(
    (row) => row[SLOT.singletYield] + row[SLOT.tripletYield] + row[SLOT.escapeYield] - 1,
  );
  return {
    changes,
    slowest,
    solution(error, advice, statistics) {
      const errorEstimate = error + largest((row) => row[doubt]) + yieldDefect + ROUNDING;
      if (errorEstimate > UNCONVERGED) {
        const remedy =
          yieldDefect > error
            ? 'Round-off keeps the yields from adding up to 1, as when a deep well holds the pair for very long.'
            : advice;
        context.warn({
          code: 'not-converged',
          message: `The results may be off by ${rough(errorEstimate)}. ${remedy}`,
        });
      }
      return {
        ...system.dataset(results),
        errorEstimate,
        statistics: {
          ...statistics,
          spinElements: censusOf(system).elements,
          spinProblems: problems.length,
          yieldDefect,
          remarks: REMARKS,
        },
      };
    },
  };
}
