import { differenceAt } from '@rholab/core';
import type { Result } from '@rholab/core';
import type { Figure, Series } from '@rholab/plot';
import { maxDeviation, sharedVariables } from '../accuracy/distance';
import type { Entrant } from '../accuracy/field';
import type { Yardstick } from '../accuracy/reference';
import { withUnit } from '../labelled';

interface Compared {
  readonly entrant: Entrant;
  readonly result: Result;
  readonly yardstick: Yardstick;
}

/** The first curve by every method, and each method's error along that curve's dim. */
export function figureOfComparison(rows: readonly Compared[]): Figure {
  if (rows.length === 0) return { panels: [] };
  const [{ result: first, yardstick }] = rows;
  const names = sharedVariables(first, yardstick.own.result).filter(
    (each) => first.data[each].dims.length === 1 && first.data[each].re.length > 1,
  );
  // The methods of one model need not all report the same curves.
  const name = names.find((each) => rows.every(({ result }) => each in result.data)) ?? names.at(0);
  if (name === undefined) {
    const series = rows.map(({ entrant, result, yardstick: { own } }): Series => ({
      label: entrant.label,
      x: [result.diagnostics.seconds],
      y: [maxDeviation(result, own.result)],
      style: 'points',
    }));
    return {
      panels: [
        { xLabel: 'time (s)', yLabel: 'numerical error', xScale: 'log', yScale: 'log', series },
      ],
    };
  }
  const {
    dims: [dim],
    im,
    unit,
  } = first.data[name];
  const { values: x } = first.coords[dim];
  const xLabel = withUnit(dim, first.coords[dim].unit);
  const along = (label: string, a: Result, b: Result): Series => {
    const y = new Float64Array(x.length);
    for (const each of sharedVariables(a, b).filter((v) => a.data[v].dims.at(-1) === dim)) {
      for (let k = 0; k < a.data[each].re.length; k++)
        y[k % x.length] = Math.max(y[k % x.length], differenceAt(a.data[each], b.data[each], k));
    }
    return { label, x, y };
  };
  const theories = new Map(rows.map((row) => [row.entrant.theory, row]));
  const errors = [
    ...rows.map(({ entrant, result, yardstick: { own } }) =>
      along(entrant.label, result, own.result),
    ),
    ...[...theories.values()].flatMap(({ entrant, yardstick: { own, exact } }) =>
      exact ? [along(`${entrant.equation.name} itself`, own.result, exact.result)] : [],
    ),
  ];
  const drawn = rows.filter(({ result }) => name in result.data);
  const curves = drawn.map(({ entrant, result: { data } }): Series => ({
    label: entrant.label,
    x,
    y: data[name].re,
    error: data[name].stderr,
  }));
  return {
    panels: [
      { xLabel, yLabel: withUnit(im ? `Re ${name}` : name, unit), series: curves },
      { xLabel, yLabel: 'largest deviation', yScale: 'log', series: errors },
    ],
  };
}
