import type { Solution } from '@rholab/core';
import { Workspace } from '@rholab/numerics';
import { densityMatrixOf } from '../model/state';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { joinOutputs } from '../outputs/outputs';
import type { Outputs } from '../outputs/outputs';
import { correlate } from './correlations';
import { stateFrom } from './dynamics';
import type { Dynamics, Known } from './dynamics';
import { evolve } from './evolve';
import { absorptionSpectrum, emissionSpectrum } from './spectra';
import { findSteadyState, kernelOf, readSteadyState } from './steady';
import type { Steady } from './steady';

type Task = (progress: (share: number) => void) => Partial<Outputs>;

/** Everything that a problem asks for, from its equation of motion. */
export function answer(dynamics: Dynamics): Solution {
  const { system, context, propagator } = dynamics;
  const { needs, operators } = system;
  const { correlations, spectra, absorption } = operators.requests;
  const statistics: Record<string, unknown> = {};
  const typed =
    operators.initial && stateFrom(dynamics, densityMatrixOf(operators.initial).toDense());
  const found = needs.steadyState || system.startsSteady ? findSteadyState(dynamics, typed) : null;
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
      correlate(dynamics, each, each.from === 'steady' ? steady : initial, progress),
    );
  for (const each of spectra) tasks.push(() => emissionSpectrum(dynamics, each, steady));
  if (absorption) {
    tasks.push(() => {
      const from = absorption.from === 'steady' ? steady : initial;
      const outputs = absorptionSpectrum(
        dynamics,
        absorption.dipole,
        from,
        found?.kernel ?? kernelOf(dynamics),
      );
      if (outputs.seriesTerms !== undefined) statistics.absorptionTerms = outputs.seriesTerms;
      return outputs;
    });
  }
  const { errors, ...dataset } = joinOutputs([
    lowestEigenvalues(system),
    found ? readSteadyState(dynamics, found) : {},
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
