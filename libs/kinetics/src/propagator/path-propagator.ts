import type { Candidate, Model } from '@rholab/core';
import { harmonicPropagator } from './harmonic';
import { isPacket } from './model/motion';
import { isQuadratic } from './model/potential';
import { readPropagation } from './model/propagation';
import type { Propagation } from './model/propagation';
import { propagatorSchema } from './model/schema';
import type { PropagatorParameters } from './model/schema';

export const pathPropagator: Model<Propagation, PropagatorParameters> = {
  id: 'path-propagator',
  title: 'Real-time propagator of a particle',
  description:
    'One particle in any smooth potential: the propagator between two points, or the survival amplitude and density of a Gaussian packet.',
  equations: {
    Kernel: String.raw`K(t) = \langle x_N | e^{-iHt} | x_0 \rangle, \qquad H = \frac{p^2}{2m} + V(x)`,
    Amplitude: String.raw`A(t) = \langle \Phi | e^{-iHt} | \Phi \rangle, \qquad \Phi(x) = \Big( \frac{\alpha}{\pi} \Big)^{1/4} e^{-\alpha (x - x_c)^2 / 2 + i p (x - x_c)}`,
    'Path integral': String.raw`K_N = \Big( \frac{m}{2\pi i \Delta t} \Big)^{N/2} \int dx_1 \cdots dx_{N-1}\, e^{iS}, \qquad S = \frac{m}{2\Delta t} \sum_k (x_k - x_{k-1})^2 - \Delta t \sum_k w_k V(x_k)`,
    'Modified Filinov transform': String.raw`K(c) \propto \int da\, e^{iS} \sqrt{\det(1 + i c S_2)}\, e^{-c\, |S_1|^2 / 2}`,
  },
  parameters: propagatorSchema,
  build: readPropagation,
  check: () => [],
  candidates,
  exactSolutions: [harmonicPropagator],
};

function candidates({ motion }: Propagation): Candidate[] {
  const sampled = { method: 'filinov-mc', reason: 'it takes the options that were given' };
  if (isPacket(motion)) {
    return [
      { method: 'eigenbasis', reason: 'it is exact at any time' },
      { method: 'sliced-quadrature', reason: 'it needs no eigenstates' },
      sampled,
    ];
  }
  const method = 'stationary-phase';
  const classical: Candidate = isQuadratic(motion.potential)
    ? { method, reason: 'it is exact for a quadratic potential', options: { slices: 1000 } }
    : {
        method,
        reason: 'it gives a kernel with many slices and no noise',
        options: { slices: 100 },
        warning: {
          code: 'approximate',
          message:
            'Stationary phase is a semiclassical approximation, whose error is not in the estimate. The method filinov-mc corrects it.',
        },
      };
  return [classical, sampled];
}
