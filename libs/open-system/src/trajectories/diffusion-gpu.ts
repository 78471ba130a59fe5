// Quantum state diffusion on a GPU. The device draws the means. The bias of the step, the kept
// trajectories and the check of rounding are the CPU's, along the same paths.
import type { Context, GpuSupport, PathEnsemble, PathOptions, PathSolution } from '@rholab/core';
import { diffusionStepper, ketSampler, MOST_WIENER_PROCESSES } from '@rholab/gpu';
import { Workspace } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import type { WaveEnsemble } from './declare';
import { roundingError } from './rounding';
import type { DiffusionSetup } from './sampling/diffusion';

export const diffusionOnGpu = <Options extends PathOptions>(
  channelsOf: (system: OpenSystem, options: Options) => number,
): GpuSupport<OpenSystem, Options> => ({
  refusal(system, options) {
    if (system.parameters.wigner) return 'it gives no Wigner function.';
    if (options.wiener) return 'it follows no given record of the noise.';
    if (channelsOf(system, options) > MOST_WIENER_PROCESSES)
      return `it takes at most ${MOST_WIENER_PROCESSES} Wiener processes.`;
    return null;
  },
  tolerance: (_, { targetStderr = Infinity }) => targetStderr,
});

/** Like `paths.solve`, with rounding added to the error estimates. */
export function diffuseOnGpu(
  paths: PathEnsemble<DiffusionSetup>,
  { setup, columns }: WaveEnsemble,
  complex: boolean,
  context: Context,
): PathSolution {
  const { walk, width, count } = paths;
  const solution = paths.solve(() => {
    const stepper = diffusionStepper({ ...walk, schedule: setup.schedule, complex });
    return ketSampler({ problem: setup, stepper, seed: context.seed, width, count });
  });
  const { moments, statistics } = solution;
  const device = solution.device!;
  const rounding = Workspace.current.scoped(() => {
    const walker = paths.walker();
    return roundingError(
      device.firstRows,
      (random, row) => walker.follow(random, row),
      columns,
      setup.tallies.error,
      context,
    );
  });
  const errors = { ...statistics.errorEstimates };
  // The caller gives the warnings about the means.
  const rounded = columns.finish(moments.mean, rounding, { ...context, warn: () => {} });
  for (const [name, error] of Object.entries(rounded)) errors[name] = (errors[name] ?? 0) + error;
  return {
    ...solution,
    errorEstimate: Math.max(0, ...Object.values(errors)),
    statistics: {
      ...statistics,
      errorEstimates: errors,
      gpu: { ...device.statistics, sampleDeviation: rounding },
    },
  };
}
