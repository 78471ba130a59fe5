// A benchmark's measurements as labelled arrays, tables and work-precision diagrams.
import type { Result, Variable, Warning } from '@rholab/core';
import type { Panel } from '@rholab/plot';
import { NORMS } from '../accuracy/distance';
import type { Norm } from '../accuracy/distance';
import type { LeftOut } from '../accuracy/field';
import { describeReferences } from '../accuracy/reference';
import { labelledCoord, variableOf, withUnit } from '../labelled';
import type { Summary } from '../study';
import type { Axis } from '../sweep/axis';
import { gatherWarnings } from '../warnings';
import type { Curve, Point } from './curve';
import { cheapestWithin, crossCheck, rankingTable, standingsOf } from './ranking';
import type { Measured, Standing } from './ranking';
import { scalingOf } from './scaling';

interface Circumstances {
  readonly norm: Norm;
  readonly tolerance: number;
  readonly repeats: number;
  readonly size?: Axis;
  readonly distance: (a: Result, b: Result) => number;
  readonly leftOut: readonly LeftOut[];
  readonly failures: readonly LeftOut[];
  readonly warnings: readonly Warning[];
}

export function summarise(found: readonly Measured[], about: Circumstances): Summary {
  const { norm, tolerance, repeats, size, leftOut, failures } = about;
  const { measured, crossChecked } = crossCheck(found);
  const labels = measured.map(({ entrant }) => entrant.label);
  const standings = standingsOf(measured, tolerance, about.distance);
  const ranking = standings.toSorted(
    (a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9) || a.error - b.error,
  );
  const time = measured[0]?.curve.points[0].result.coords.t;
  const span = time?.values.at(-1);
  const alphaUnit = time?.unit && `1/${time.unit}`;
  const length = Math.max(0, ...measured.map(({ curve }) => curve.points.length));
  const indices = Array.from({ length }, (_, k) => k);
  const grid = (pick: (point: Point, curve: Curve) => unknown, unit?: string): Variable =>
    variableOf(
      ['method', 'point'],
      measured.flatMap(({ curve }) =>
        indices.map((k) => (curve.points[k] ? Number(pick(curve.points[k], curve)) : null)),
      ),
      unit,
    );
  const each = (pick: (standing: Standing) => number | null, unit?: string): Variable =>
    variableOf(['method'], standings.map(pick), unit);
  // Beside exact methods, a theory is drawn no lower than its own error.
  const hasExact = standings.some(({ theoryError }) => theoryError === 0);
  const floors = standings.map(({ theoryError }) => (hasExact ? (theoryError ?? 0) : 0));
  const diagram = (xLabel: string, cost: (point: Point) => number): Panel => ({
    ...{ xLabel, yLabel: `error (${norm})`, xScale: 'log', yScale: 'log' },
    series: measured.map(({ entrant, curve: { points } }, k) => ({
      label: entrant.label,
      x: points.filter((point) => cost(point) > 0).map(cost),
      y: points.filter((point) => cost(point) > 0).map(({ error }) => Math.max(error, floors[k])),
      style: 'both',
    })),
  });
  const work = span
    ? diagram(
        withUnit('α = applications/span', alphaUnit),
        ({ applications }) => applications / span,
      )
    : diagram('applications', ({ applications }) => applications);
  const sampling = diagram('samples', ({ result }) => Number(result.diagnostics.samples));
  const scaling = size && scalingOf(measured, size);
  const references = describeReferences(measured);
  const ranked = measured.map(
    ({ curve }) =>
      (cheapestWithin(curve.points, tolerance) ?? curve.points[curve.points.length - 1]).result,
  );
  return {
    coords: {
      method: labelledCoord(labels),
      point: { values: Float64Array.from(indices) },
      ...scaling?.coords,
    },
    data: {
      error: grid(({ error }) => error),
      seconds: grid(({ seconds }) => seconds, 's'),
      slowestSeconds: grid(({ slowest }) => slowest, 's'),
      applications: grid(({ applications }) => applications),
      ...(span && { alpha: grid(({ applications }) => applications / span, alphaUnit) }),
      setting: grid((point, { settingsAt }) => Object.values(settingsAt(point))[0]),
      order: each(({ order }) => order),
      rank: each(({ rank }) => rank),
      theoryError: each(({ theoryError }) => theoryError),
      ...scaling?.data,
    },
    findings: {
      ...{ norm, ...references.findings, ranking, leftOut, failures },
      points: Object.fromEntries(
        measured.map(({ curve }, k) => [labels[k], curve.points.map(({ id }) => id)]),
      ),
    },
    tables: [rankingTable(ranking, tolerance), ...(scaling ? [scaling.table] : [])],
    notes: [
      `Error is ${NORMS[norm]}${norm === 'frobenius' || norm === 'kondov' ? ', at its largest over the output times' : ''}.`,
      `Each time is ${repeats > 1 ? `the least of ${repeats}` : 'one measurement'}, with set-up included.`,
      ...new Set(references.notes),
      ...(measured.some(({ sizes }) => sizes.includes(null))
        ? [
            'A size has no time where the method refused it at these settings, or its budget had ended.',
          ]
        : []),
      ...standings
        .filter(({ order, isOrderRough }) => order && isOrderRough)
        .map(
          ({ label }) =>
            `The order of ${label} is rough, since it takes only a few steps between outputs. Use fewer output times.`,
        ),
      ...crossChecked.map(
        (label) =>
          `${label} is the reference, so its error is its distance from the nearest other run.`,
      ),
      ...leftOut.map(({ method, reason }) => `${method} is left out: ${reason}`),
    ],
    warnings: [
      ...about.warnings,
      ...failures.map(({ method, reason }) => ({
        code: 'failed-method',
        message: `${method} failed. ${reason}`,
      })),
      // A measured error overrules a method's own doubt.
      ...gatherWarnings(ranked, (k) => labels[k]).filter(({ code }) => code !== 'not-converged'),
    ],
    figure: {
      panels: [
        ...(scaling && measured.every(({ curve }) => curve.points.length < 2)
          ? []
          : [diagram('time (s)', ({ seconds }) => seconds), work, sampling]),
        ...(scaling?.panels ?? []),
      ].filter(({ series }) => series.some(({ x }) => x.length > 0)),
    },
    ...(measured.length === 0 && { failure: 'No method gave a result.' }),
  };
}
