// The commands that use the queue: submit, wait and cancel.
import type { Backend } from '@rholab/core';
import { InputError } from '@rholab/core';
import type { Catalogue, Reference } from '@rholab/service';
import { identifyAll, withCatalogue } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import { follow, followAndShow, warnIfUnattended } from '../follow';
import { loadProblem } from '../load';
import type { ProblemFlags } from '../load';
import { checkOutputs } from '../output';
import type { ReportFlags } from '../report';
import { readStudyFile } from '../study/file';
import { print, printJson } from '../terminal';
import { EXIT } from '../failure';

interface SubmitFlags extends ProblemFlags, CatalogueFlags, ReportFlags {
  readonly backend: Backend;
  readonly reuse?: boolean;
  readonly timeLimit?: number;
}

/** Reads a problem or study file, and returns what submits it. */
async function prepare(
  file: string,
  flags: SubmitFlags,
): Promise<(to: Catalogue) => Promise<Reference>> {
  const { reuse, backend, timeLimit } = flags;
  if (readStudyFile(file)) {
    const [{ loadStudy }, { submitStudy }] = await Promise.all([
      import('../study/load'),
      import('../study/conduct'),
    ]);
    const { study, ...origin } = await loadStudy(null, file, flags, {});
    return (catalogue) => submitStudy(catalogue, { ...origin, definition: study }, flags);
  }
  const { problem, source, overrides, locate } = await loadProblem(file, flags);
  const request = { source: source.text, overrides, reuse, backend, timeLimit };
  return (catalogue) =>
    catalogue.submitRun(problem, request).then(
      (id) => ({ kind: 'run', id }),
      (error: unknown) => Promise.reject(locate(error) as Error),
    );
}

export async function submit(file: string, flags: SubmitFlags): Promise<void> {
  const send = await prepare(file, flags);
  await withCatalogue(flags, async (catalogue) => {
    const work = await send(catalogue);
    for await (const { status } of catalogue.watch(work)) {
      if (flags.json) printJson({ ...work, status });
      else print(work.id);
      if (status === 'QUEUED') await warnIfUnattended(catalogue);
      break;
    }
  });
}

/** `run` with `--server`. */
export async function runRemotely(file: string, flags: SubmitFlags): Promise<void> {
  checkOutputs(flags.out);
  const send = await prepare(file, flags);
  await withCatalogue(flags, async (catalogue) =>
    followAndShow(catalogue, await send(catalogue), flags, true),
  );
}

/** One id is shown in full, and several as a line each. */
export async function wait(prefixes: string[], flags: CatalogueFlags & ReportFlags): Promise<void> {
  if (flags.out && prefixes.length > 1) throw new InputError('It takes one id.', { file: '--out' });
  checkOutputs(flags.out);
  await withCatalogue(flags, async (catalogue) => {
    const works = await identifyAll(catalogue, prefixes);
    if (prefixes.length === 1) return followAndShow(catalogue, works[0], flags);
    const states = [];
    for (const work of works) states.push(await follow(catalogue, work));
    if (flags.json) printJson(states);
    else print(states.map(({ id, status }) => `${id}  ${status.toLowerCase()}`).join('\n'));
    if (states.some(({ status }) => status !== 'SUCCEEDED')) process.exitCode = EXIT.failed;
  });
}

export function cancel(prefix: string, flags: CatalogueFlags): Promise<void> {
  return withCatalogue(flags, async (catalogue) => {
    const { kind, id } = await catalogue.identify(prefix);
    const status = await catalogue.cancel({ kind, id });
    if (flags.json) return printJson({ kind, id, status });
    print(
      `The ${kind} ${id} ${status === 'CANCELLED' ? 'is cancelled' : `had ${status.toLowerCase()} already`}.`,
    );
  });
}
