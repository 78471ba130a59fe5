import { InputError, quote, suggest, validate } from '@rholab/core';
import type { Problem, Registry } from '@rholab/core';
import { benchmark } from './benchmark/benchmark';
import { compare } from './compare/compare';
import { converge } from './converge/converge';
import { diff } from './diff/diff';
import { fit } from './fit/fit';
import { publishedSchema, withPublished } from './published';
import type { Published } from './published';
import { score } from './score/score';
import type { Lab, StudyKind, Summary } from './study';
import { sweep } from './sweep/sweep';

export const KINDS: readonly StudyKind[] = [sweep, compare, converge, benchmark, fit, score, diff];

/** A study as plain, checked data. */
export interface Study {
  readonly kind: string;
  readonly problem: Problem;
  readonly settings: Record<string, unknown>;
  readonly published?: Published;
}

function findKind(id: string): StudyKind {
  const kind = KINDS.find((candidate) => candidate.id === id);
  if (kind) return kind;
  const known = KINDS.map((candidate) => candidate.id);
  throw new InputError(`Unknown kind of study ${quote(id)}.`, {
    path: ['study'],
    hint: suggest(id, known, 'kinds'),
  });
}

/** Checks the form of a study, and fills in its defaults. */
export function toStudy(
  kind: string,
  problem: Problem,
  settings: unknown = {},
  published?: unknown,
): Study {
  const checked = {
    settings: validate(findKind(kind).settings, settings, ['settings']),
    ...(published !== undefined && {
      published: validate(publishedSchema, published, ['published']),
    }),
  };
  return { kind, problem, ...(JSON.parse(JSON.stringify(checked)) as Pick<Study, 'settings'>) };
}

/** Refuses whatever can be refused without a run, and says what would be done. */
export function checkStudy({ kind, problem, settings }: Study, registry: Registry): string {
  return findKind(kind).check(problem, settings, registry);
}

/** Carries out a study that `checkStudy` has passed. */
export async function runStudy(study: Study, lab: Lab): Promise<Summary> {
  const summary = await findKind(study.kind).run(study.problem, study.settings, lab);
  return study.published ? withPublished(summary, study.published) : summary;
}
