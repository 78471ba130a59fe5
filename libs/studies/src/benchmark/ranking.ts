// Ranks the methods of a benchmark by the time in which each meets a tolerance.
import type { Result } from '@rholab/core';
import type { Entrant } from '../accuracy/field';
import type { Yardstick } from '../accuracy/reference';
import { brief } from '../labelled';
import type { Cell, Table } from '../study';
import { labelOf } from '../sweep/axis';
import { isOrderRough, observedOrder } from './curve';
import type { Curve, Point } from './curve';

/** An error counts towards the order only this far above the least that any method reached. */
const CLEARANCE = 30;

export interface Measured {
  readonly entrant: Entrant;
  readonly yardstick: Yardstick;
  readonly curve: Curve;
  readonly sizes: readonly (Point | null)[];
}

/** One method's line of the ranking. */
export interface Standing {
  readonly label: string;
  readonly method: string;
  /** Null if it never meets the tolerance; the next four are then those of its most accurate run. */
  readonly rank: number | null;
  readonly seconds: number;
  readonly applications: number;
  readonly error: number;
  readonly settings: Record<string, unknown>;
  readonly run: string | null;
  readonly order: number;
  readonly isOrderRough: boolean;
  readonly theoryError: number | null;
}

/** Within one method, a count of work decides where there is one, since timings are noisy. */
export function cheapestWithin(points: readonly Point[], tolerance: number): Point | undefined {
  const within = points.filter(({ error }) => error <= tolerance);
  return within.sort((a, b) => a.applications - b.applications || a.seconds - b.seconds)[0];
}

/** A run that is its own reference has no error to show, so it takes the least of any other run. */
export function crossCheck(found: readonly Measured[]): {
  measured: Measured[];
  crossChecked: string[];
} {
  const crossChecked: string[] = [];
  const measured = found.map((each) => {
    const { own } = each.yardstick;
    const error = leastError(found, each);
    const points = each.curve.points.map((point) => {
      if (point.result.digest !== own.result.digest || point.result.method !== own.result.method)
        return point;
      if (error < Infinity) crossChecked.push(each.entrant.label);
      return { ...point, error: Math.min(error, own.uncertainty ?? Infinity) };
    });
    return { ...each, curve: { ...each.curve, points } };
  });
  return { measured, crossChecked };
}

function leastError(all: readonly Measured[], { yardstick }: Measured): number {
  const peers = all.filter((other) => other.yardstick.own === yardstick.own);
  return Math.min(
    ...peers.flatMap(({ curve }) => curve.points.map(({ error }) => error || Infinity)),
  );
}

export function standingsOf(
  measured: readonly Measured[],
  tolerance: number,
  distance: (a: Result, b: Result) => number,
): Standing[] {
  const cheapest = measured.map(({ curve }) => cheapestWithin(curve.points, tolerance));
  const theoryErrors = measured.map(({ entrant, yardstick: { own, exact } }) =>
    entrant.equation.exact ? 0 : exact && distance(own.result, exact.result),
  );
  // A theory that itself misses the tolerance ranks behind all that meet it, however fast it is.
  const misses = theoryErrors.map((error) => Number((error ?? 0) > tolerance));
  return measured.map((each, k) => {
    const {
      entrant,
      curve,
      yardstick: { own },
    } = each;
    const point =
      cheapest[k] ?? curve.points.reduce((best, next) => (next.error < best.error ? next : best));
    const { id, result, seconds, applications, error } = point;
    const floor =
      CLEARANCE * Math.max(1e-14, Math.min(leastError(measured, each), own.uncertainty ?? 0));
    return {
      ...{ label: entrant.label, method: result.method, run: id, seconds, applications, error },
      rank: cheapest[k]
        ? 1 +
          cheapest.filter(
            (other, j) => other && (misses[j] - misses[k] || other.seconds - seconds) < 0,
          ).length
        : null,
      settings: curve.settingsAt(point),
      order: observedOrder(curve, floor),
      isOrderRough: isOrderRough(curve, floor),
      theoryError: theoryErrors[k],
    };
  });
}

export function rankingTable(ranking: readonly Standing[], tolerance: number): Table {
  const hasTheory = ranking.some(({ theoryError }) => theoryError);
  const describe = (settings: Standing['settings']): string =>
    Object.entries(settings)
      .map(
        ([name, value]) =>
          `${name} ${typeof value === 'number' ? brief(value, 3) : labelOf(value ?? 'default')}`,
      )
      .join(', ');
  return {
    title: `The cheapest run of each method with an error within ${brief(tolerance)}`,
    columns: [
      'rank',
      'method',
      'time (s)',
      'applications',
      'error',
      'order',
      ...(hasTheory ? ["theory's error"] : []),
      'settings',
    ],
    rows: ranking.map(
      ({ rank, label, seconds, applications, error, order, theoryError, settings }): Cell[] => [
        ...[
          rank ?? 'not met',
          label,
          seconds,
          applications,
          error,
          Number.isNaN(order) ? null : order.toFixed(1),
        ],
        ...(hasTheory ? [theoryError] : []),
        describe(settings),
      ],
    ),
    digits: 2,
  };
}
