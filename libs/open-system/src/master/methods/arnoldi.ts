// ρ(t + τ) = ‖ρ‖·V·exp(τH)·e₁, in the Krylov space of ρ(t).
import { numeric } from '@rholab/core';
import { ArnoldiExponential, exponentialPropagator } from '@rholab/numerics';
import * as z from 'zod';
import { KONDOV_2001 } from '../../citations';
import { magnusSteps, SPARSE_SECONDS } from '../cost';
import { propagatorMethod, step, TIGHTEN, tolerance } from '../declare';
import { productsPerAngle } from './series';

/** Seconds to find the length of one step. */
const STEP_SECONDS = 3e-5;

export const arnoldi = propagatorMethod({
  id: 'arnoldi',
  title: 'Short iterative Arnoldi',
  description:
    'Exponentiates the generator in a small Krylov space of the state. It needs no bounds on the spectrum, and gains where few modes are populated. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [KONDOV_2001],
  options: {
    tolerance,
    step: step('The largest step, or the Magnus step; automatic if left out.'),
    krylov: numeric(z.int().min(3).max(200))
      .default(12)
      .describe('The dimension of the Krylov space.'),
  },
  tighten: TIGHTEN,
  vectors: (size, { krylov }) => Math.min(size, krylov) + 4,
  seconds(workload, options) {
    const { size, angle, driven, application } = workload;
    const krylov = Math.min(size, options.krylov);
    // A space that holds everything is exact for any step.
    const products = krylov === size ? 0 : angle * productsPerAngle(krylov, options.tolerance);
    const stops = driven ? magnusSteps(workload) : options.step ? workload.stops : 1;
    const product = application + 4 * SPARSE_SECONDS * size * krylov;
    return (stops + products / krylov) * (krylov * product + STEP_SECONDS) + 3e-6 * workload.stops;
  },
  create: (generator, options) =>
    exponentialPropagator(
      generator,
      options,
      (inner) => new ArnoldiExponential(generator.size, inner, options.krylov),
    ),
});
