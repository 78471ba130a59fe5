import { rerunOf, Studies } from '@rholab/archive';
import { InputError, judgeRerun } from '@rholab/core';
import { RunFailure, Solver } from '@rholab/runner';
import { execute } from '../execute';
import { EXIT } from '../failure';
import { printWarnings } from '../report';
import { formatNumber, print, printJson, table } from '../terminal';
import { withArchive } from '../with-archive';

export async function rerun(
  prefix: string,
  flags: { json?: boolean; threads?: number },
): Promise<void> {
  const solver = new Solver().start();
  await withArchive(async (archive) => {
    if (await new Studies(archive.database).identify(prefix)) {
      throw new InputError(`${prefix} is a study, and not a run.`, {
        hint: `Repeat its command with --no-reuse, or rerun one of its runs: rholab list --study ${prefix}`,
      });
    }
    const original = await archive.find(prefix);
    const before = await archive.result(original);
    if (!before) {
      throw new InputError(
        `Run ${original.id} is ${original.status}, and has no result to compare with.`,
        {
          hint: `To try it again: rholab show ${prefix} --problem | rholab run -`,
        },
      );
    }
    const [submission] = await archive.submissions([original.id]);
    const finished = await execute(solver, rerunOf(submission, original), flags.threads);
    const { id, result, provenance } = finished;
    const comparison = result && judgeRerun(before, result);
    await archive.save({ ...finished, comparison });
    if (!result || !comparison) throw new RunFailure(`The rerun ${id} failed. ${finished.error}`);
    const versions = {
      original: { rholab: original.provenance?.version, method: before.methodVersion },
      rerun: { rholab: provenance.version, method: result.methodVersion },
    };
    if (flags.json) printJson({ id, ...comparison, parent: original.id, versions });
    else {
      const { verdict, maxDifference } = comparison;
      const row = (name: keyof typeof versions, run: string): string[] => [
        name,
        run,
        `Rholab ${versions[name].rholab}, ${result.method} version ${versions[name].method}`,
      ];
      print(
        maxDifference
          ? `${verdict}: the largest difference is ${formatNumber(maxDifference, 2)}`
          : verdict,
      );
      print(table([row('original', original.id), row('rerun', id)]));
    }
    printWarnings(result.diagnostics.warnings);
    if (comparison.verdict === 'different') process.exitCode = EXIT.different;
  }).finally(() => solver.close());
}
