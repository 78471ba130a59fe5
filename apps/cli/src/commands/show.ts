import type { Remarks, RunSummary } from '@rholab/archive';
import { InputError } from '@rholab/core';
import { figureOf } from '@rholab/plot';
import type { Catalogue, Reference } from '@rholab/service';
import { fromStored } from '@rholab/service/documents';
import type { Study } from '@rholab/studies';
import { stringify } from 'yaml';
import { withCatalogue } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import { checkOutputs } from '../output';
import { describeEnsemble, report } from '../report';
import type { ReportFlags } from '../report';
import { reportStudy } from '../study/report';
import { print, printFigure, printJson, table } from '../terminal';

interface Flags extends ReportFlags, CatalogueFlags {
  readonly problem?: boolean;
}

export async function show(prefix: string, flags: Flags): Promise<void> {
  checkOutputs(flags.out);
  await withCatalogue(flags, async (catalogue) =>
    showEntry(catalogue, await catalogue.identify(prefix), flags),
  );
}

/** With `onlyResult`, what has no result is passed over in silence. */
export async function showEntry(
  catalogue: Catalogue,
  { kind, id }: Reference,
  flags: Flags,
  onlyResult = false,
): Promise<void> {
  if (kind === 'study') {
    const study = await catalogue.readStudy(id);
    if (flags.problem) return printProblem((study.definition as Study).problem, flags);
    if (study.summary)
      return reportStudy(study, fromStored(study.summary), flags, remarksOf(study));
    const { title, status, error, definition } = study;
    const facts = [...remarksOf(study), ['study', id]];
    if (status === 'RUNNING')
      facts.push(['', 'If its command has stopped, the same command resumes it.']);
    if (!onlyResult)
      printStatus({ id, title, study: definition.kind, status, error }, facts, flags);
    return;
  }
  const { run, problem, result } = await catalogue.readRun(id);
  if (flags.problem) return printProblem(problem, flags);
  if (result) return report(run, result, flags, factsOf(run));
  if (onlyResult) return;
  const partial = await catalogue.readPartial(id);
  const sofar = partial ? [['so far', describeEnsemble(partial)]] : [];
  printStatus(
    { ...run, ...(partial && { partial }) },
    [...sofar, ...factsOf(run), ['run', id]],
    flags,
  );
  if (partial && !flags.json) printFigure(figureOf(partial));
}

function printStatus<Work extends Pick<RunSummary, 'id' | 'title' | 'status' | 'error'>>(
  work: Work,
  facts: string[][],
  flags: Flags,
): void {
  const { id, title, status, error } = work;
  if (flags.out) throw new InputError(`${id} is ${status}, and has no result to write.`);
  if (flags.json) return printJson(work);
  if (title) print(title);
  print(table([['status', status], ...(error ? [['error', error]] : []), ...facts]));
}

function printProblem(problem: unknown, flags: ReportFlags): void {
  if (flags.json) printJson(problem);
  else print(stringify(problem).trimEnd());
}

function remarksOf({ owner, tags, note }: Remarks & { owner?: string | null }): string[][] {
  return Object.entries({ owner: owner ?? '', tags: tags.join(', '), note: note ?? '' }).filter(
    ([, text]) => text,
  );
}

function factsOf(run: RunSummary): string[][] {
  const { options, seed, createdAt, provenance: p, digest, parentId, fork, comparison } = run;
  const rows = [
    ['options', JSON.stringify(options)],
    ['seed', String(seed)],
    ['created', `${createdAt.toISOString()}${p ? ` by ${p.user} on ${p.host}` : ''}`],
    ['code', p && `Rholab ${p.version}${p.commit ? `, commit ${p.commit}` : ''}`],
    [
      'machine',
      p &&
        `${p.device} (${p.backend}, ${p.precision}, threads: ${p.threads}), ${p.runtime}, ${p.platform}`,
    ],
    ['digest', digest],
    [
      fork ? 'fork of' : 'rerun of',
      parentId && `${parentId}${comparison ? `: ${comparison.verdict}` : ''}`,
    ],
  ];
  return [...rows.filter((row): row is string[] => row[1] !== null), ...remarksOf(run)];
}
