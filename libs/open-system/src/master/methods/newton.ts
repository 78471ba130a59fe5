// ρ(t + τ) as the Newton interpolant of the exponential, at Leja points around the spectrum.
import { newtonFamily } from '@rholab/numerics';
import * as z from 'zod';
import { HUISINGA_1999, KONDOV_2001 } from '../../citations';
import { magnusSteps } from '../cost';
import { propagatorMethod, TIGHTEN } from '../declare';
import { secondsOfSeries, seriesOptions, seriesPropagator, vectorsOfSeries } from './series';

/** Seconds for one set of divided differences. */
const COEFFICIENT_SECONDS = 1e-4;

export const newton = propagatorMethod({
  id: 'newton',
  title: 'Newton polynomial series',
  description:
    'Interpolates the exponential at Leja points on an ellipse or a rectangle around the spectrum. A driven problem takes fourth-order Magnus steps.',
  version: 1,
  citations: [HUISINGA_1999, KONDOV_2001],
  options: {
    ...seriesOptions(newtonFamily('ellipse')),
    domain: z
      .enum(['ellipse', 'rectangle'])
      .default('ellipse')
      .describe('The shape on whose edge the points lie.'),
  },
  tighten: TIGHTEN,
  vectors: vectorsOfSeries,
  seconds: (workload, options) =>
    1.2 * secondsOfSeries(workload, options) +
    COEFFICIENT_SECONDS * (workload.driven ? magnusSteps(workload) : workload.stops),
  create: (generator, options) =>
    seriesPropagator(generator, options, newtonFamily(options.domain)),
});
