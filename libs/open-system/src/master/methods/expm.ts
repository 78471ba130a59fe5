// ρ(t + τ) = exp(τ𝓛)·ρ(t), with 𝓛 written out as a real N²×N² matrix.
import { positiveInteger } from '@rholab/core';
import { SmallPropagator } from '@rholab/gpu';
import { DenseExponential, exponentialPropagator, log } from '@rholab/numerics';
import { HIGHAM_2005 } from '../../citations';
import { DENSE_SECONDS, magnusSteps } from '../cost';
import { propagatorMethod, step, TIGHTEN, tolerance } from '../declare';

/** The dense matrices that are alive at once inside the Padé approximant. */
const MATRICES = 14;
/** The most levels for the GPU, whose kernel is made for many small systems. */
const SMALL = 16;

export const expm = propagatorMethod({
  id: 'expm',
  title: 'Dense matrix exponential',
  description:
    'Padé scaling and squaring of the dense generator, reused for equal intervals. Exact to rounding for any span or stiffness, at a cost of N⁶. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [HIGHAM_2005],
  options: {
    tolerance: tolerance.describe(
      'The error allowed in one Magnus step. It has no effect without a drive.',
    ),
    step: step('The Magnus step; adaptive if left out.'),
    maxDimension: positiveInteger.default(4096).describe('The largest N² that is accepted.'),
  },
  tighten: TIGHTEN,
  vectors: (size) => MATRICES * size,
  refusal({ space: { dimension } }, { maxDimension }) {
    const size = dimension * dimension;
    return size > maxDimension
      ? `N² is ${size}, above options.maxDimension = ${maxDimension}.`
      : null;
  },
  seconds(workload) {
    const { size, angle, stops, driven, application } = workload;
    const exponentials = driven ? magnusSteps(workload) : workload.intervals;
    const products = 9 + log(1 + angle / stops) / Math.LN2;
    const exponential = products * (DENSE_SECONDS * size * size * (size + 100) + 2e-6);
    return exponentials * exponential + size * application + stops * size * size * 1e-9;
  },
  create: (generator, options) =>
    exponentialPropagator(generator, options, () => new DenseExponential(generator.size)),
  gpu: {
    batched: true,
    refusal({ space, isDriven }) {
      if (space.dimension > SMALL) return `it takes at most ${SMALL} levels.`;
      return isDriven ? 'it needs a generator that does not depend on time.' : null;
    },
    tolerance: (_, options) => options.tolerance,
    create: (gpu, generator) => new SmallPropagator(gpu, generator.at({ time: 0, weight: 1 })),
  },
});
