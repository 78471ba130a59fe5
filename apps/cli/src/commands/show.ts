import type { RunSummary } from '@rholab/archive';
import { InputError } from '@rholab/core';
import { stringify } from 'yaml';
import { checkOutputs } from '../output';
import { report } from '../report';
import type { ReportFlags } from '../report';
import { print, printJson, table } from '../terminal';
import { withArchive } from '../with-archive';

export async function show(
  prefix: string,
  flags: ReportFlags & { problem?: boolean },
): Promise<void> {
  checkOutputs(flags.out);
  await withArchive(async (archive) => {
    const run = await archive.find(prefix);
    if (flags.problem) {
      const [{ problem }] = await archive.submissions([run.id]);
      return flags.json ? printJson(problem) : print(stringify(problem).trimEnd());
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
