// ρ(t + τ) = e^(−Rτ/2) Σ (2 − δₖ₀)·Jₖ(Sτ)·ρₖ, with Chebyshev polynomials along the imaginary direction.
import { CHEBYSHEV } from '@rholab/numerics';
import { KONDOV_2001 } from '../../citations';
import { propagatorMethod, TIGHTEN } from '../declare';
import {
  secondsOfSeries,
  seriesOnGpu,
  seriesOptions,
  seriesPropagator,
  vectorsOfSeries,
} from './series';

export const chebyshev = propagatorMethod({
  id: 'chebyshev',
  title: 'Chebyshev polynomial series',
  description:
    'Expands the exponential on a line through the spectrum, with Bessel functions as coefficients. It suits weak damping. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [KONDOV_2001],
  options: seriesOptions(CHEBYSHEV),
  tighten: TIGHTEN,
  vectors: vectorsOfSeries,
  seconds: (workload, options) => 1.2 * secondsOfSeries(workload, options),
  create: (generator, options) => seriesPropagator(generator, options, CHEBYSHEV),
  gpu: seriesOnGpu(CHEBYSHEV),
});
