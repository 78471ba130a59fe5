// Quantum state diffusion: ρ is the mean of |ψ⟩⟨ψ| over continuous trajectories, for any Lindblad
// equation. sampling/diffusion.ts holds the equation of one.
import {
  ADAPTIVE_PATH_OPTIONS,
  BLOCKS,
  FIXED_PATH_OPTIONS,
  InputError,
  pathCount,
  PathEnsemble,
  quote,
  readWiener,
  TIGHTEN_ADAPTIVE_PATHS,
  TIGHTEN_FIXED_PATHS,
  WIENER_NAMES,
  WILKIE_2005,
} from '@rholab/core';
import type { Context, Method, PathOptions, Solution } from '@rholab/core';
import * as z from 'zod';
import { masterEquation } from '../../master/declare';
import { REDFIELD_OPTIONS } from '../../master/redfield/redfield';
import type { OpenSystem } from '../../model/system';
import { lowestEigenvalues } from '../../outputs/eigenvalues';
import { joinOutputs } from '../../outputs/outputs';
import { GISIN_1992 } from '../citations';
import { ketWorkload, measureRefusal } from '../cost';
import { ensembleMemory, WaveEnsemble } from '../declare';
import type { EnsembleOptions } from '../declare';
import { diffuseOnGpu, diffusionOnGpu } from '../diffusion-gpu';
import { piecesOf, standardStep } from '../diffusion-steps';
import { checkRecordNames, readHistogram, RECORD_OPTIONS, takenName } from '../records';
import { diffusionSampler } from '../sampling/diffusion';
import { unravelingRefusal } from '../unraveling';

const OWN_OPTIONS = {
  noiseKind: z
    .enum(['real', 'complex'])
    .default('real')
    .describe(
      'One Wiener process for each jump, as in homodyne detection, or two, as in heterodyne.',
    ),
  histogram: RECORD_OPTIONS.histogram,
};
type Options = PathOptions & z.output<z.ZodObject<typeof OWN_OPTIONS>> & { memoryLimit?: number };

/** The accuracy of a drive's polynomials is set by this, or by a tighter tolerance. */
const DRIVE_TOLERANCE = 1e-8;
/** A step that changes the norm by more is unstable. */
const MOST_NORM_DRIFT = 0.25;
/** The kets of the longest tableau, and of the equation. */
const KETS = 24;

const channelsOf = ({ operators }: OpenSystem, { noiseKind }: Options): number =>
  operators.jumps.length * (noiseKind === 'complex' ? 2 : 1);

const asEnsemble = (options: Options): EnsembleOptions => ({
  ...z.object(REDFIELD_OPTIONS).parse({}),
  ...options,
  trajectories: pathCount(options),
  tolerance: Math.min(DRIVE_TOLERANCE, options.tolerance ?? 1),
});

function refusal(system: OpenSystem, options: Options): string | null {
  if (system.operators.baths.length > 0)
    return 'it takes jumps, but no baths. Use signed-jumps, or jumps with secular: true.';
  if (system.parameters.countJumps) return 'its trajectories have no jumps to count. Use jumps.';
  const reason =
    unravelingRefusal(system, asEnsemble(options)) ??
    measureRefusal(system, BLOCKS + 32, options.memoryLimit);
  if (reason) return reason;
  checkRecordNames(system, options);
  const clash = options.keepTrajectories > 0 && takenName(system, WIENER_NAMES);
  if (clash) {
    throw new InputError(`This option reports ${quote(clash)}, a name that the problem uses too.`, {
      path: ['options', 'keepTrajectories'],
      hint: 'Choose another name in the problem.',
    });
  }
  readHistogram(system, options);
  readWiener(options, channelsOf(system, options), system.duration);
  return null;
}

function solve(system: OpenSystem, options: Options, context: Context): Solution {
  const waves = new WaveEnsemble(system, asEnsemble(options), context);
  const { columns, unraveling, setup } = waves;
  const paths = new PathEnsemble(
    {
      sampler: diffusionSampler,
      model: { ...setup, jumps: unraveling.jumps, complex: options.noiseKind === 'complex' },
      channels: channelsOf(system, options),
      width: columns.width,
      stops: columns.layout.stops,
      step: standardStep(unraveling),
      pieces: piecesOf(unraveling.schedule),
      kept: columns.observables.map(({ name }) => name),
      timeUnit: system.units.time,
      summarise: (moments) => waves.summarise(moments),
      ...(system.operators.formulas.length > 0 && {
        derived: { columns: columns.formulaColumns, evaluate: (row) => columns.formulas(row) },
      }),
    },
    options,
    context,
  );
  const { moments, statistics, errorEstimate, coords, data } = context.gpu
    ? diffuseOnGpu(paths, waves, options.noiseKind === 'complex', context)
    : paths.solve();
  waves.warnOfBins(moments);
  columns.finish(moments.mean, 0, context);
  const normDrift = moments.most[setup.tallies.error];
  if (normDrift > MOST_NORM_DRIFT) {
    context.warn({
      code: 'not-converged',
      message: `One step changed the norm of a wave function by ${normDrift.toPrecision(2)}, so the steps are unstable. Shorten them, or use qsd-adaptive.`,
    });
  }
  const { errors, ...dataset } = joinOutputs([
    lowestEigenvalues(system),
    { coords, data, errors: statistics.errorEstimates },
  ]);
  return {
    ...dataset,
    errorEstimate,
    statistics: { ...statistics, normDrift, errorEstimates: errors },
  };
}

const SHARED = {
  version: 3,
  citations: [WILKIE_2005, GISIN_1992],
  onRequest: true,
  tasks: [diffusionSampler.name],
  equation: (system, options) => masterEquation(system, asEnsemble(options)),
  memory: (system, options) =>
    ensembleMemory(system, asEnsemble(options), KETS + (system.parameters.jumps?.length ?? 0)),
  refusal,
  seconds(system, options) {
    const { product, angle } = ketWorkload(system);
    const steps = system.times.length + (options.step ? system.duration / options.step : 5 * angle);
    return pathCount(options) * steps * (options.pair ? 100 : 16) * product;
  },
  solve,
} satisfies Partial<Method<OpenSystem, Options>>;

export const qsdRk4: Method<OpenSystem, Options> = {
  ...SHARED,
  id: 'qsd-rk4',
  title: 'Quantum state diffusion, fixed steps',
  description:
    'Averages diffusing wave functions, by classical Runge–Kutta steps along the noise. It measures the bias of its step, and can follow a given noise record.',
  options: z.strictObject({ ...FIXED_PATH_OPTIONS, ...OWN_OPTIONS }),
  tighten: TIGHTEN_FIXED_PATHS,
  gpu: diffusionOnGpu(channelsOf),
};

export const qsdAdaptive: Method<OpenSystem, Options> = {
  ...SHARED,
  id: 'qsd-adaptive',
  title: 'Quantum state diffusion, adaptive steps',
  description:
    'Averages diffusing wave functions, by an embedded Runge–Kutta pair on a Brownian tree. A rejected step is halved and keeps its noise.',
  options: z.strictObject({ ...ADAPTIVE_PATH_OPTIONS, ...OWN_OPTIONS }),
  tighten: TIGHTEN_ADAPTIVE_PATHS,
};
