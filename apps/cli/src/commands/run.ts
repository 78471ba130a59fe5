import {
  archiveLocation,
  CheckpointFile,
  newSubmission,
  openDepository,
} from '@rholab/archive/deposit';
import type { Depository } from '@rholab/archive/deposit';
import type { Backend } from '@rholab/core';
import { RunFailure, Solver } from '@rholab/runner';
import { execute } from '../execute';
import { loadProblem } from '../load';
import type { ProblemFlags } from '../load';
import { checkOutputs } from '../output';
import { report } from '../report';
import type { ReportFlags } from '../report';
import { readStudyFile } from '../study/file';

export interface RunFlags extends ProblemFlags, ReportFlags {
  readonly archive: boolean;
  readonly backend: Backend;
  readonly threads?: number;
  readonly reuse?: boolean;
  readonly server?: string;
  /** Whether a study stays off the queue. */
  readonly local?: boolean;
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  if (readStudyFile(file)) return (await import('./study')).studyAction(null)(file, flags);
  if (flags.server !== undefined) return (await import('./queue')).runRemotely(file, flags);
  const solver = new Solver().start();
  let depository: Depository | undefined;
  try {
    const { backend } = flags;
    checkOutputs(flags.out);
    const { problem, source, overrides, locate } = await loadProblem(file, flags);
    const relocate = (error: unknown): never => {
      throw locate(error);
    };
    if (flags.archive && flags.reuse) {
      const found = await (
        await import('../reuse')
      )
        .findReusable(solver, problem, backend)
        .catch(relocate);
      if (found)
        return await report(found.run, found.result, flags, [['reused', 'from the archive']]);
    }
    if (flags.archive) depository = await openDepository(archiveLocation());
    const submission = newSubmission(problem, { source: source.text, overrides, backend });
    const continuation = depository && { file: new CheckpointFile(archiveLocation(), submission) };
    const finished = await execute(solver, submission, flags.threads, continuation).catch(relocate);
    const { result, error } = finished;
    let id: string | null = null;
    try {
      await depository?.save(finished);
      if (depository) id = finished.id;
    } finally {
      // A result that could not be archived is still shown and written.
      if (result) await report({ ...finished, id, title: problem.title ?? null }, result, flags);
    }
    if (!result) throw new RunFailure(`The run ${id ? `${id} ` : ''}failed. ${error}`);
  } finally {
    solver.close();
    await depository?.close();
  }
}
