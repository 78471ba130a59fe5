// ρ(t + τ) = Σ cₖ(τ)·Fₖ(𝓛)·ρ(t), with the Faber polynomials of an ellipse around the spectrum.
import { numeric } from '@rholab/core';
import { exponentialPropagator, FaberSeries, seriesVectors } from '@rholab/numerics';
import * as z from 'zod';
import { HUISINGA_1999 } from '../../citations';
import { magnusSteps } from '../cost';
import { propagatorMethod, step, TIGHTEN, tolerance } from '../declare';

export const faber = propagatorMethod({
  id: 'faber',
  title: 'Faber polynomial series',
  description:
    'Expands the exponential on an ellipse around the spectrum. One step spans many outputs, which are read off its terms. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [HUISINGA_1999],
  options: {
    tolerance,
    step: step('The length of one series, or the Magnus step; automatic if left out.'),
    terms: numeric(z.int().min(4).max(1e6))
      .optional()
      .describe('The terms of every series; as many as the tolerance needs if left out.'),
  },
  tighten: TIGHTEN,
  vectors: (size) => seriesVectors(size) + 3,
  seconds(workload, options) {
    const series = workload.driven ? magnusSteps(workload) : options.step ? workload.stops : 1;
    return workload.application * (workload.angle + 40 + 10 * series) + 2e-6 * workload.stops;
  },
  create: (generator, options) =>
    exponentialPropagator(
      generator,
      options,
      (inner) => new FaberSeries(generator.size, { ...inner, terms: options.terms }),
    ),
});
