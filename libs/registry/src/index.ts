import { Planner, register, solveWith } from '@rholab/core';
import type { Host, Problem, Registry, Result } from '@rholab/core';
import { ESR_MODELS } from '@rholab/esr';
import {
  arnoldi,
  bathTest,
  cashKarp,
  chebyshev,
  dop853,
  dopri5,
  expm,
  faber,
  heom,
  jumps,
  newton,
  openSystem,
  oscillatorExact,
  oscillatorHeom,
  rk4,
  signedJumps,
  symplectic,
  vwp,
} from '@rholab/open-system';

/** Every model, with its methods. */
export const REGISTRY: Registry = [
  register(openSystem, [
    expm,
    rk4,
    cashKarp,
    dopri5,
    dop853,
    arnoldi,
    chebyshev,
    newton,
    faber,
    symplectic,
    heom,
    jumps,
    signedJumps,
    vwp,
  ]),
  register(bathTest, [oscillatorExact, oscillatorHeom]),
  ...ESR_MODELS,
];

export function plannerFor(problem: Problem): Planner {
  return new Planner(REGISTRY, problem);
}

export function solve(problem: Problem, host?: Host): Result {
  return solveWith(REGISTRY, problem, host);
}
