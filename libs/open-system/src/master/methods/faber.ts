// ρ(t + τ) = Σ cₖ(τ)·Fₖ(𝓛)·ρ(t), with the Faber polynomials of an ellipse around the spectrum.
import { FABER } from '@rholab/numerics';
import { HUISINGA_1999 } from '../../citations';
import { propagatorMethod, TIGHTEN } from '../declare';
import { secondsOfSeries, seriesOptions, seriesPropagator, vectorsOfSeries } from './series';

export const faber = propagatorMethod({
  id: 'faber',
  title: 'Faber polynomial series',
  description:
    'Expands the exponential on an ellipse around the spectrum. One step spans many outputs, which are read off its terms. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [HUISINGA_1999],
  options: seriesOptions(FABER),
  tighten: TIGHTEN,
  vectors: vectorsOfSeries,
  seconds: secondsOfSeries,
  create: (generator, options) => seriesPropagator(generator, options, FABER),
});
