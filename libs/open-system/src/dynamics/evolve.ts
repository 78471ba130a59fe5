import { hermitianEigenvalues, Workspace } from '@rholab/numerics';
import type { Matrix, Vector } from '@rholab/numerics';
import { Readout } from '../outputs/readout';
import type { Outputs } from '../outputs/outputs';
import { densityMatrixIn } from './dynamics';
import type { Dynamics, Known } from './dynamics';

/** An error of a state, as a share of its norm, above which a result is called unconverged. */
const ERROR_LIMIT = 1e-3;

export function warnOfError({ context }: Dynamics, error: number): void {
  if (error <= ERROR_LIMIT) return;
  context.warn({
    code: 'not-converged',
    message: `The error of the state may have grown to ${error.toPrecision(2)}. Tighten the tolerance or shorten the step.`,
  });
}

export function warnOfNegativity(
  { context, allowedNegativity = 1e-12 }: Dynamics,
  lowest: number,
  error: number,
  when: string,
): void {
  if (lowest >= -(2 * error + allowedNegativity)) return;
  context.warn({
    code: 'negative-eigenvalue',
    message: `ρ has the negative eigenvalue ${lowest.toPrecision(2)} ${when}. The equation does not keep ρ positive, so its error against the exact dynamics is at least that large.`,
  });
}

/** Follows ρ from `initial` through the output times. */
export function evolve(
  dynamics: Dynamics,
  initial: Known,
  progress: (share: number) => void,
): Outputs & { traceDrift: number } {
  const { system, context, propagator } = dynamics;
  const readout = new Readout(system, 'times', dynamics.frame, context.gpu);
  const { stops, probes } = readout;
  const last = stops.length - 1;
  const watched = dynamics.mayLosePositivity
    ? watchedStops(stops.length, system.space.dimension)
    : new Set<number>();
  const wanted = (stop: number): boolean => readout.needsMatrix(stop) || watched.has(stop);
  const lowest = { value: 0, time: 0 };
  const inspect = (stop: number, state: Vector): void => {
    if (!wanted(stop)) return;
    const rho: Matrix = densityMatrixIn(dynamics, state);
    readout.inspect(stop, rho);
    const value = watched.has(stop) ? hermitianEigenvalues(rho)[0] : 0;
    if (value < lowest.value) Object.assign(lowest, { value, time: stops[stop] });
  };
  const state = Workspace.current.copyOf(initial.state.values);
  const early = stops.some((_, stop) => stop < last && wanted(stop));
  const error =
    initial.error +
    propagator.advance(state, 0, stops, {
      probes,
      record: (stop, values) => readout.record(stop, values),
      ...(early && { inspect, inspects: wanted }),
      onStep: (time) => progress(time / stops[last] || 0),
    });
  if (!early) inspect(last, state);
  dynamics.witness?.(state);
  warnOfError(dynamics, error);
  warnOfNegativity(dynamics, lowest.value, error, `at t = ${Number(lowest.time.toPrecision(6))}`);
  return { ...readout.finish(error, context), traceDrift: readout.traceDrift };
}

/** The stops at which the eigenvalues of ρ are checked: closely at first, where they dip most. */
function watchedStops(count: number, dimension: number): Set<number> {
  const ratio = dimension <= 16 ? 1.1 : 2;
  const stops = new Set([count - 1]);
  for (let stop = 0; stop < count; stop = Math.max(stop + 1, Math.floor(ratio * stop)))
    stops.add(stop);
  return stops;
}
