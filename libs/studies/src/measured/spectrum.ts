// Spectra over a magnetic field, as spectrometers export them: in gauss or mT, under any headings.
import type { Dataset, Problem, Registry, Warning } from '@rholab/core';
import { FIELD_UNITS } from '@rholab/formats/read';
import { refusalOf, withChanges } from '../paths';
import type { Column } from './columns';

/** A derivative adds up to about nothing. A column whose sum is over this share of its magnitudes is an absorption. */
const ONE_SIGNED = 0.9;

const numbersOf = ({ values }: Column): number[] => values.filter((value) => value !== null);
const meanOf = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;

/** The columns with the field in mT, and with the names of the result where they had none of them. */
export function asSpectrum(
  columns: readonly Column[],
  result: Dataset,
): { columns: readonly Column[]; warnings: Warning[] } {
  const dim = Object.keys(result.coords).find((name) => result.coords[name].unit === 'mT');
  const unitOf = ({ unit = '' }: Column): number | undefined => FIELD_UNITS.get(unit.toLowerCase());
  const found = [
    columns.findIndex(({ name }) => name === dim),
    columns.findIndex(unitOf),
    columns.length === 2 ? 0 : -1,
  ];
  const index = found.find((k) => k >= 0);
  if (!dim || index === undefined) return { columns, warnings: [] };
  const warnings: Warning[] = [];
  const other = columns.length === 2 ? 1 - index : index + 1;
  const [field, next] = [columns[index], columns[other]];
  const ratio = meanOf(numbersOf(field)) / meanOf(result.coords[dim].values);
  const isGauss = !field.unit && ratio > 5 && ratio < 20;
  if (isGauss)
    warnings.push({
      code: 'assumed-unit',
      message: 'The field has no unit, and its size says that it is in gauss.',
    });
  const perMillitesla = isGauss ? 10 : unitOf(field);
  const values = field.values.map((value) => value && value / (perMillitesla ?? 1));
  const named = columns.with(index, {
    ...field,
    name: dim,
    unit: perMillitesla ? 'mT' : field.unit,
    values,
  });
  const isNamed = columns.some(({ name = '' }) => Object.hasOwn(result.data, name));
  if (isNamed || !next || !result.data.derivative) return { columns: named, warnings };
  const signal = numbersOf(next);

  const edge = (signal[0] + signal[signal.length - 1]) / 2;
  const heights = signal.map((value) => value - edge);
  const isAbsorption = Math.abs(meanOf(heights)) > ONE_SIGNED * meanOf(heights.map(Math.abs));
  if (isAbsorption)
    warnings.push({
      code: 'assumed-absorption',
      message: 'The spectrum has one sign, so it is taken for an absorption, and not a derivative.',
    });
  return {
    columns: named.with(other, {
      ...next,
      name: isAbsorption ? 'absorption' : 'derivative',
      unit: undefined,
    }),
    warnings,
  };
}

/** The problem with the conditions that the data record and it leaves out. Where the two differ, the problem's stand. */
export function withConditions(
  problem: Problem,
  columns: readonly Column[],
  registry: Registry,
): { problem: Problem; warnings: Warning[] } {
  const recorded = columns.flatMap(({ conditions = {} }) => Object.entries(conditions));
  const given = problem.parameters;
  const missing = recorded.filter(([key]) => !Object.hasOwn(given, key));
  const filled = withChanges(
    problem,
    missing.map(([key, value]) => [`parameters.${key}`, value]),
  );
  const warnings = recorded
    .filter(([key, value]) => Math.abs(Number(given[key]) / value - 1) > 1e-7)
    .map(([key, value]) => ({
      code: 'other-conditions',
      message: `The data were recorded with ${key} ${value}, and the problem has ${Number(given[key])}. Leave the key out to take the recorded value.`,
    }));
  const isWorse = refusalOf(registry, filled) && !refusalOf(registry, problem);
  return { problem: isWorse ? problem : filled, warnings };
}
