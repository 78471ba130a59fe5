// Explicit schemes of order 4 with a fixed step.
import { InputError } from '@rholab/core';
import { GpuPropagator, rk4Scheme } from '@rholab/gpu';
import {
  FIXED_STEP_VECTORS,
  FixedStepPropagator,
  pow,
  RK4,
  RungeKutta,
  Symplectic,
} from '@rholab/numerics';
import type { FixedStepOptions } from '@rholab/numerics';
import { HAIRER_1993, KONDOV_2001, MCLACHLAN_1992 } from '../../citations';
import { SPARSE_SECONDS } from '../cost';
import type { Workload } from '../cost';
import { propagatorMethod, step } from '../declare';

type Angles = Pick<FixedStepOptions, 'usualAngle' | 'stableAngle'>;
type Options = { step?: number };

const RK4_ANGLES: Angles = { usualAngle: 0.03, stableAngle: 2.8 };
/** In f32, shorter steps would only add rounding. */
const RK4_GPU_ANGLE = 0.1;
const SYMPLECTIC_ANGLES: Angles = { usualAngle: 0.08, stableAngle: 3 };

const SHARED = {
  options: { step: step('The step; from the spectral radius if left out.') },
  tighten: {
    step: (options: Options, { longestStep }: Record<string, unknown>): number | undefined =>
      Math.min(options.step ?? Infinity, Number(longestStep) || (options.step ?? 0)) / 2 ||
      undefined,
  },
};

function settings(angles: Angles, options: Options): FixedStepOptions {
  const rounded = (value: number): number => Number(value.toPrecision(3));
  return {
    ...angles,
    step: options.step,
    unstable: (taken, radius, time) =>
      new InputError(
        `The step is not stable: ${rounded(taken)} times the spectral radius at t = ${rounded(time)} is ${rounded(taken * radius)}, above ${angles.stableAngle}.`,
        {
          path: ['options', 'step'],
          hint: `Give a step well below ${rounded(angles.stableAngle / radius)}, or leave it out.`,
        },
      ),
  };
}

function seconds(workload: Workload, options: Options, angles: Angles, products: number): number {
  const { size, angle, stops, driven, application } = workload;
  const steps = stops + (options.step ? 0 : angle / angles.usualAngle);
  return steps * (driven ? 3 : 1) * products * (application + 3 * SPARSE_SECONDS * size);
}

export const rk4 = propagatorMethod({
  ...SHARED,
  id: 'rk4',
  title: 'Classical Runge–Kutta',
  description: 'Four stages of order 4 with a fixed step. Its error is estimated by halving steps.',
  version: 1,
  citations: [HAIRER_1993, KONDOV_2001],
  vectors: () => FIXED_STEP_VECTORS + 4,
  seconds: (workload, options) => seconds(workload, options, RK4_ANGLES, 4),
  create: (generator, options) =>
    new FixedStepPropagator(
      generator,
      new RungeKutta(generator, RK4),
      settings(RK4_ANGLES, options),
    ),
  gpu: {
    create: (gpu, _, { step }, propagation) =>
      new GpuPropagator(gpu, { ...propagation, scheme: rk4Scheme({ step, angle: RK4_GPU_ANGLE }) }),
    // The error of one step, in the fastest mode.
    tolerance: ({ angle, stops }, { step }) => (step ? pow(angle / stops, 5) / 120 : 0),
  },
});

export const symplectic = propagatorMethod({
  ...SHARED,
  id: 'symplectic',
  title: 'Symplectic integrator',
  description:
    'Treats ρ″ = 𝓛²ρ as a mechanical system, with the fourth-order scheme of McLachlan and Atela and a fixed step. It needs a generator that does not depend on time.',
  version: 1,
  citations: [KONDOV_2001, MCLACHLAN_1992],
  vectors: () => FIXED_STEP_VECTORS + 2,
  refusal: (system) =>
    system.isDriven ? 'it needs a generator that does not depend on time.' : null,
  seconds: (workload, options) => seconds(workload, options, SYMPLECTIC_ANGLES, 8),
  create: (generator, options) =>
    new FixedStepPropagator(
      generator,
      new Symplectic(generator),
      settings(SYMPLECTIC_ANGLES, options),
    ),
});
