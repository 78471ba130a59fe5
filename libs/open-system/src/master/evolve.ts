import type { Context, Solution } from '@rholab/core';
import { packHermitian, Workspace } from '@rholab/numerics';
import type { LinearSystem, Propagator } from '@rholab/numerics';
import { densityMatrixOf } from '../model/state';
import type { OpenSystem } from '../model/system';
import { Lindbladian } from './lindblad';
import { ObservableRecorder } from './observables';

/** An error of ρ, in the Frobenius norm, above which a result is called unconverged. */
const ERROR_LIMIT = 1e-3;

/** Solves the master equation of a problem with any propagator. */
export function evolve(
  system: OpenSystem,
  context: Context,
  create: (generator: LinearSystem) => Propagator,
): Solution {
  const { times, units, operators } = system;
  const generator = new Lindbladian(system);
  const propagator = create(generator);
  const state = Workspace.current.vector(generator.size);
  packHermitian(densityMatrixOf(operators.initial).toDense(), state.values);
  const recorder = new ObservableRecorder(system, times);
  const error = propagator.advance(state, 0, times, {
    probes: recorder.probes,
    record: (index, values) => recorder.record(index, values),
    onStep: (time) => context.progress(time / system.duration || 0),
  });
  const { statistics, warnings } = propagator.report();
  for (const warning of warnings) context.warn(warning);
  recorder.warn(context);
  if (error > ERROR_LIMIT) {
    context.warn({
      code: 'not-converged',
      message: `The error of the state may have grown to ${error.toPrecision(2)}. Tighten the tolerance or shorten the step.`,
    });
  }
  return {
    coords: { ...operators.indices, t: { values: times, unit: units.time } },
    data: recorder.data,
    errorEstimate: (error + 4 * Number.EPSILON) * recorder.sensitivity,
    statistics: {
      ...statistics,
      applications: generator.applications,
      traceDrift: recorder.traceDrift,
    },
  };
}
