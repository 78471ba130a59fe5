import { numeric, positiveNumber } from '@rholab/core';
import type { Method } from '@rholab/core';
import type { LinearSystem, Propagator } from '@rholab/numerics';
import * as z from 'zod';
import type { OpenSystem } from '../model/system';
import { memoryFor, workloadOf } from './cost';
import type { Workload } from './cost';
import { evolve } from './evolve';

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

type Options<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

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
}

export function propagatorMethod<Shape extends z.ZodRawShape>(
  declaration: PropagatorDeclaration<Shape>,
): Method<OpenSystem, Options<Shape>> {
  const { id, title, description, version, citations, tighten } = declaration;
  return {
    id,
    title,
    description,
    version,
    citations,
    tighten,
    options: z.strictObject(declaration.options),
    equation: () => ({ name: 'Lindblad equation', exact: true }),
    memory(system, options) {
      const { dimension } = system.space;
      return memoryFor(system, declaration.vectors(dimension * dimension, options));
    },
    refusal: (system, options) => declaration.refusal?.(system, options) ?? null,
    seconds: (system, options) =>
      declaration.seconds(workloadOf(system, (options as { step?: number }).step), options),
    solve: (system, options, context) =>
      evolve(system, context, (generator) => declaration.create(generator, options)),
  };
}
