// Explicit Runge–Kutta pairs with adaptive steps: one tableau each, on one engine.
import type { Method } from '@rholab/core';
import {
  CALIBRATION_VECTORS,
  CASH_KARP,
  DOP853,
  DOPRI5,
  pow,
  RungeKutta,
  SteppingPropagator,
} from '@rholab/numerics';
import type { Tableau } from '@rholab/numerics';
import { CASH_1990, DORMAND_1980, HAIRER_1993, KONDOV_2001 } from '../../citations';
import type { OpenSystem } from '../../model/system';
import { SPARSE_SECONDS } from '../cost';
import { propagatorMethod, step, TIGHTEN, tolerance } from '../declare';
import { withSecondRun } from './second-run';

type About = Pick<Method, 'id' | 'title' | 'description' | 'version' | 'citations'>;

function embeddedPair(
  tableau: Tableau,
  about: About,
): Method<OpenSystem, { tolerance: number; step?: number }> {
  const stages = tableau.b.length;
  const method = propagatorMethod({
    ...about,
    options: { tolerance, step: step('The largest step.') },
    tighten: { tolerance: TIGHTEN.tolerance },
    vectors: () => stages + 2 + CALIBRATION_VECTORS,
    seconds({ size, angle, stops, application }, options) {
      // The fastest modes are seldom populated, so stability and accuracy share the limit.
      const anglePerStep = Math.min(
        stages / 2,
        3 * stages * pow(options.tolerance, 1 / tableau.order),
      );
      return (
        (stops + angle / anglePerStep) * stages * (application + SPARSE_SECONDS * size * stages)
      );
    },
    create: (generator, options) =>
      new SteppingPropagator(generator, new RungeKutta(generator, tableau), {
        ...options,
        embeddedPair: true,
      }),
  });
  return withSecondRun(method);
}

export const dopri5 = embeddedPair(DOPRI5, {
  id: 'dopri5',
  title: 'Dormand–Prince 5(4)',
  description:
    'An adaptive Runge–Kutta pair of order 5. It suits loose tolerances and drives with many edges.',
  version: 1,
  citations: [DORMAND_1980, KONDOV_2001],
});

export const dop853 = embeddedPair(DOP853, {
  id: 'dop853',
  title: 'Dormand–Prince 8(5,3)',
  description:
    'An adaptive Runge–Kutta method of order 8. It suits smooth drives and tight tolerances.',
  version: 1,
  citations: [HAIRER_1993],
});

export const cashKarp = embeddedPair(CASH_KARP, {
  id: 'cash-karp',
  title: 'Cash–Karp 5(4)',
  description: 'An adaptive Runge–Kutta pair of order 5, as in Numerical Recipes.',
  version: 1,
  citations: [CASH_1990, KONDOV_2001],
});
