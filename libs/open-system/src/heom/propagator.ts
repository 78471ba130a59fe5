// How a hierarchy is taken through time.
import type { Accelerator } from '@rholab/core';
import { GpuPropagator, rk4Scheme, seriesScheme } from '@rholab/gpu';
import {
  CALIBRATION_VECTORS,
  DOP853,
  DOPRI5,
  FABER,
  FaberSeries,
  maxAbs,
  NumericalError,
  RungeKutta,
  seriesVectors,
  SteppingPropagator,
  VectorSpace,
  Workspace,
} from '@rholab/numerics';
import type { Observer, Propagator } from '@rholab/numerics';
import type { HierarchyGenerator } from './generator';

/** The factor by which ρ may outgrow the state that it started from. */
const GROWTH_LIMIT = 30;
/** Below this tolerance, order 8 repays its stages. */
const HIGH_ORDER_BELOW = 1e-7;

/** On a GPU, a drive takes steps of rk4: at first nearly the longest that are stable. */
const STABLE_ANGLE = 2;
/** Their error in all may be this many times the integrator's tolerance. */
const GLOBAL_SHARE = 30;

/** A truncated hierarchy with a growing mode. */
export class InstabilityError extends NumericalError {}

/** How many vectors `integratorFor` keeps, at most. */
export const integratorVectors = (size: number): number =>
  Math.max(seriesVectors(size), DOP853.b.length + 2 + CALIBRATION_VECTORS);

/** A Faber series, whose terms grow only as the root of the stiffness, or under a drive a Runge–Kutta pair. */
export function integratorFor(generator: HierarchyGenerator, tolerance: number): Propagator {
  if (generator.drive) {
    const scheme = new RungeKutta(generator, tolerance < HIGH_ORDER_BELOW ? DOP853 : DOPRI5);
    return new SteppingPropagator(generator, scheme, { tolerance, embeddedPair: true });
  }
  const series = new FaberSeries(generator.size, { tolerance, outline: generator.outline() });
  series.bind(generator.at({ time: 0, weight: 1 }));
  return series;
}

const blowUp = (time: number): Error =>
  new InstabilityError(`The auxiliaries blow up by t = ${Number(time.toPrecision(3))}.`);

export function integratorOnGpu(
  gpu: Accelerator,
  generator: HierarchyGenerator,
  area: number,
  tolerance: number,
): Propagator {
  return new GpuPropagator(gpu, {
    area,
    equation: () => generator.onGpu(),
    scheme: generator.drive
      ? rk4Scheme({ angle: STABLE_ANGLE, tolerance: GLOBAL_SHARE * tolerance })
      : seriesScheme(FABER, { tolerance }, () => generator.outline()),
    reference: () => integratorFor(generator, tolerance),
    unstable: blowUp,
  });
}

/** Stops a propagator once ρ, the first `area` entries of its state, blows up. */
export function guarded(propagator: Propagator, area: number): Propagator {
  return {
    report: () => ({
      ...propagator.report(),
      warnings: [],
    }),
    advance(state, start, times, observer) {
      const norm = Workspace.current.scoped(() =>
        new VectorSpace(state.values.length, 1).normOf(state),
      );
      return propagator.advance(state, start, times, {
        ...observer,
        onStep(time, current) {
          if (!(maxAbs(current.values.subarray(0, area)) <= GROWTH_LIMIT * norm))
            throw blowUp(time);
          observer.onStep?.(time, current);
        },
      });
    },
  };
}

/** Shows ρ to an observer by way of probes, so that a series need not stop to form all auxiliaries. */
export function probingRho(propagator: Propagator, area: number): Propagator {
  const rho = Workspace.current.vector(area);
  const entries = Array.from({ length: area }, (_, k) => ({ of: (all: Float64Array) => all[k] }));
  const probing = (observer: Observer): Observer => ({
    probes: [...observer.probes, ...entries],
    record(index, values) {
      observer.record(index, values.subarray(0, -area));
      if (!(observer.inspects?.(index) ?? true)) return;
      rho.values.set(values.subarray(-area));
      observer.inspect?.(index, rho);
    },
    onStep: (time, state) => observer.onStep?.(time, state),
  });
  return {
    report: () => propagator.report(),
    advance: (state, start, times, observer) =>
      propagator.advance(state, start, times, observer.inspect ? probing(observer) : observer),
  };
}
