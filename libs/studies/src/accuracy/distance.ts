// How far one result is from another.
import { differenceAt, shapeOf } from '@rholab/core';
import type { Dataset, Result, Variable } from '@rholab/core';
import { hypot, maxAbs } from '@rholab/numerics';

export const NORMS = {
  frobenius: 'the Frobenius distance of ρ',
  kondov: '|1 − Tr(ρ ρ_ref)/Tr(ρ_ref²)|',
  max: 'the largest deviation of any reported value',
  rms: 'the root-mean-square deviation of the reported values',
} as const;
export type Norm = keyof typeof NORMS;

/**
 * The names of the variables that two results hold in one shape. Those that the statistic `descriptive`
 * lists tell of the calculation and not of the answer, and are left out.
 */
export function sharedVariables(a: Dataset & Partial<Result>, b: Dataset): string[] {
  const descriptive = (a.diagnostics?.descriptive ?? []) as string[];
  const outline = (result: Dataset, name: string): string =>
    [...result.data[name].dims, ...shapeOf(result, result.data[name])].join();
  return Object.keys(a.data).filter(
    (name) =>
      !descriptive.includes(name) &&
      Object.hasOwn(b.data, name) &&
      outline(a, name) === outline(b, name),
  );
}

/** The largest of `measure` over every value that two results share. */
function largest(
  a: Dataset,
  b: Dataset,
  names: readonly string[],
  measure: (difference: number, stderr: number) => number,
): number {
  let worst = 0;
  for (const name of names) {
    const [x, y] = [a.data[name], b.data[name]];
    for (let k = 0; k < x.re.length; k++) {
      const stderr = hypot(x.stderr?.[k] || 0, y.stderr?.[k] || 0);
      worst = Math.max(worst, measure(differenceAt(x, y, k), stderr));
    }
  }
  return worst;
}

export function maxDeviation(a: Dataset, b: Dataset, names = sharedVariables(a, b)): number {
  return largest(a, b, names, (difference) => difference);
}

/** The largest deviation, less what noise can explain: four combined standard errors. */
export function significantDeviation(a: Dataset, b: Dataset): number {
  return largest(a, b, sharedVariables(a, b), (difference, stderr) => difference - 4 * stderr);
}

/** The largest deviation in combined standard errors. `floor` stands in where there is no noise yet. */
export function deviationInSigmas(a: Dataset, b: Dataset, floor: number): number {
  return largest(a, b, sharedVariables(a, b), (d, stderr) => d / Math.max(stderr, floor));
}

/** The largest standard error, which is 0 for a deterministic result. */
export function noiseOf({ data }: Dataset): number {
  const finite = (values?: Float64Array): Float64Array | number[] =>
    values?.filter(Number.isFinite) ?? [];
  return maxAbs(Object.values(data).map(({ stderr }) => maxAbs(finite(stderr))));
}

/** What rounding alone does to the largest reported value. */
export function roundingOf({ data }: Dataset): number {
  const arrays = Object.values(data).flatMap(({ re, im }) => (im ? [re, im] : [re]));
  return (
    4 * Number.EPSILON * maxAbs(arrays.map((values) => maxAbs(values.filter(Number.isFinite))))
  );
}

export const isStochastic = ({ data }: Result): boolean =>
  Object.values(data).some(({ stderr }) => stderr);

/** The error in a norm. Those of ρ take the variable `state`, and their largest value over time. */
export function errorIn(norm: Norm, result: Dataset, reference: Dataset, state = ''): number {
  if (norm === 'max') return maxDeviation(result, reference);
  if (norm === 'rms') {
    const names = sharedVariables(result, reference);
    const sum = (of: (name: string) => number): number =>
      names.reduce((s, name) => s + of(name), 0);
    const length = (name: string): number => result.data[name].re.length;
    return Math.sqrt(
      sum((name) => squares(result.data[name], reference.data[name], 0, length(name))) /
        sum(length),
    );
  }
  const [rho, exact] = [result.data[state], reference.data[state]];
  const [rows, columns] = shapeOf(result, rho).slice(-2);
  let worst = 0;
  for (let from = 0, to = rows * columns; from < rho.re.length; from = to, to += rows * columns) {
    const error =
      norm === 'frobenius'
        ? Math.sqrt(squares(rho, exact, from, to))
        : kondov(rho, exact, from, to);
    worst = Math.max(worst, error);
  }
  return worst;
}

function squares(a: Variable, b: Variable, from: number, to: number): number {
  let sum = 0;
  for (let k = from; k < to; k++) {
    const difference = differenceAt(a, b, k);
    sum += difference * difference;
  }
  return sum;
}

/**
 * Eq. 4.2 of Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001), with the
 * difference taken first, so that nothing cancels. It is blind to errors orthogonal to the reference.
 */
function kondov(rho: Variable, exact: Variable, from: number, to: number): number {
  let [overlap, purity] = [0, 0];
  for (let k = from; k < to; k++) {
    const [re, im] = [exact.re[k], exact.im?.[k] ?? 0];
    overlap += (rho.re[k] - re) * re + ((rho.im?.[k] ?? 0) - im) * im;
    purity += re * re + im * im;
  }
  return Math.abs(overlap / purity);
}
