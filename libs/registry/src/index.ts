import { Planner, register, solveWith } from '@rholab/core';
import type { Host, Problem, Registry, Result } from '@rholab/core';
import { dop853, dopri5, expm, faber, openSystem } from '@rholab/open-system';

/** Every model, with its methods. */
export const REGISTRY: Registry = [register(openSystem, [expm, dopri5, dop853, faber])];

export function plannerFor(problem: Problem): Planner {
  return new Planner(REGISTRY, problem);
}

export function solve(problem: Problem, host?: Host): Result {
  return solveWith(REGISTRY, problem, host);
}
