// What the declarations of the polynomial series share.
import { numeric } from '@rholab/core';
import { GpuPropagator, seriesScheme } from '@rholab/gpu';
import {
  exponentialPropagator,
  outlineOf,
  pow,
  PolynomialSeries,
  seriesVectors,
} from '@rholab/numerics';
import type { LinearSystem, PolynomialFamily, Propagator, SeriesOptions } from '@rholab/numerics';
import * as z from 'zod';
import { magnusSteps } from '../cost';
import type { Workload } from '../cost';
import { step, tolerance } from '../declare';
import type { PropagatorOnGpu } from '../declare';

export function seriesOptions(family: PolynomialFamily): {
  tolerance: typeof tolerance;
  step: ReturnType<typeof step>;
  terms: ReturnType<typeof step>;
} {
  return {
    tolerance,
    step: step('The length of one series, or the Magnus step; automatic if left out.'),
    terms: numeric(z.int().min(4).max(family.mostTerms))
      .optional()
      .describe('The terms of every series; as many as the tolerance needs if left out.'),
  };
}

/** With those of a Magnus step. */
export const vectorsOfSeries = (size: number): number => seriesVectors(size) + 3;

/** The applications that polynomials of a fixed degree need for each radian, at least 1. */
export function productsPerAngle(degree: number, tolerance: number): number {
  return Math.max(1, pow(tolerance, -1 / degree));
}

export function secondsOfSeries(workload: Workload, options: SeriesOptions): number {
  const { terms } = options;
  const series = workload.driven ? magnusSteps(workload) : options.step ? workload.stops : 1;
  const angle = workload.angle * (terms ? productsPerAngle(terms, options.tolerance) : 1);
  return workload.application * (angle + 40 + (terms ?? 10) * series) + 2e-6 * workload.stops;
}

export function seriesPropagator(
  generator: LinearSystem,
  options: SeriesOptions,
  family: PolynomialFamily,
): Propagator {
  return exponentialPropagator(
    generator,
    options,
    (inner) => new PolynomialSeries(generator.size, { ...inner, terms: options.terms }, family),
  );
}

export const seriesOnGpu = (family: PolynomialFamily): PropagatorOnGpu<SeriesOptions> => ({
  tolerance: (_, options) => options.tolerance,
  create(gpu, generator, options, propagation) {
    const scheme = seriesScheme(family, options, () =>
      outlineOf(generator.at({ time: 0, weight: 1 })),
    );
    return new GpuPropagator(gpu, { ...propagation, scheme });
  },
});
