// The options of the solvers, which the models share.
import { numeric } from '@rholab/core';
import * as z from 'zod';
import { autoOr, given, whole } from '../truncation/options';
import { MOST_KRYLOV } from './rational';
import type { InnerSolver, RationalSolver } from './solver';

export const steps = autoOr(whole(1, 100_000), 'a whole number').describe(
  'The rows of the tridiagonal matrix.',
);

const solverTolerance = numeric(z.number().min(1e-13).max(0.1))
  .optional()
  .describe(
    'The residual of each solve; 1e-7 if left out, or a hundredth of the tolerance if that is less.',
  );

export const CG_OPTIONS = { solverTolerance };

export const GMRES_OPTIONS = {
  solverTolerance,
  restart: whole(1, 1000).default(20).describe('The iterations after which GMRES starts again.'),
  maxRestarts: whole(0, 1_000_000).default(100).describe('How often it may.'),
};

export const RATIONAL_OPTIONS = {
  ...GMRES_OPTIONS,
  krylov: autoOr(whole(2, MOST_KRYLOV), 'a whole number').describe(
    'The dimension of the Krylov space.',
  ),
  shifts: z
    .enum(['adaptive', 'uniform'])
    .default('adaptive')
    .describe('Whether each shift goes where the residual is largest.'),
  innerSolver: z
    .enum(['cg', 'gmres'])
    .default('cg')
    .describe('What solves the system at each shift.'),
};

type Of<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>> & { tolerance: number };

const residualOf = (options: Of<typeof CG_OPTIONS>): number =>
  options.solverTolerance ?? Math.min(1e-7, options.tolerance / 100);

export const cgSolver = (options: Of<typeof CG_OPTIONS>): InnerSolver => ({
  kind: 'cg',
  tolerance: residualOf(options),
});

export const gmresSolver = (options: Of<typeof GMRES_OPTIONS>): InnerSolver => ({
  kind: 'gmres',
  tolerance: residualOf(options),
  restart: options.restart,
  maxRestarts: options.maxRestarts,
});

export const rationalSolver = (options: Of<typeof RATIONAL_OPTIONS>): RationalSolver => ({
  kind: 'rational',
  tolerance: options.tolerance / 8,
  krylov: given(options.krylov),
  isUniform: options.shifts === 'uniform',
  inner: options.innerSolver === 'cg' ? cgSolver(options) : gmresSolver(options),
});
