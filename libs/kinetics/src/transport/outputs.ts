// The results of the expanded open system, as those of the chain.
import type { Context, Dataset, Solution } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import type { Report } from '@rholab/open-system/hops/report';
import type { Columns } from '@rholab/open-system/trajectories/columns';
import { Analysis } from './analysis';
import type { Chain } from './chain';

/** The variables that are linear in ρ. */
function linearOutputs({ sites, times }: Chain, { coords, data }: Dataset): Dataset {
  const { population, meanDisplacement } = data;
  const turned = (values: Float64Array): Float64Array =>
    values.map((_, at) => values[(at % sites) * times.length + Math.floor(at / sites)]);
  const { re, stderr } = population;
  return {
    coords: { t: coords.t, site: coords.site },
    data: {
      population: {
        dims: ['t', 'site'],
        re: turned(re),
        ...(stderr && { stderr: turned(stderr) }),
      },
      meanDisplacement: { ...meanDisplacement, unit: 'Å' },
    },
  };
}

/** For the hierarchy of pure states, which gives the fit its errors by a jackknife. */
export function chainReport(chain: Chain, columns: Columns): Report {
  const analysis = new Analysis(chain);
  const fields = Object.fromEntries(columns.observables.map((field) => [field.name, field]));
  const read = (row: Float64Array, name: string): Float64Array =>
    row.slice(fields[name].column, fields[name].column + fields[name].length);
  return {
    summarise(moments) {
      const variables = columns.observables.map(
        ({ name, dims, column, length }) => [name, moments.variable(dims, column, length)] as const,
      );
      return linearOutputs(chain, { coords: columns.coords, data: Object.fromEntries(variables) });
    },
    derived: {
      columns: Math.max(
        ...[fields.meanDisplacement, fields.square].map(({ column, length }) => column + length),
      ),
      evaluate: (row) => analysis.variables(read(row, 'meanDisplacement'), read(row, 'square')),
    },
    finish(dataset, mean, stateError, context) {
      analysis.judge(dataset.data, context);
      // An error of the baths disturbs the carrier where it is, so it is taken as relative to its spread.
      const [displacement, square] = [read(mean, 'meanDisplacement'), read(mean, 'square')];
      const errors = [
        square.map((x) => stateError * Math.sqrt(Math.abs(x))),
        square.map((x) => stateError * Math.abs(x)),
      ];
      return {
        ...dataset,
        errors: {
          population: stateError,
          meanDisplacement: maxAbs(errors[0]),
          ...largest(analysis.bounds(displacement, square, errors)),
        },
      };
    },
  };
}

/** For any other method. Its errors are known only time by time, so those of the fit are upper bounds. */
export function chainSolution(chain: Chain, solution: Solution, context: Context): Solution {
  const analysis = new Analysis(chain);
  const { coords, data } = linearOutputs(chain, solution);
  const { meanDisplacement: first, square: second } = solution.data;
  const stderr =
    first.stderr &&
    second.stderr &&
    analysis.bounds(first.re, second.re, [first.stderr, second.stderr]);
  for (const [name, variable] of Object.entries(analysis.variables(first.re, second.re)))
    data[name] = { ...variable, ...(stderr && { stderr: stderr[name] }) };
  analysis.judge(data, context);
  const { errorEstimate, statistics } = solution;
  if (errorEstimate === null) return { coords, data, errorEstimate, statistics };
  const known = (statistics?.errorEstimates ?? {}) as Record<string, number | undefined>;
  const errorOf = (name: string): number => known[name] ?? errorEstimate;
  const moments = ['meanDisplacement', 'square'].map((name) =>
    chain.times.map(() => errorOf(name)),
  );
  const errorEstimates = {
    population: errorOf('population'),
    meanDisplacement: errorOf('meanDisplacement'),
    ...largest(analysis.bounds(first.re, second.re, moments)),
  };
  return {
    coords,
    data,
    errorEstimate: Math.max(...Object.values(errorEstimates)),
    statistics: { ...statistics, errorEstimates },
  };
}

const largest = (errors: Record<string, Float64Array>): Record<string, number> =>
  Object.fromEntries(Object.entries(errors).map(([name, values]) => [name, maxAbs(values)]));
