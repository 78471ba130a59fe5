// The near-equilibrium flux by the quantum-classical path integral: Bose and Makri, Int. J. Quantum Chem.
// 121 (2021). With ħ = 1,
//
//   runningRate(t) = Re Tr[ρ₀·h(t)] / Tr[h·e^(−βH)],      ρ₀(q, p) = ⟨q|e^(−βH)·F|q⟩·P(p),
//
// where the product stands for the environment's Wigner function, and is exact as the tunnelling vanishes.
// equilibrium.ts draws (q, p), and trajectory.ts sums the system's paths along the trajectory from there.
import { ensembleSize, numeric, positiveNumber } from '@rholab/core';
import type { Average, Context, Method, Solution, Variable } from '@rholab/core';
import { maxAbs, MEBIBYTE, pow } from '@rholab/numerics';
import { followStep } from '@rholab/open-system/path-integral/declare';
import * as z from 'zod';
import { BOSE_2021 } from '../citations';
import { stepRefusal } from '../model/reaction';
import type { Reaction } from '../model/reaction';
import { rateSolution, warnOfError, warnOfSampling } from '../outputs';
import { modesBias, thermalBias } from './bias';
import { surveyEnvironment } from './environment';
import { GRID_POINTS, INTERVALS } from './solvent-tables';
import { qcpiSampler, stepsBefore } from './trajectory';
import type { Slicing } from './trajectory';

/** The most radians: of the environment and of the tunnelling in a default step, and in a substep of the system and of the solvent. */
const ANGLES = { environment: 1, tunnelling: 0.25, substep: 0.4, solvent: 0.15 };
const FEWEST_STEPS = 8;
const MOST_SUBSTEPS = 1e5;
/** The trajectories that are rerun with another step and memory: their share, and their least number. */
const RERUNS = { share: 1 / 16, least: 200 };
const SAFETY = 1.5;
/** The share of the trajectories that may leave the solvent's tables, and the least share that must count. */
const ESCAPE_LIMIT = 1e-3;
const EFFECTIVE_LIMIT = 0.02;

interface Options {
  step?: number;
  memory: number;
  trajectories: number;
  modes: number;
  thermalSlices: number;
  memoryLimit: number;
}

const spanOf = ({ times, units }: Reaction): number => (times.at(-1) ?? 0) / units.hbar;

/** A memory beyond the whole history changes nothing. */
const usefulMemory = (span: number, step: number, memory: number): number =>
  Math.max(1, Math.min(memory, stepsBefore(span, step) - 1));

function slicingOf(reaction: Reaction, options: Options): Slicing {
  const { tunnelling, gap, bathFrequency, solventFrequency } = surveyEnvironment(reaction, options);
  const [span, frequency] = [spanOf(reaction), Math.max(bathFrequency, solventFrequency)];
  const longest = Math.min(
    span / FEWEST_STEPS,
    ANGLES.environment / frequency,
    ANGLES.tunnelling / tunnelling,
  );
  const step = options.step
    ? options.step / reaction.units.hbar
    : span / Math.ceil(span / longest - 1e-9);
  return {
    step,
    memory: usefulMemory(span, step, options.memory),
    substep: Math.min(step / 2, ANGLES.substep / Math.max(gap + 2 * tunnelling, frequency)),
    solventSubsteps: Math.max(2, Math.ceil((step * solventFrequency) / ANGLES.solvent)),
  };
}

/** The runs that check the step and the memory, each with the error for a unit of change. */
function checksOf(
  span: number,
  main: Slicing,
): Record<string, { slicing: Slicing; factor: number }> {
  const { step, memory, substep } = main;
  const fewer = Math.ceil(memory / 2);
  const ratio = memory > 1 ? memory / fewer : 2;
  const longer = { ...main, step: ratio * step, substep: ratio * substep, memory: fewer };
  const cut = stepsBefore(span, step) - 1 - memory;
  return {
    step: { slicing: longer, factor: SAFETY / (ratio * ratio - 1) },
    // The lags that are cut may together do more than the last one that is kept.
    ...(cut > 0 && {
      memory: {
        slicing: { ...main, memory: memory > 1 ? memory - 1 : 2 },
        factor: Math.min(cut, 2 * SAFETY),
      },
    }),
  };
}

function ownRefusal(reaction: Reaction, { step }: Options): string | null {
  const { system, baths, solvent } = reaction;
  if (system.kind !== 'states') return 'it is for discrete states.';
  if (baths.length === 0 && !solvent) return 'it is for problems with baths or a solvent.';
  return stepRefusal(reaction, step);
}

/** The paths within the memory, the solvent's trajectories along them, and the modes. */
function sizesOf(
  reaction: Reaction,
  memory: number,
  { modes }: Options,
): Record<'levels' | 'paths' | 'branches' | 'modes' | 'coordinates', number> {
  const { system, baths, solvent } = reaction;
  const levels = system.kind === 'states' ? system.reactant.length : 1;
  const coordinates = solvent?.coordinates.length ?? 0;
  const power = (base: number): number => Math.min(1e300, pow(base, memory + 1));
  return {
    ...{ levels, coordinates },
    paths: power(levels * levels),
    branches: solvent ? power((levels * (levels + 1)) / 2) : 0,
    modes: baths
      .flatMap(({ density }) => density.parts)
      .reduce((sum, part) => sum + (part.kind === 'modes' ? part.omega.length : modes), 0),
  };
}

function tableBytes(reaction: Reaction, options: Options): number {
  const { step, memory, thermalSlices } = options;
  const kept = step ? usefulMemory(spanOf(reaction), step / reaction.units.hbar, memory) : memory;
  const { levels, paths, branches, modes, coordinates } = sizesOf(
    reaction,
    Math.max(2, kept),
    options,
  );
  const rings = reaction.solvent?.isQuantum
    ? 2 * (32 - Math.clz32(thermalSlices)) * GRID_POINTS.quantum * GRID_POINTS.quantum
    : 0;
  return (
    64 * paths +
    32 * branches * (1 + coordinates) +
    8 * coordinates * (levels + 1) * (rings + 4 * INTERVALS) +
    32 * thermalSlices * (modes + thermalSlices)
  );
}

const kicksOf = (reaction: Reaction, { substep, step }: Slicing): number =>
  spanOf(reaction) * (1 / substep + 1 / step) + reaction.times.length;

export const nearEquilibriumQcpi: Method<Reaction, Options> = {
  id: 'near-equilibrium-qcpi',
  title: 'Near-equilibrium flux by the quantum-classical path integral',
  description:
    'Runs classical trajectories of the baths or of an anharmonic solvent from near equilibrium, and sums the paths of discrete states along each, with the back-reaction of the system on them.',
  version: 1,
  citations: [BOSE_2021],
  options: z.strictObject({
    step: positiveNumber
      .optional()
      .describe(
        'The time step of the path sum. If left out, it follows from the tunnelling and the environment.',
      ),
    memory: numeric(z.int().min(1).max(64))
      .default(3)
      .describe('The most steps over which the back-reaction is kept.'),
    trajectories: ensembleSize(20000, 'How many trajectories to average.'),
    modes: numeric(z.int().min(1).max(20000))
      .default(300)
      .describe('The modes that stand for each continuous density.'),
    thermalSlices: numeric(z.int().min(2).max(512))
      .default(32)
      .describe('The slices of imaginary time in the equilibrium.'),
  }),
  tighten: {
    step: (_, { step }) => Number((0.75 * Number(step)).toPrecision(12)),
    memory: ({ memory }) => memory + 1,
    trajectories: ({ trajectories }) => 4 * trajectories,
    modes: ({ modes }, { errorBudget }) =>
      (errorBudget as Record<string, number>).modes > 0 && modes <= 10000 ? 2 * modes : undefined,
    thermalSlices: ({ thermalSlices }) => (thermalSlices <= 256 ? 2 * thermalSlices : undefined),
  },
  follow: followStep,
  pin: (options, { step }) => ({ ...options, step }),
  tasks: [qcpiSampler.name],
  equation: () => ({ name: 'near-equilibrium flux', exact: false }),
  memory(reaction, options) {
    const bytes = tableBytes(reaction, options);
    if (ownRefusal(reaction, options) || bytes > options.memoryLimit * MEBIBYTE) return bytes;
    const { modes, levels } = sizesOf(reaction, 0, options);
    return (
      bytes +
      48 *
        (modes + 4 * levels * levels) *
        Math.min(MOST_SUBSTEPS, kicksOf(reaction, slicingOf(reaction, options)))
    );
  },
  sizeAdvice: (reaction, options) =>
    `A memory of ${options.memory} steps makes ${sizesOf(reaction, options.memory, options).paths.toPrecision(2)} paths. Lower memory or modes, or shorten the times.`,
  refusal(reaction, options) {
    const refusal = ownRefusal(reaction, options);
    if (refusal) return refusal;
    const kicks = kicksOf(reaction, slicingOf(reaction, options));
    return kicks <= MOST_SUBSTEPS
      ? null
      : `a trajectory would take ${kicks.toPrecision(2)} substeps, and the limit is ${MOST_SUBSTEPS}. End the times soon after the plateau, or lengthen step.`;
  },
  seconds(reaction, options) {
    const slicing = slicingOf(reaction, options);
    const { levels, paths, branches, modes, coordinates } = sizesOf(
      reaction,
      slicing.memory,
      options,
    );
    const product = 10 * levels * levels * levels;
    const start = 150 * modes + options.thermalSlices * (modes + 100 + product + 400 * coordinates);
    const perStep = 6 * paths + branches * (40 + 25 * coordinates * slicing.solventSubsteps);
    const nanoseconds =
      start +
      kicksOf(reaction, slicing) * (2 * modes + 100 + product) +
      (perStep * spanOf(reaction)) / slicing.step;
    return 0.2 + 1.15e-9 * options.trajectories * nanoseconds;
  },
  solve,
};

function solve(reaction: Reaction, options: Options, context: Context): Solution {
  const { times, units } = reaction;
  const survey = surveyEnvironment(reaction, options);
  for (const warning of survey.warnings) context.warn(warning);
  const main = slicingOf(reaction, options);
  const checks = Object.entries(checksOf(spanOf(reaction), main));
  const curveOf = (means: Float64Array, run = 0): Float64Array =>
    times.map((_, k) => means[1 + run * times.length + k] / (means[0] * units.hbar));
  const average = (slicings: Slicing[], count: number, isMain: boolean): Average =>
    context.average({
      sampler: qcpiSampler,
      setup: {
        environment: survey.environment,
        times: times.map((time) => time / units.hbar),
        slicings,
      },
      width: 2 + slicings.length * times.length,
      count,
      auxiliary: !isMain,
      progress: isMain ? [0, 0.9] : [0.9, 1],
      summarise: () => ({ coords: { t: { values: times, unit: units.time } }, data: {} }),
      derived: {
        columns: 1 + times.length,
        evaluate: (means): Record<string, Variable> => ({
          runningRate: { dims: ['t'], re: curveOf(means), unit: units.time && `1/${units.time}` },
        }),
      },
    });
  const { data, moments, statistics } = average([main], options.trajectories, true);
  const { re: values, stderr } = data.runningRate;
  const reruns = Math.min(
    options.trajectories,
    Math.max(RERUNS.least, Math.ceil(RERUNS.share * options.trajectories)),
  );
  const { mean } = average(
    [main, ...checks.map(([, { slicing }]) => slicing)],
    reruns,
    false,
  ).moments;
  const base = curveOf(mean);
  const changes = checks.map((_, k) =>
    maxAbs(curveOf(mean, k + 1).map((each, j) => each - base[j])),
  );
  const errorBudget = {
    ...Object.fromEntries(checks.map(([name, { factor }], k) => [name, factor * changes[k]])),
    modes: SAFETY * maxAbs(values) * modesBias(reaction, survey, context),
    thermalSlices: maxAbs(values) * thermalBias(reaction, survey),
  };
  const error = Object.values(errorBudget).reduce((sum, each) => sum + each);
  const runningRate = { values, stderr, errors: values.map(() => error) };

  const noise = moments.stderr(0) / moments.mean[0];
  const effectiveShare = 1 / (1 + (moments.count - 1) * noise * noise || 1);
  if (effectiveShare < EFFECTIVE_LIMIT) {
    context.warn({
      code: 'rare-samples',
      message:
        'A few trajectories carry most of the weight of the equilibrium, so the standard errors may be too small. Raise trajectories.',
    });
  }
  if (moments.mean[moments.width - 1] > ESCAPE_LIMIT) {
    context.warn({
      code: 'solvent-range',
      message:
        'Trajectories leave the interval on which the potentials of the solvent are known, and feel a constant force there. Widen "range", and any table.',
    });
  }
  warnOfError(
    'the rate',
    runningRate,
    'The diagnostic errorBudget names the options to tighten.',
    context,
  );
  warnOfSampling('the rate', runningRate, 'trajectories', context);
  return rateSolution(reaction, { runningRate }, context, {
    ...statistics,
    ...{
      step: Number((main.step * units.hbar).toPrecision(14)),
      memory: main.memory,
      effectiveShare,
      errorBudget,
    },
    changes: Object.fromEntries(checks.map(([name], k) => [name, changes[k]])),
  });
}
