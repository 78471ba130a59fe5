// G and its poles by dense algebra.
import { InputError } from '@rholab/core';
import {
  cAbs,
  cDiv,
  cMul,
  complex,
  cScale,
  cSub,
  denseOf,
  generalEigensystem,
  interleaved,
  LuFactors,
  Matrix,
  multiply,
  ShiftedHessenberg,
} from '@rholab/numerics';
import type { ResolventValues } from '@rholab/numerics';
import { emptyValues, windowOf } from './problem';
import type { Pole, Resolved, Resolvent } from './problem';
import { MOST_DENSE } from './solver';

const { at, dot, fromReal, put } = interleaved;

export function checkDense(size: number): void {
  if (size <= MOST_DENSE) return;
  throw new InputError(`The basis has ${size} states, and dense-resolvent takes ${MOST_DENSE}.`, {
    path: ['method'],
    hint: 'Use another method, or set prune or a smaller basis.',
  });
}

export function directly(
  { matrix, start, sweep }: Resolvent,
  points: Float64Array,
  withPoles = false,
): Omit<Resolved, 'tally'> {
  checkDense(matrix.size);
  const dense = denseOf(matrix);
  const values = sweep ? swept(dense, start, sweep, points) : reduced(dense, start, points);
  return { ...values, details: withPoles ? { poles: polesOf(dense, start) } : undefined };
}

/** With P the matrix at z₀ and S its slope, the inverse at z₀ + 1/u is u·(P⁻¹·S + u)⁻¹·P⁻¹: one reduction serves. */
function swept(
  dense: Matrix,
  start: Float64Array,
  { matrix, origin, factor }: NonNullable<Resolvent['sweep']>,
  points: Float64Array,
): ResolventValues {
  const change = denseOf(matrix).scaled(factor);
  const slope = Matrix.identity(matrix.size).add(change);
  const { damping, from, to } = windowOf(points);
  const middle = complex(damping + (to - from) / 2 + 1e-3, (from + to) / 2);
  const pivot = new LuFactors(dense.clone().add(change, cScale(origin, -1)).add(slope, middle));
  const hessenberg = new ShiftedHessenberg(pivot.solve(slope));
  const column = new Matrix(start.length, 1, start);
  const [left, right] = [fromReal(start), interleaved.flatten(pivot.solve(column))].map((x) =>
    hessenberg.reduce(x),
  );
  const values = emptyValues(points);
  for (let k = 0; 2 * k < points.length; k++) {
    const u = cDiv(complex(1), cSub(at(points, k), middle));
    const solve = hessenberg.factor(u);
    const y = solve(right);
    const [once, twice] = [y, solve(y)].map((x) => dot(left, x, -1));
    put(values.value, k, cMul(u, once));
    put(values.slope, k, cMul(cMul(u, u), cSub(cMul(u, twice), once)));
  }
  return values;
}

export function reduced(
  matrix: Matrix,
  start: Float64Array,
  points: Float64Array,
): ResolventValues {
  const hessenberg = new ShiftedHessenberg(matrix);
  const side = hessenberg.reduce(fromReal(start));
  const values = emptyValues(points);
  for (let k = 0; 2 * k < points.length; k++) {
    const solve = hessenberg.factor(at(points, k));
    const y = solve(side);
    put(values.value, k, dot(side, y, -1));
    put(values.slope, k, cScale(dot(side, solve(y), -1), -1));
  }
  return values;
}

export function polesOf(matrix: Matrix, start: Float64Array): Pole[] {
  const { values, vectors } = generalEigensystem(matrix);
  const row = new Matrix(1, start.length, start);
  const [left, right] = [multiply(row, vectors), new LuFactors(vectors).solve(row.transpose())];
  return values
    .map((position, k) => ({ position, weight: cMul(left.get(0, k), right.get(k, 0)) }))
    .sort((a, b) => cAbs(b.weight) - cAbs(a.weight));
}
