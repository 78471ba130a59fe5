import { linspace } from '@rholab/numerics';
import { InputError } from '../errors';
import type { Path } from '../errors';
import { LIMITS } from '../limits';
import type { Grid } from '../problem/schema';
import type { Compound } from './call';
import type { Scope } from './scope';

export function evaluateGrid<V extends Compound>(
  scope: Scope<V>,
  grid: Grid,
  path: Path,
): Float64Array {
  if (Array.isArray(grid))
    return Float64Array.from(grid, (value, k) => scope.real(value, [...path, k]));
  const points = scope.integer(grid.points, [...path, 'points'], 1, LIMITS.gridPoints);
  const from = scope.real(grid.from ?? 0, [...path, 'from']);
  const to = scope.real(grid.to, [...path, 'to']);
  if (points === 1 && from !== to) {
    throw new InputError('One point cannot include both ends.', {
      path: [...path, 'points'],
      hint: `For a single point, write a list: [${to}].`,
    });
  }
  if (!Number.isFinite((to - from) * points)) {
    throw new InputError('The grid is too wide to compute.', { path, hint: 'Use larger units.' });
  }
  return linspace(from, to, points);
}

/** A grid of times, which start at 0 or later and never fall. */
export function evaluateTimes<V extends Compound>(
  scope: Scope<V>,
  grid: Grid,
  path: Path,
): Float64Array {
  const times = evaluateGrid(scope, grid, path);
  const fault = times.findIndex((time, k) => time < (k === 0 ? 0 : times[k - 1]));
  if (fault < 0) return times;
  const place = [...path, Array.isArray(grid) ? fault : fault === 0 ? 'from' : 'to'];
  throw times[fault] < 0
    ? new InputError('A time is negative.', { path: place, hint: 'The evolution starts at t = 0.' })
    : new InputError('The times are not in rising order.', { path: place, hint: 'Sort them.' });
}
