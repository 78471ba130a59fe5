import { Planner, register, solveWith } from '@rholab/core';
import type { Host, Problem, Registry, Result } from '@rholab/core';
import { kernelRefusal, solveOnGpuWith } from '@rholab/gpu';
import type { GpuHost } from '@rholab/gpu';
import { ESR_MODELS } from '@rholab/esr';
import { KINETICS_MODELS } from '@rholab/kinetics';
import { NMR_MODELS } from '@rholab/nmr';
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
  HOPS_METHODS,
  INCHWORM_METHODS,
  INCHWORM_MODELS,
  jumps,
  moments,
  newton,
  openSystem,
  oscillatorExact,
  oscillatorHeom,
  PATH_INTEGRAL_METHODS,
  qsdAdaptive,
  qsdRk4,
  rk4,
  signedJumps,
  symplectic,
  vwp,
} from '@rholab/open-system';
import { SDE_MODELS } from '@rholab/sde';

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
    moments,
    jumps,
    signedJumps,
    vwp,
    qsdRk4,
    qsdAdaptive,
    ...PATH_INTEGRAL_METHODS,
    ...HOPS_METHODS,
    ...INCHWORM_METHODS,
  ]),
  register(bathTest, [oscillatorExact, oscillatorHeom]),
  ...INCHWORM_MODELS,
  ...KINETICS_MODELS,
  ...ESR_MODELS,
  ...NMR_MODELS,
  ...SDE_MODELS,
];

export function plannerFor(problem: Problem): Planner {
  return new Planner(REGISTRY, problem);
}

export function solve(problem: Problem, host?: Host): Result {
  return solveWith(REGISTRY, problem, host);
}

/** Solves with a method's GPU kernel. Like `solve`, it blocks its thread for whatever the CPU does. */
export function solveOnGpu(problem: Problem, host: GpuHost): Promise<Result> {
  return solveOnGpuWith(REGISTRY, problem, host);
}

/** Why no GPU kernel serves a problem with its method, or null if one does. */
export function gpuRefusal(problem: Problem): string | null {
  return kernelRefusal(plannerFor(problem).plan());
}
