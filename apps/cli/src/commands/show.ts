import { Studies } from '@rholab/archive';
import type { RunSummary, StoredStudy } from '@rholab/archive';
import { InputError } from '@rholab/core';
import type { Study } from '@rholab/studies';
import { stringify } from 'yaml';
import { checkOutputs } from '../output';
import { report } from '../report';
import type { ReportFlags } from '../report';
import { fromStored, reportStudy } from '../study/report';
import { print, printJson, table } from '../terminal';
import { withArchive } from '../with-archive';

export async function show(
  prefix: string,
  flags: ReportFlags & { problem?: boolean },
): Promise<void> {
  checkOutputs(flags.out);
  await withArchive(async (archive) => {
    const studies = new Studies(archive.database);
    const study = await studies.identify(prefix);
    if (study) return showStudy(await studies.read(study), flags);
    const run = await archive.find(prefix);
    if (flags.problem) {
      const [{ problem }] = await archive.submissions([run.id]);
      return printProblem(problem, flags);
    }
    const result = await archive.result(run);
    if (result) return report(run, result, flags, factsOf(run));
    if (flags.out)
      throw new InputError(`Run ${run.id} is ${run.status}, and has no result to write.`);
    if (flags.json) return printJson(run);
    print(run.title ?? run.model);
    print(
      table([
        ['status', run.status],
        ...(run.error ? [['error', run.error]] : []),
        ...factsOf(run),
        ['run', run.id],
      ]),
    );
  });
}

function printProblem(problem: unknown, flags: ReportFlags): void {
  if (flags.json) printJson(problem);
  else print(stringify(problem).trimEnd());
}

async function showStudy(
  study: StoredStudy,
  flags: ReportFlags & { problem?: boolean },
): Promise<void> {
  const { id, title, definition, error, summary } = study;
  if (flags.problem) return printProblem((definition as Study).problem, flags);
  if (summary) return reportStudy(study, fromStored(summary), flags);
  const status = error === null ? 'UNFINISHED' : 'FAILED';
  if (flags.out) throw new InputError(`Study ${id} is ${status}, and has no result to write.`);
  if (flags.json) return printJson({ id, title, study: definition.kind, status, error });
  print(`${title ?? definition.kind}: ${status.toLowerCase()}`);
  print(error ?? 'If it is no longer running, the same command resumes it.');
}

function factsOf({
  options,
  seed,
  createdAt,
  provenance: p,
  digest,
  parentId,
  comparison,
}: RunSummary): string[][] {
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
    ['rerun of', parentId && `${parentId}${comparison ? `: ${comparison.verdict}` : ''}`],
  ];
  return rows.filter((row): row is string[] => row[1] !== null);
}
