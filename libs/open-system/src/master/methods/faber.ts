// ρ(t + τ) = Σ cₖ(τ)·Fₖ(𝓛)·ρ(t), with the Faber polynomials of an ellipse around the spectrum.
import { FABER, faberResolvent } from '@rholab/numerics';
import { HUISINGA_1999 } from '../../citations';
import { propagatorMethod, TIGHTEN } from '../declare';
import { SUBSPACE_OPTIONS } from '../subspace/ladder';
import {
  secondsOfSeries,
  seriesOnGpu,
  seriesOptions,
  seriesPropagator,
  vectorsOfSeries,
} from './series';

/** Frequencies that need a longer absorption series go to the resolvent. */
const MAX_ABSORPTION_TERMS = 5e6;

export const faber = propagatorMethod({
  id: 'faber',
  title: 'Faber polynomial series',
  description:
    'Expands the exponential on an ellipse around the spectrum. One step spans many outputs, which are read off its terms. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [HUISINGA_1999],
  options: { ...seriesOptions(FABER), ...SUBSPACE_OPTIONS },
  tighten: TIGHTEN,
  vectors: vectorsOfSeries,
  seconds: secondsOfSeries,
  create: (generator, options) => seriesPropagator(generator, options, FABER),
  gpu: seriesOnGpu(FABER),
  absorption: (problem, omegas, { tolerance }) =>
    faberResolvent(problem, omegas, { tolerance, maxTerms: MAX_ABSORPTION_TERMS }),
});
