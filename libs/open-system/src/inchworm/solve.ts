// Averages the replicas, and reports them.
import { Moments } from '@rholab/core';
import type { Context, Dataset, Solution, Variable } from '@rholab/core';
import { maxAbs, Random } from '@rholab/numerics';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { joinOutputs } from '../outputs/outputs';
import { Columns, variableIn } from '../trajectories/columns';
import { ErrorBudget } from './errors';
import type { DiagramPlan } from './plan';
import { overlap } from './sampling/blocks';
import { outputWriter, replicaSampler, startReplicas } from './sampling/replica';
import type { ReplicaSetup } from './sampling/replica';
import { setUp } from './setup';

export const varianceName = (name: string): string => `${name}Variance`;

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function solveDiagrams(plan: DiagramPlan, context: Context): Solution {
  const { system, options } = plan;
  const columns = new Columns(system);
  const setup = setUp(plan, columns, context);
  const { moments, statistics, ...means } = options.replicas
    ? average(setup, columns, options.replicas, context)
    : solveOnce(setup, columns);
  const budget = new ErrorBudget(setup, moments);
  const step = plan.step * system.units.hbar;
  const { warnings, trustedUntil } = budget.judge(columns.layout.stops, step);
  for (const warning of warnings) context.warn(warning);
  if (options.replicas === 1)
    context.warn({
      code: 'not-converged',
      message: 'One replica has no standard error. Run more of them.',
    });

  const write = outputWriter(setup);
  /** How far a change of the probes moves each column. */
  const effect = (change: Float64Array): Float64Array => {
    const row = new Float64Array(columns.width);
    write(change, 0, row);
    return row;
  };
  const { truncation } = budget;
  const [stepError, orderError] = [budget.step, truncation ?? budget.step.map(() => 0)].map(
    (change) => maxAbs(effect(change)),
  );
  const stateError = Math.SQRT2 * (maxAbs(budget.step) + maxAbs(truncation ?? []));
  const errors = columns.finish(moments.mean, stateError, context);
  const formulaErrors = system.operators.formulas.map(({ name }) => errors[name]);
  const { coords, data } = joinOutputs([lowestEigenvalues(system), means]);
  const counts = countsOf(setup, moments);
  return {
    coords,
    data,
    errorEstimate: truncation && Math.max(stepError + orderError, ...formulaErrors),
    statistics: {
      ...statistics,
      ...(plan.algorithm !== 'dyson-bare' && { steps: plan.steps, step, stepError }),
      ...(!/bare|direct|quadrature/.test(plan.algorithm) && { bathScale: plan.bathScale }),
      ...(truncation && {
        orderError,
        orderContributions: budget.orders.map((each) => sizes(effect(each), columns)),
      }),
      ...counts,
      trustedUntil,
      remarks: {
        diagrams: `${counts.bathEvaluations.toLocaleString('en-US')} bath evaluations${counts.saving > 0 ? `, ${(100 * counts.saving).toFixed(1)}% saved by reuse` : ''}; average sign ${counts.averageSign.toPrecision(2)}`,
      },
    },
  };
}

type Outcome = Dataset & { moments: Moments; statistics: Record<string, unknown> };

function average(setup: ReplicaSetup, columns: Columns, count: number, context: Context): Outcome {
  return context.average({
    sampler: replicaSampler,
    setup,
    width: columns.width,
    count,
    summarise: (moments) => ({
      coords: columns.coords,
      data: Object.fromEntries(
        columns.fields.map(({ name, dims, column, length, complex }) => [
          name,
          moments.variable(dims, column, length, complex),
        ]),
      ),
    }),
    derived: {
      columns: setup.spreads.length > 0 ? setup.places.values : columns.formulaColumns,
      evaluate: (row) => ({ ...columns.formulas(row), ...variances(setup, columns, row, count) }),
    },
  });
}

function solveOnce(setup: ReplicaSetup, columns: Columns): Outcome {
  const [row, moments] = [new Float64Array(columns.width), new Moments(columns.width)];
  startReplicas(setup)(new Random(0), row, 0);
  moments.add(row);
  const fields = Object.fromEntries(
    columns.fields.map((field) => [field.name, variableIn(row, field)]),
  );
  return {
    coords: columns.coords,
    data: { ...fields, ...columns.formulas(row) },
    moments,
    statistics: {},
  };
}

function variances(
  { spreads, places, initial: { length: size } }: ReplicaSetup,
  { observables }: Columns,
  means: Float64Array,
  count: number,
): Record<string, Variable> {
  if (spreads.length === 0) return {};
  let at = places.spreads;
  return Object.fromEntries(
    observables.map(({ name, dims, length }) => {
      const re = new Float64Array(length);
      for (let k = 0; k < length; k++, at += size + 1) {
        const spread = means[at + size] - overlap(means.subarray(at, at + size), means, at);
        re[k] = (Math.max(0, spread) * count) / (count - 1);
      }
      return [varianceName(name), { dims, re }];
    }),
  );
}

/** The largest entry among the observables, at each output time. */
function sizes(row: Float64Array, { observables, coords }: Columns): number[] {
  const largest = Array.from(coords.t?.values ?? [], () => 0);
  for (const { column, length, complex } of observables) {
    for (let k = 0; k < (complex ? 2 : 1) * length; k++)
      largest[k % largest.length] = Math.max(
        largest[k % largest.length],
        Math.abs(row[column + k]),
      );
  }
  return largest;
}

interface Counts {
  readonly bathEvaluations: number;
  readonly bathEvaluationsByOrder: number[];
  readonly withoutReuseByOrder: number[];
  readonly saving: number;
  readonly averageSign: number;
}

function countsOf(
  { places, expansion: { order }, initial }: ReplicaSetup,
  { mean, count }: Moments,
): Counts {
  const [made, needed] = [places.tally, places.tally + order].map((start) =>
    Array.from(mean.subarray(start, start + order), (each) => Math.round(count * each)),
  );
  const norms = places.tally + 2 * order;
  const sum = mean.subarray(norms + 1, norms + 1 + initial.length);
  return {
    bathEvaluations: total(made),
    bathEvaluationsByOrder: made,
    withoutReuseByOrder: needed,
    saving: 1 - total(made) / total(needed) || 0,
    averageSign: mean[norms] > 0 ? Math.sqrt(overlap(sum, sum)) / mean[norms] : 1,
  };
}
