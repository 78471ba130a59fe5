import { archiveLocation, CheckpointFile, rerunOf } from '@rholab/archive';
import type { RunSummary } from '@rholab/archive';
import { InputError, judgeRerun } from '@rholab/core';
import { RunFailure, Solver } from '@rholab/runner';
import { Service } from '@rholab/service';
import type { Catalogue } from '@rholab/service';
import { withCatalogue } from '../catalogue';
import { execute } from '../execute';
import { EXIT } from '../failure';
import { follow } from '../follow';
import { printWarnings } from '../report';
import { formatNumber, print, printJson, table } from '../terminal';
import { filterOf } from './list';
import type { FilterFlags } from './list';

interface Flags extends FilterFlags {
  readonly threads?: number;
  readonly all?: boolean;
}

/** Solves a run again, archives that as its child, and returns the child. */
type Repeat = (original: RunSummary) => Promise<RunSummary>;

export async function rerun(prefix: string | undefined, flags: Flags): Promise<void> {
  if ((prefix === undefined) !== !!flags.all)
    throw new InputError("Give either a run's id, or --all.");
  const solver = flags.server === undefined ? new Solver().start() : undefined;
  await withCatalogue(flags, (catalogue) => {
    const repeat =
      solver && catalogue instanceof Service
        ? here(catalogue, solver, flags.threads)
        : queued(catalogue);
    return prefix === undefined
      ? audit(catalogue, repeat, flags)
      : rerunOne(catalogue, repeat, prefix, flags);
  }).finally(() => solver?.close());
}

const here =
  ({ archive }: Service, solver: Solver, threads?: number): Repeat =>
  async (original) => {
    const [[submission], before] = [
      await archive.submissions([original.id]),
      await archive.result(original),
    ];
    const copy = rerunOf(submission, original);
    const file = new CheckpointFile(archiveLocation(), copy);
    const finished = await execute(solver, copy, threads, { file });
    const comparison = before && finished.result && judgeRerun(before, finished.result);
    await archive.save({ ...finished, comparison });
    return archive.find(finished.id);
  };

const queued =
  (catalogue: Catalogue): Repeat =>
  async (original) => {
    const id = await catalogue.rerun(original.id);
    await follow(catalogue, { kind: 'run', id }, true);
    return (await catalogue.readRun(id)).run;
  };

const versionsOf = ({
  provenance,
  methodVersion,
}: RunSummary): { rholab?: string; method: number | null } => ({
  rholab: provenance?.version,
  method: methodVersion,
});

async function rerunOne(
  catalogue: Catalogue,
  repeat: Repeat,
  prefix: string,
  flags: Flags,
): Promise<void> {
  const entry = await catalogue.identify(prefix);
  if (entry.kind === 'study') {
    throw new InputError(`${prefix} is a study, and not a run.`, {
      hint: `Repeat its command with --no-reuse, or check its runs: rholab rerun --all --study ${prefix}`,
    });
  }
  const { run: original, result } = await catalogue.readRun(entry.id);
  if (!result) {
    throw new InputError(
      `Run ${original.id} is ${original.status}, and has no result to compare with.`,
      {
        hint: `To try it again: rholab show ${prefix} --problem | rholab run -`,
      },
    );
  }
  const copy = await repeat(original);
  const { id, comparison, diagnostics } = copy;
  if (!comparison) throw new RunFailure(`The rerun ${id} failed. ${copy.error ?? ''}`);
  const { verdict, maxDifference } = comparison;
  const versions = { original: versionsOf(original), rerun: versionsOf(copy) };
  if (flags.json) printJson({ id, ...comparison, parent: original.id, versions });
  else {
    const row = (name: keyof typeof versions, run: string): string[] => [
      name,
      run,
      `Rholab ${versions[name].rholab}, ${copy.method} version ${versions[name].method}`,
    ];
    print(
      maxDifference
        ? `${verdict}: the largest difference is ${formatNumber(maxDifference, 2)}`
        : verdict,
    );
    print(table([row('original', original.id), row('rerun', id)]));
  }
  printWarnings(diagnostics?.warnings ?? []);
  if (verdict === 'different') process.exitCode = EXIT.different;
}

/** Reruns every run that has a result and is not itself a rerun. One that fails stops no other. */
async function audit(catalogue: Catalogue, repeat: Repeat, flags: Flags): Promise<void> {
  const filter = { ...(await filterOf(catalogue, flags)), status: 'SUCCEEDED' } as const;
  const { runs } = await catalogue.listRuns({
    filter,
    order: { by: 'created', descending: false },
  });
  const counts = { identical: 0, 'within-tolerance': 0, different: 0, failed: 0 };
  const reruns = [];
  for (const original of runs.filter(({ parentId, fork }) => parentId === null || fork)) {
    const { id, comparison, error } = await repeat(original).catch((fault: unknown) => {
      const message = fault instanceof InputError ? fault.describe() : (fault as Error).message;
      return { id: null, comparison: null, error: message };
    });
    const { verdict, maxDifference } =
      comparison ?? ({ verdict: 'failed', maxDifference: null } as const);
    counts[verdict]++;
    reruns.push({ id, parent: original.id, verdict, maxDifference, error });
    const detail = error ?? (maxDifference ? `by ${formatNumber(maxDifference, 2)}` : '');
    if (!flags.json)
      print(table([[original.id.slice(0, 8), verdict, original.title ?? '', detail]]));
  }
  if (flags.json) printJson({ counts, reruns });
  else
    print(
      Object.entries(counts)
        .map(([verdict, count]) => `${count} ${verdict}`)
        .join(', '),
    );
  if (counts.different + counts.failed > 0)
    process.exitCode = counts.different > 0 ? EXIT.different : EXIT.failed;
}
