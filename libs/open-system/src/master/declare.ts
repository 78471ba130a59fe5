import { numeric, positiveNumber } from '@rholab/core';
import type { Accelerator, Context, Equation, Method, Solution } from '@rholab/core';
import { warnOfPrecision } from '@rholab/gpu';
import type { GpuPropagation } from '@rholab/gpu';
import type { LinearSystem, Propagator, ResolventProblem, ResolventSeries } from '@rholab/numerics';
import * as z from 'zod';
import { answer } from '../dynamics/answer';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { memoryFor, workloadOf } from './cost';
import type { Workload } from './cost';
import { FRAME_OPTIONS, frameFor, frameRefusal } from './frames';
import { MasterGenerator } from './generator';
import { evolutionRefusal, masterOnGpu, masterRefusal } from './gpu';
import { lindbladTerms } from './lindblad';
import { Redfield, REDFIELD_OPTIONS } from './redfield/redfield';
import { Basis } from './subspace/basis';
import { ladderOf, subspaceRefusal } from './subspace/ladder';
import { searchSubspaces } from './subspace/search';

const TIGHTEST_TOLERANCE = 1e-14;

/** The options that most propagators share. */
export const tolerance = numeric(
  z
    .number()
    .min(TIGHTEST_TOLERANCE / 10)
    .max(1),
)
  .default(1e-8)
  .describe('The error allowed in one step, as a share of the Frobenius norm of ρ.');

export const step = (description: string): z.ZodOptional<z.ZodType<number>> =>
  positiveNumber
    .optional()
    .describe(`${description} It is shortened to divide each output interval.`);

export const TIGHTEN = {
  tolerance: (options: { tolerance: number }): number | undefined =>
    options.tolerance > 2 * TIGHTEST_TOLERANCE
      ? Number((options.tolerance / 10).toPrecision(12))
      : undefined,
  step: (options: { step?: number }): number | undefined => options.step && options.step / 2,
};

/** The options that say which equation is solved, and that every propagator takes. */
const EQUATION_OPTIONS = { ...REDFIELD_OPTIONS, ...FRAME_OPTIONS };

type Options<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
type EquationOptions = Options<typeof EQUATION_OPTIONS>;

/** The options that only some propagators take. */
const ownOptions = (options: object): { step?: number; tolerance?: number; subspace?: boolean } =>
  options;

/** What a propagator with a GPU kernel declares. */
export interface PropagatorOnGpu<Options> {
  readonly batched?: boolean;
  /** In place of the refusals of the operator's kernel. */
  readonly refusal?: (system: OpenSystem) => string | null;
  /** The accuracy that its options ask for. */
  tolerance(workload: Workload, options: Options): number;
  create(
    gpu: Accelerator,
    generator: LinearSystem,
    options: Options,
    propagation: Omit<GpuPropagation, 'scheme'>,
  ): Propagator;
}

/** What sets one propagator of the master equation apart from the others. */
export interface PropagatorDeclaration<Shape extends z.ZodRawShape> extends Pick<
  Method<OpenSystem, Options<Shape>>,
  'id' | 'title' | 'description' | 'version' | 'citations' | 'tighten'
> {
  readonly options: Shape;
  /** How many vectors of this size it keeps. */
  vectors(size: number, options: Options<Shape>): number;
  refusal?(system: OpenSystem, options: Options<Shape>): string | null;
  seconds(workload: Workload, options: Options<Shape>): number;
  create(generator: LinearSystem, options: Options<Shape>): Propagator;
  readonly gpu?: PropagatorOnGpu<Options<Shape>>;
  /** Its own series for the absorption, in place of the shared resolvent. */
  absorption?(
    problem: ResolventProblem,
    omegas: readonly number[],
    options: Options<Shape>,
  ): ResolventSeries;
}

export function propagatorMethod<Shape extends z.ZodRawShape>(
  declaration: PropagatorDeclaration<Shape>,
): Method<OpenSystem, Options<Shape> & EquationOptions> {
  const { id, title, description, version, citations, tighten, gpu } = declaration;
  const workloadFor = (system: OpenSystem, options: EquationOptions): Workload =>
    workloadOf(system, frameFor(system, options), ownOptions(options).step);
  return {
    id,
    title,
    description,
    version,
    citations,
    tighten,
    options: z.strictObject({ ...declaration.options, ...EQUATION_OPTIONS }),
    equation: masterEquation,
    gpu: gpu && {
      batched: gpu.batched,
      refusal: (system, options) =>
        (gpu.refusal ?? masterRefusal)(system, options) ?? evolutionRefusal(system),
      tolerance: (system, options) => gpu.tolerance(workloadFor(system, options), options),
    },
    memory(system, options) {
      const { dimension } = system.space;
      return memoryFor(system, declaration.vectors(dimension * dimension, options));
    },
    refusal: (system, options) =>
      countingRefusal(system.parameters) ??
      declaration.refusal?.(system, options) ??
      frameRefusal(system, options) ??
      (ownOptions(options).subspace ? subspaceRefusal(system, options) : null) ??
      Redfield.refusal(system, options),
    seconds(system, options) {
      const workload = workloadFor(system, options);
      return declaration.seconds(workload, options) + workload.setUp;
    },
    solve: (system, options, context) => solveMaster(declaration, system, options, context),
  };
}

export function masterEquation(
  { parameters }: OpenSystem,
  { secular }: Pick<EquationOptions, 'secular'>,
): Equation {
  if (!parameters.baths?.length) return { name: 'Lindblad equation', exact: true };
  return { name: `${secular === false ? '' : 'secular '}Redfield equation`, exact: false };
}

function solveMaster<Shape extends z.ZodRawShape>(
  declaration: PropagatorDeclaration<Shape>,
  system: OpenSystem,
  options: Options<Shape> & EquationOptions,
  context: Context,
): Solution {
  const frame = frameFor(system, options);
  const redfield = Redfield.of(system, options);
  for (const warning of redfield?.warnings() ?? []) context.warn(warning);
  const { step, tolerance, subspace } = ownOptions(options);
  let tried = 0;
  if (subspace && tolerance && !context.gpu) {
    const { solution, applications } = searchSubspaces(
      new Basis(system, redfield),
      ladderOf(system, declaration.seconds(workloadOf(system, frame, step), options)),
      tolerance,
      (generator) => declaration.create(generator, options),
      context,
    );
    if (solution) return { ...solution, statistics: { applications, ...solution.statistics } };
    tried = applications;
  }
  const lindblad = lindbladTerms(system, frame?.hamiltonian);
  const generator = new MasterGenerator(lindblad, redfield);
  const create = (): Propagator => declaration.create(generator, options);
  if (context.gpu && tolerance) warnOfPrecision(context, tolerance);
  const propagator =
    context.gpu && declaration.gpu
      ? declaration.gpu.create(context.gpu, generator, options, {
          area: generator.size,
          equation: () => masterOnGpu(lindblad, redfield),
          reference: create,
          step,
        })
      : create();
  const solution = answer({
    system,
    context,
    generator,
    frame,
    propagator,
    preconditioning: generator.preconditioning(),
    mayLosePositivity: redfield !== null && options.secular !== true,
    series: (problem, omegas) => declaration.absorption?.(problem, omegas, options),
  });
  return {
    ...solution,
    statistics: { applications: tried + generator.applications, ...solution.statistics },
  };
}
