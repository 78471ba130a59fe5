import { archiveLocation, newSubmission, openDepository } from '@rholab/archive/deposit';
import type { Depository } from '@rholab/archive/deposit';
import { RunFailure, Solver } from '@rholab/runner';
import { checkBackend } from '../backend';
import type { Backend } from '../backend';
import { execute } from '../execute';
import { loadProblem } from '../load';
import type { ProblemFlags } from '../load';
import { checkOutputs } from '../output';
import { report } from '../report';
import type { ReportFlags } from '../report';

export interface RunFlags extends ProblemFlags, ReportFlags {
  readonly archive: boolean;
  readonly backend: Backend;
  readonly threads?: number;
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  const solver = new Solver().start();
  let depository: Depository | undefined;
  try {
    checkBackend(flags.backend);
    checkOutputs(flags.out);
    const { problem, source, overrides, locate } = await loadProblem(file, flags);
    if (flags.archive) depository = await openDepository(archiveLocation());
    const submission = newSubmission(problem, { source: source.text, overrides });
    const finished = await execute(solver, submission, flags.threads).catch((error: unknown) => {
      throw locate(error);
    });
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
