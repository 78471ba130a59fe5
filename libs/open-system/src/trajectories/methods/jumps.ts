// Quantum jumps, or Monte Carlo wave functions: ρ is the mean of |ψ⟩⟨ψ| over trajectories, for any
// equation of Lindblad form. sampling/jumps.ts follows one.
import { positiveNumber } from '@rholab/core';
import type { Method } from '@rholab/core';
import { jumpStepper, warnOfPrecision } from '@rholab/gpu';
import { TAYLOR_VECTORS } from '@rholab/numerics';
import * as z from 'zod';
import { masterEquation } from '../../master/declare';
import type { OpenSystem } from '../../model/system';
import { DALIBARD_1992 } from '../citations';
import { ketWorkload } from '../cost';
import {
  ENSEMBLE_ON_GPU,
  ENSEMBLE_OPTIONS,
  ensembleMemory,
  ensembleRefusal,
  TIGHTEN_ENSEMBLE,
  WaveEnsemble,
} from '../declare';
import type { EnsembleOptions } from '../declare';
import { followJumps, jumpSampler } from '../sampling/jumps';

export const jumps: Method<OpenSystem, EnsembleOptions & { step?: number }> = {
  id: 'jumps',
  title: 'Quantum jumps',
  description:
    'Averages Monte Carlo wave functions, on all cores. It needs no density matrix, counts jumps, and takes baths in the secular approximation.',
  version: 1,
  citations: [DALIBARD_1992],
  options: z.strictObject({
    ...ENSEMBLE_OPTIONS,
    step: positiveNumber.optional().describe('The largest step of the integrator.'),
  }),
  tighten: TIGHTEN_ENSEMBLE,
  onRequest: true,
  tasks: [jumpSampler.name],
  gpu: ENSEMBLE_ON_GPU,
  equation: masterEquation,
  memory: (system, options) => ensembleMemory(system, options, TAYLOR_VECTORS + 8),
  refusal(system, options) {
    if (system.operators.baths.length > 0 && options.secular !== true)
      return 'with baths it needs secular: true. For the full Redfield equation, use signed-jumps.';
    return ensembleRefusal(system, options);
  },
  seconds(system, { trajectories, targetStderr, step = Infinity }) {
    const { product, angle } = ketWorkload(system);
    const products = 2 * angle + 4 * system.times.length + (6 * system.duration) / step;
    return (targetStderr ? Math.min(trajectories, 1000) : trajectories) * product * products;
  },
  solve(system, options, context) {
    const ensemble = new WaveEnsemble(system, options, context);
    const { tolerance, step = Infinity } = options;
    if (context.gpu) warnOfPrecision(context, tolerance);
    const setup = { ...ensemble.setup, step };
    return ensemble.solve(jumpSampler, followJumps, setup, jumpStepper(tolerance, step));
  },
};
