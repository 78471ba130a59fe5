// The three forms of the hierarchy of pure states; sampling/equation.ts has the equation. They serve any
// model that expands to an open system.
import { BLOCKS, grouped, TIGHTEN_TRAJECTORIES } from '@rholab/core';
import type { Method, Tightener } from '@rholab/core';
import { MEBIBYTE } from '@rholab/numerics';
import { countAuxiliaries } from '../heom/indices';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { outputBytes } from '../outputs/readout';
import type { Columns } from '../trajectories/columns';
import { measureRefusal } from '../trajectories/cost';
import { SUESS_2014, ZHOU_2024 } from './citations';
import {
  DEFAULT_THRESHOLD,
  DENSE_OPTIONS,
  LEAST_FIT_TOLERANCE,
  LEAST_THRESHOLD,
  MOST_LEVEL,
  MPS_OPTIONS,
  NONLINEAR_OPTIONS,
} from './options';
import type { DenseOptions, HopsOptions, MpsOptions } from './options';
import { HopsPlan } from './plan';
import type { Report } from './report';
import { denseForm, trainForm } from './representations';
import type { TrainShape } from './representations';
import { hopsSampler } from './sampling/sampler';
import { batchesOf, sampleSeconds, scheduleOf } from './schedule';
import type { Representation } from './schedule';
import { solveHops } from './solve';
import { MOST_STEPS } from './steps';

export interface HopsModel<System> {
  /** False if `auto` may take the linear methods. */
  readonly onRequest: boolean;
  expand(system: System): OpenSystem;
  report(system: System, columns: Columns): Report;
  train(system: System): TrainShape;
}

/** The bytes of one entry of an operator, in all its copies. */
const ENTRY_BYTES = 200;

const deeper = (level: number): number | undefined => (level < MOST_LEVEL ? level + 1 : undefined);
const tenth = (value: number, least: number): number | undefined =>
  value > 9 * least ? Number((value / 10).toPrecision(12)) : undefined;

const TIGHTEN: Record<string, Tightener<HopsOptions>> = {
  ...TIGHTEN_TRAJECTORIES,
  step: (_, { step }) => Number(step) / 2,
  fitTolerance: ({ fitTolerance }) => tenth(fitTolerance, LEAST_FIT_TOLERANCE),
  noiseCutoff: ({ noiseCutoff }) => noiseCutoff && 2 * noiseCutoff,
};

function refusalOf(system: OpenSystem, { memoryLimit }: HopsOptions): string | null {
  const { needs, startsSteady, parameters } = system;
  if (parameters.jumps?.length) return 'it takes no jumps. Use the method heom.';
  if (needs.steadyState || needs.resolvent || needs.correlations || startsSteady)
    return 'it follows wave functions in time, and gives no steady state, spectrum or correlation. Use the method heom.';
  if (!needs.evolution) return 'the problem asks for nothing that evolves in time.';
  if (
    system.operators.baths.some(({ density }) =>
      density.parts.some(({ kind }) => kind === 'exponentials'),
    )
  )
    return 'its noise needs J(ω), which a density of kind exponentials lacks. Use the method heom.';
  return countingRefusal(parameters) ?? measureRefusal(system, BLOCKS + 16, memoryLimit);
}

/** What is known before an operator is built. */
function leastBytes(system: OpenSystem): number {
  const { dimension, parts } = system.space;
  const baths = system.parameters.baths?.length ?? 0;
  return (
    dimension * (ENTRY_BYTES * (2 + 2 * parts.length) + 32 * baths + 32 * system.times.length) +
    4 * outputBytes(system)
  );
}

export function hopsMethods<System>(model: HopsModel<System>): Method<System, never>[] {
  type Shared<Options> = Pick<
    Method<System, Options>,
    | 'version'
    | 'onRequest'
    | 'tasks'
    | 'equation'
    | 'slowToPlan'
    | 'memory'
    | 'sizeAdvice'
    | 'refusal'
    | 'seconds'
    | 'solve'
  >;
  const shared = <Options extends HopsOptions>(
    levelOf: (options: Options) => number,
    formOf: (plan: HopsPlan, options: Options, system: System) => Representation,
    advise: (plan: HopsPlan, options: Options) => string,
  ): Shared<Options> => {
    const prepare = (system: System, options: Options): [HopsPlan, Representation] => {
      const plan = HopsPlan.of(model.expand(system), options, levelOf(options));
      return [plan, formOf(plan, options, system)];
    };
    const isHopeless = (system: System, options: Options): boolean =>
      leastBytes(model.expand(system)) > options.memoryLimit * MEBIBYTE;
    return {
      version: 1,
      onRequest: model.onRequest,
      slowToPlan: model.onRequest,
      tasks: [hopsSampler.name],
      equation: () => ({ name: 'hierarchy of pure states', exact: true }),
      memory(system, options) {
        const least = leastBytes(model.expand(system));
        if (isHopeless(system, options) || refusalOf(model.expand(system), options)) return least;
        const [plan, form] = prepare(system, options);
        const { samples, modes } = plan.noiseSize;
        const { hamiltonian, baths } = plan.equation;
        const perStep = 600 + 150 * hamiltonian.length + 200 * baths.length + 100 * modes;
        const tables =
          plan.stepCount > MOST_STEPS
            ? 0
            : plan.stepCount * perStep + 80 * samples * plan.environments.length;
        return least + tables + form.bytes(form.level) + form.bytes(Math.max(0, form.level - 1));
      },
      sizeAdvice: (system, options) =>
        isHopeless(system, options)
          ? 'Use fewer levels or output times.'
          : advise(prepare(system, options)[0], options),
      refusal(system, options) {
        const refusal = refusalOf(model.expand(system), options);
        if (refusal) return refusal;
        const [{ stepCount }] = prepare(system, options);
        if (stepCount <= MOST_STEPS) return null;
        return `each trajectory would take ${stepCount.toPrecision(2)} steps, and the limit is ${grouped(MOST_STEPS)}. Check the units and the span of the times.`;
      },
      seconds(system, options) {
        const [plan, form] = prepare(system, options);
        const most = options.targetStderr ? 1000 : Infinity;
        return batchesOf(scheduleOf(plan, form)).reduce(
          (total, batch) => total + Math.min(most, batch.count) * sampleSeconds(plan, form, batch),
          0,
        );
      },
      solve: (system, options, context) =>
        solveHops(...prepare(system, options), (columns) => model.report(system, columns), context),
    };
  };

  const dense = (
    nonlinear: boolean,
  ): Shared<DenseOptions> & Pick<Method<System, DenseOptions>, 'tighten'> => ({
    ...shared<DenseOptions>(
      ({ depth }) => depth,
      (plan, { depth }) => denseForm(plan, depth, nonlinear),
      ({ modes, system, stepCount }, { depth }) => {
        const count = countAuxiliaries(modes, depth);
        return `${modes} exponentials at depth ${depth} make ${count < 1e12 ? grouped(count) : count.toPrecision(2)} wave functions of ${system.space.dimension} levels, over ${stepCount} steps. Lower the depth, or use the method hops-mps.`;
      },
    ),
    tighten: { ...TIGHTEN, depth: ({ depth }) => deeper(depth) },
  });
  const hops: Method<System, DenseOptions> = {
    id: 'hops',
    title: 'Hierarchy of pure states',
    description:
      'Treats the baths exactly, by averaging hierarchies of wave functions under coloured noise, on all cores. It needs no density matrix, and a Drude bath takes one exponential at any temperature.',
    citations: [ZHOU_2024, SUESS_2014],
    options: DENSE_OPTIONS,
    ...dense(false),
  };
  const normalised = dense(true);
  const nonlinear: Method<System, DenseOptions> = {
    id: 'hops-nonlinear',
    title: 'Nonlinear hierarchy of pure states',
    description:
      'The hierarchy of pure states with normalised trajectories of equal weight. Its standard errors stay bounded at strong coupling and long times.',
    citations: [SUESS_2014, ZHOU_2024],
    options: NONLINEAR_OPTIONS,
    ...normalised,
    onRequest: true,
    refusal(system, options) {
      if (options.splitting === 'forward-backward')
        return 'the splitting forward-backward has no nonlinear form. Take thermal-split or standard, or the method hops.';
      return normalised.refusal(system, options);
    },
  };
  const mps: Method<System, MpsOptions> = {
    id: 'hops-mps',
    title: 'Hierarchy of pure states as a matrix product state',
    description:
      'Compresses the hierarchy of pure states, with one tensor for each exponential. It is for many baths: along a chain, its cost grows only in proportion to the length.',
    citations: [ZHOU_2024],
    options: MPS_OPTIONS,
    ...shared<MpsOptions>(
      ({ maxOccupation }) => maxOccupation,
      (plan, options, system) => trainForm(plan, options, model.train(system)),
      ({ modes, stepCount }, { maxBond }) =>
        `${modes} exponentials may have bonds of up to ${maxBond}, over ${stepCount} steps. Lower maxBond or maxOccupation.`,
    ),
    tighten: {
      ...TIGHTEN,
      maxOccupation: ({ maxOccupation }) => deeper(maxOccupation),
      threshold: ({ threshold }) => tenth(threshold, LEAST_THRESHOLD),
    },
    // A shorter step compresses more often.
    follow(name, before, { step, threshold = DEFAULT_THRESHOLD }) {
      const ratio = Number(step) / Number(before);
      if (name !== 'step' || !(ratio < 1)) return {};
      return { threshold: Math.max(LEAST_THRESHOLD, ratio * Number(threshold)) };
    },
  };
  return [hops, nonlinear, mps];
}
