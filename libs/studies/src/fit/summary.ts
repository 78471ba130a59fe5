import type { Variable } from '@rholab/core';
import type { Figure, Panel } from '@rholab/plot';
import { brief, labelledCoord, variableOf, withUnit } from '../labelled';
import { abscissaOf, labelOfPart, RowLayout } from '../measured/layout';
import type { Summary, Table } from '../study';
import { gatherWarnings } from '../warnings';
import { doubtsOf } from './doubts';
import { estimatesOf } from './estimates';
import type { Estimates } from './estimates';
import type { MisfitSettings } from './misfit';
import type { Optimum, Task } from './search';

const CORRELATION_DIMS = ['parameter', 'otherParameter'];
const MOST_DRAWN = 3;
const MOST_CORRELATIONS_SHOWN = 10;

export function summarise(task: Task, optimum: Optimum, settings: MisfitSettings): Summary {
  const { channels, unknowns, misfit, shift } = task;
  const { values, fitted, prediction, status, iterations } = optimum;
  const { result } = prediction;
  const layout = new RowLayout(channels, result);
  channels.forEach((channel, k) => {
    const unit = settings.amplitude ? undefined : result.data[channel.variable].unit;
    const measured = channel.parts.map((part) => part.values);
    const name = layout.add(channel, 'data', measured, unit);
    if (channel.sigma)
      layout.data[name] = { ...layout.data[name], stderr: layout.spread(channel, channel.sigma) };
    layout.add(channel, 'fit', fitted[k], unit);
    layout.add(
      channel,
      'residual',
      measured.map((part, p) => part.map((y, i) => y - fitted[k][p][i])),
      unit,
    );
  });
  const taken = [
    ...Object.keys({ ...layout.coords, ...layout.data }),
    'correlation',
    ...CORRELATION_DIMS,
  ];
  const estimates = estimatesOf(
    task,
    optimum,
    misfit.isWeighted && settings.weights === 'absolute',
    taken,
  );
  const { names, stderr, correlation, chiSquared, freedom, isAbsolute } = estimates;
  const scalars = names.map((name, k): [string, Variable] => [
    name,
    {
      ...variableOf(
        [],
        [values[k]],
        shift && k === unknowns.length ? result.coords[shift.dim].unit : undefined,
      ),
      stderr: variableOf([], [stderr[k]]).re,
    },
  ]);
  const quality = misfit.isWeighted
    ? `χ² is ${brief(chiSquared, 4)} for ${freedom} degrees of freedom.`
    : `The residuals scatter by ${brief(Math.sqrt(chiSquared / freedom), 3)}, with ${freedom} degrees of freedom.`;
  const failures = {
    converged: undefined,
    stalled: `The fit has not converged: no step improves it. Tighten the method's options, bound the parameters, or start elsewhere.${task.predictor.lastError ? ` A trial failed: ${task.predictor.lastError}` : ''}`,
    'out-of-iterations': `The fit has not converged in ${iterations} iterations. Raise --iterations, or start elsewhere.`,
  };
  return {
    coords: {
      ...layout.coords,
      ...Object.fromEntries(CORRELATION_DIMS.map((dim) => [dim, labelledCoord(names)])),
    },
    data: {
      ...Object.fromEntries(scalars),
      correlation: variableOf(
        CORRELATION_DIMS,
        correlation.flatMap((row) => [...row]),
      ),
      ...layout.data,
    },
    findings: {
      paths: Object.fromEntries(unknowns.map(({ path }, k) => [names[k], path])),
      converged: status === 'converged',
      ...{
        iterations,
        chiSquared,
        degreesOfFreedom: freedom,
        method: result.method,
        run: prediction.id,
      },
    },
    tables: tablesOf(task, optimum, estimates),
    notes: [
      `${quality} The standard errors follow from ${isAbsolute ? "the data's errors" : 'that scatter'}.`,
      ...(prediction.id ? [`The best fit is run ${prediction.id}.`] : []),
    ],
    warnings: [
      ...doubtsOf(task, optimum, estimates),
      ...gatherWarnings([result], () => 'At the best fit'),
    ],
    figure: figureOf(task, optimum, estimates, settings),
    ...(status !== 'converged' && { failure: failures[status] }),
  };
}

/** A value, down to the second digit of its error. */
function rounded(value: number, error: number): string {
  const exponent = (x: number): number => Number(x.toExponential().split('e')[1]);
  const digits = error > 0 && error < Infinity ? exponent(value) - exponent(error) + 2 : 6;
  return value.toPrecision(Math.max(2, Math.min(12, digits)));
}

function tablesOf(
  { unknowns }: Task,
  { values }: Optimum,
  { names, stderr, correlation }: Estimates,
): Table[] {
  const table = {
    columns: ['parameter', 'value', 'standard error', 'start'],
    rows: names.map((name, k) => [
      name,
      rounded(values[k], stderr[k]),
      stderr[k],
      unknowns[k]?.start.toString() ?? null,
    ]),
    digits: 2,
  };
  if (names.length < 2 || names.length > MOST_CORRELATIONS_SHOWN) return [table];
  const rows = correlation.map((row, k) => [
    names[k],
    ...Array.from(row, (c) => (Number.isNaN(c) ? null : c.toFixed(3))),
  ]);
  return [table, { columns: ['correlation', ...names], rows }];
}

function figureOf(
  { channels, misfit }: Task,
  { prediction: { result }, fitted, residuals, values }: Optimum,
  { names, stderr }: Estimates,
  { log, amplitude }: MisfitSettings,
): Figure {
  const leftOver = misfit.split(residuals);
  const drawn = channels.slice(0, MOST_DRAWN).map((channel, k) => {
    const { xLabel, series } = abscissaOf(channel, result);
    const labels = channel.parts.map(({ part }) => labelOfPart(channel, part));
    const panel: Panel = {
      xLabel,
      yLabel: withUnit(
        channel.variable,
        amplitude ? undefined : result.data[channel.variable].unit,
      ),
      yScale: log ? 'log' : 'linear',
      series: channel.parts.flatMap((part, p) => [
        { ...series(labels[p], part.values, channel.sigma), style: 'points', colour: 2 * p },
        {
          ...series(labels.length > 1 ? `fit of ${labels[p]}` : 'fit', fitted[k][p]),
          colour: 2 * p + 1,
        },
      ]),
    };
    const rest = labels.map((label, p) => ({
      ...series(label, leftOver[k][p]),
      style: 'points' as const,
    }));
    return { panel, rest };
  });
  const { xLabel } = drawn[0].panel;
  const yLabel = misfit.isWeighted ? 'residual / error' : log ? 'ln(data / fit)' : 'residual';
  const series = drawn.flatMap(({ panel, rest }) => (panel.xLabel === xLabel ? rest : []));
  return {
    panels: [...drawn.map(({ panel }) => panel), { xLabel, yLabel, series }],
    facts: names.map((name, k) => [
      name,
      `${rounded(values[k], stderr[k])} ± ${Number.isFinite(stderr[k]) ? brief(stderr[k]) : '?'}`,
    ]),
  };
}
