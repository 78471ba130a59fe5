import { Planner, solveWith } from '@rholab/core';
import type { Host, Problem, Registry, Result } from '@rholab/core';
import { solveOnGpuWith } from '@rholab/gpu';
import type { GpuHost } from '@rholab/gpu';
import { ESR_MODELS } from '@rholab/esr';
import { KINETICS_MODELS } from '@rholab/kinetics';
import { NMR_MODELS } from '@rholab/nmr';
import { OPEN_SYSTEM_MODELS } from '@rholab/open-system';
import { SDE_MODELS } from '@rholab/sde';

/** Every model, with its methods. */
export const REGISTRY: Registry = [
  ...OPEN_SYSTEM_MODELS,
  ...SDE_MODELS,
  ...KINETICS_MODELS,
  ...ESR_MODELS,
  ...NMR_MODELS,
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
