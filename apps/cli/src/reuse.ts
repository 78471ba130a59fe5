import { Reuse } from '@rholab/archive';
import type { Backend, Problem } from '@rholab/core';
import type { Solver } from '@rholab/runner';
import { withFacilities } from './catalogue';

/** An archived run with the numbers that solving this problem would give. */
export function findReusable(
  solver: Solver,
  problem: Problem,
  backend: Backend,
): ReturnType<Reuse['find']> {
  return withFacilities(({ archive }) =>
    new Reuse(archive).find(problem, backend, () => solver.plan(problem)),
  );
}
