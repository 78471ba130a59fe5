import { toProblem, validate } from '@rholab/core';
import { runStudy, runSuite, toStudy } from '@rholab/studies';
import type { Lab, Study, Summary } from '@rholab/studies';
import * as z from 'zod';

/** The benchmarks of several problems. */
export interface Suite {
  readonly kind: 'benchmark';
  readonly settings: Record<string, unknown>;
  readonly benchmarks: Record<string, Study>;
}

/** A study as it is archived and queued. */
export type Definition = Study | Suite;

const MAX_BENCHMARKS = 200;
const settings = z.record(z.string(), z.unknown()).default({});
const single = z.strictObject({
  kind: z.string(),
  problem: z.unknown(),
  settings,
  published: z.unknown().optional(),
});
const suite = z.strictObject({
  kind: z.literal('benchmark'),
  settings,
  benchmarks: z
    .record(z.string().max(100), single.extend({ kind: z.literal('benchmark') }))
    .refine((all) => Object.keys(all).length <= MAX_BENCHMARKS, 'The suite is too large.'),
});

const checked = (study: z.output<typeof single>): Study =>
  toStudy(study.kind, toProblem(study.problem), study.settings, study.published);

/** Checks the form of a definition, and fills in its defaults. */
export function toDefinition(input: unknown): Definition {
  if (!Object.hasOwn(Object(input) as object, 'benchmarks'))
    return checked(validate(single, input, []));
  const { benchmarks, ...rest } = validate(suite, input, []);
  const entries = Object.entries(benchmarks).map(
    ([name, study]) => [name, checked(study)] as const,
  );
  return { ...rest, benchmarks: Object.fromEntries(entries) };
}

export const studiesOf = (definition: Definition): Study[] =>
  'benchmarks' in definition ? Object.values(definition.benchmarks) : [definition];

export const carryOut = (definition: Definition, lab: Lab): Promise<Summary> =>
  'benchmarks' in definition ? runSuite(definition.benchmarks, lab) : runStudy(definition, lab);
