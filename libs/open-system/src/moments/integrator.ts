// How the moments are taken through time. They may grow by many decades, so errors are judged by their size.
import {
  DOP853,
  FaberSeries,
  RungeKutta,
  spectralRadius,
  SteppingPropagator,
  VectorSpace,
} from '@rholab/numerics';
import type { Propagator, Scheme } from '@rholab/numerics';
import type { MomentGenerator } from './generator';

/** The integrator's share of the tolerance, and the least that it is asked for. */
const SHARE = 1e-4;
const ROUNDING = 1e-14;

/** If `isGraded`, the largest moments hide the errors of the small ones, and so the step is kept short. */
export function integratorFor(
  generator: MomentGenerator,
  target: number,
  isGraded: boolean,
): Propagator {
  const tolerance = Math.max(ROUNDING, SHARE * target);
  if (!generator.drive && !isGraded) {
    const series = new FaberSeries(generator.size, { tolerance });
    series.bind(generator);
    return series;
  }
  const pair: Scheme = new RungeKutta(generator, DOP853);
  const space = new VectorSpace(generator.size, 1);
  let [first, most] = [0, 1];
  const relative: Scheme = {
    errorOrder: pair.errorOrder,
    attempt(next, state, time, stretch) {
      const norm = space.normOf(state);
      const growth = Math.max(1, norm / (first ||= norm));
      most = Math.max(most, growth);
      return pair.attempt(next, state, time, stretch) / growth;
    },
    accept: (stretch) => pair.accept?.(stretch) ?? 0,
    reset() {
      [first, most] = [0, 1];
      pair.reset?.();
    },
  };
  const step = isGraded ? 4 / spectralRadius(generator.bounds()) : undefined;
  const stepper = new SteppingPropagator(generator, relative, { tolerance, step });
  return { report: () => stepper.report(), advance: (...leg) => stepper.advance(...leg) * most };
}
