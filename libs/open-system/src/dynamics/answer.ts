import type { Solution } from '@rholab/core';
import { Workspace } from '@rholab/numerics';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { joinOutputs } from '../outputs/outputs';
import type { Outputs } from '../outputs/outputs';
import { correlate } from './correlations';
import { initialState } from './dynamics';
import type { Dynamics, Known } from './dynamics';
import { evolve } from './evolve';
import { absorptionSpectrum, emissionSpectrum } from './spectra';
import { findSteadyState, kernelOf, readSteadyState } from './steady';
import type { Steady } from './steady';

type Task = (progress: (share: number) => void) => Partial<Outputs>;

/**
 * Everything that a problem asks for, from its equation of motion. Where that is written in a frame that
 * moves, `resting` is the equation in the frame of the steady state.
 */
export function answer(dynamics: Dynamics, resting = dynamics): Solution {
  const { system, context, propagator } = dynamics;
  const { needs, operators } = system;
  const { correlations, spectra, absorption } = operators.requests;
  const statistics: Record<string, unknown> = {};
  const typed = operators.initial && initialState(dynamics, operators.initial);
  const typedAtRest =
    resting === dynamics ? typed : operators.initial && initialState(resting, operators.initial);
  const found =
    needs.steadyState || system.startsSteady ? findSteadyState(resting, typedAtRest) : null;
  // `needs` has made sure that each of these exists where it is used.
  const steady = found as Steady;
  const initial: Known = typed ? { state: typed, error: 0 } : steady;
  if (system.startsSteady && system.isDriven) {
    context.warn({
      code: 'steady-at-start',
      message:
        'The problem depends on t, so it starts in the steady state of its coefficients at t = 0.',
    });
  }
  if (typed) dynamics.witness?.(typed);
  const tasks: Task[] = [];
  if (needs.evolution) {
    tasks.push((progress) => {
      const outputs = evolve(dynamics, initial, progress);
      statistics.traceDrift = outputs.traceDrift;
      return outputs;
    });
  }
  for (const each of correlations)
    tasks.push((progress) =>
      each.from === 'steady'
        ? correlate(resting, each, steady, progress)
        : correlate(dynamics, each, initial, progress),
    );
  for (const each of spectra) tasks.push(() => emissionSpectrum(resting, each, steady));
  if (absorption) {
    tasks.push(() => {
      const from =
        absorption.from === 'steady' || !typedAtRest ? steady : { state: typedAtRest, error: 0 };
      const outputs = absorptionSpectrum(
        resting,
        absorption.dipole,
        from,
        found?.kernel ?? kernelOf(resting),
      );
      if (outputs.seriesTerms !== undefined) statistics.absorptionTerms = outputs.seriesTerms;
      return outputs;
    });
  }
  const { errors, ...dataset } = joinOutputs([
    lowestEigenvalues(system),
    found ? readSteadyState(resting, found) : {},
    ...tasks.map((task, k) =>
      Workspace.current.scoped(() => task((share) => context.progress((k + share) / tasks.length))),
    ),
  ]);
  if (found) dynamics.witness?.(found.state);
  const report = propagator.report();
  for (const warning of report.warnings) context.warn(warning);
  return {
    ...dataset,
    errorEstimate: Math.max(0, ...Object.values(errors)),
    statistics: {
      ...report.statistics,
      ...statistics,
      ...(found && { steadyResidual: found.residual, steadyIterations: found.kernel.iterations }),
      errorEstimates: errors,
    },
  };
}
