import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, quote, Source } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { checkStudy, toStudy } from '@rholab/studies';
import type { Study } from '@rholab/studies';
import { exampleFiles } from '../examples';
import { loadProblem } from '../load';
import type { ProblemFlags } from '../load';
import type { Origin } from './conduct';
import { loadData } from './data';
import { readStudyFile } from './file';
import type { StudyFile } from './file';

const SETTING = /^settings\.(\w+)=(.*)$/s;
/** The kinds of study that pass over a problem's own method, so that `--method` means `--methods`. */
const OF_SEVERAL_METHODS = ['compare', 'benchmark'];

export interface LoadedStudy extends Origin {
  readonly study: Study;
  /** What it would do, in a few words. */
  readonly plan: string;
}

/** Reads and checks the study that a study file, or a problem file with a `kind`, describes. */
export async function loadStudy(
  kind: string | null,
  name: string,
  { method, set = [], out }: ProblemFlags,
  flagged: Record<string, unknown>,
): Promise<LoadedStudy> {
  const file = readStudyFile(name);
  const { study: filed = kind ?? '', title, settings, published } = file?.content ?? {};
  if (kind !== null && kind !== filed) {
    throw new InputError(`This is a study of the kind ${quote(filed)}.`, {
      file: name,
      hint: `Carry it out with \`rholab run\`, or give ${kind} its problem.`,
    });
  }
  const given = { ...flagged };
  if (method !== undefined && OF_SEVERAL_METHODS.includes(filed)) given.methods ??= [method];
  for (const [, key, value] of set.map((override) => SETTING.exec(override) ?? []))
    if (key) given[key] = new Source(value, `--set settings.${key}`).read();
  const loaded = await loadProblem(file ? problemNameOf(file) : name, {
    method,
    out,
    set: [...(file?.content.set ?? []), ...set.filter((override) => !SETTING.test(override))],
  });
  const locate = (error: unknown): unknown => {
    if (!(error instanceof InputError)) return error;
    const [root, key] = error.details.path ?? [];
    if (!['study', 'settings', 'published'].includes(String(root))) return loaded.locate(error);
    if (file && !(root === 'settings' && key in given)) return file.source.locate(error);
    return atFlag(error);
  };
  try {
    const all = { ...settings, ...given };
    const folder = file && !('data' in given) ? dirname(file.path) : '.';
    if ('data' in all) all.data = await loadData(all.data, folder, out);
    const study = toStudy(filed, loaded.problem, all, published);
    return {
      study,
      plan: checkStudy(study, REGISTRY),
      title: title ?? loaded.problem.title ?? null,
      source: (file ?? loaded).source.text,
      // The file's own `set` is part of its text.
      overrides: [
        ...loaded.overrides.slice(file?.content.set.length),
        ...Object.entries(file ? given : {})
          .filter(([, value]) => value !== undefined)
          .map(([key, value]) => `settings.${key}=${JSON.stringify(value)}`),
      ],
      locate,
    };
  } catch (error) {
    throw locate(error);
  }
}

/** Places an error about a setting on the flag of that name. */
export function atFlag(error: InputError): InputError {
  const key = String(error.details.path?.[1]);
  const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const message = error.message.replace(/^The key "\w+" is missing/, 'This option is needed');
  return new InputError(message, { file: flag, hint: error.details.hint });
}

function problemNameOf({ path, source, content: { problem } }: StudyFile): string {
  const beside = resolve(dirname(path), problem);
  const found = existsSync(beside) ? beside : exampleFiles().get(problem);
  if (found) return found;
  throw source.locate(
    new InputError(`There is no file or example ${quote(problem)}.`, {
      path: ['problem'],
      hint: 'A file is named relative to the study file. `rholab examples` lists the examples.',
    }),
  );
}
