import { provenanceOf } from '@rholab/archive';
import type { Archive, Submission } from '@rholab/archive';
import { InputError, judgeRerun } from '@rholab/core';
import type { Result, Verdict } from '@rholab/core';
import { RunFailure, SolverCrash, solveWithin } from '@rholab/runner';
import { persistently } from '@rholab/service';
import type { Ending, Job } from './job';
import { ensembleHost } from './snapshots';

/** Solves a claimed run, and stores how it ended. A crash is thrown, since it may pass. */
export async function workOnRun(job: Job): Promise<Ending> {
  const { claim, facilities, pool, limits, signal } = job;
  const { archive } = facilities;
  const [submission] = await persistently(() => archive.submissions([claim.id]), signal);
  if (!submission) return undefined;
  const { backend } = submission;
  const seconds = Math.min(submission.timeLimit ?? Infinity, limits.seconds ?? Infinity);
  const { settled, ...host } = await ensembleHost(job, submission);
  const outcome = await pool.use(async (solver, threads) => {
    const startedAt = new Date();
    let [result, error]: [Result | null, string | null] = [null, null];
    try {
      const controls = { threads, backend, signal, onProgress: job.progress, ...host };
      result = await solveWithin(solver, submission.problem, controls, { ...limits, seconds });
    } catch (fault) {
      if (fault instanceof InputError) error = fault.describe();
      else if (fault instanceof RunFailure && !(fault instanceof SolverCrash))
        error = fault.message;
      else throw fault;
    } finally {
      await settled();
    }
    return {
      result,
      error,
      startedAt,
      finishedAt: new Date(),
      provenance: provenanceOf(result, threads, backend),
    };
  });
  const { queue } = await facilities.queueing();
  const stored = await persistently(async () => {
    const comparison = outcome.result && (await compare(archive, submission, outcome.result));
    return queue.finish(claim, { ...outcome, comparison });
  }, signal);
  return stored ? outcome : undefined;
}

async function compare(
  archive: Archive,
  { parentId, fork }: Submission,
  result: Result,
): Promise<Verdict | null> {
  if (parentId === null || fork) return null;
  const [original] = await archive.results(await archive.runs([parentId]));
  return original ? judgeRerun(original, result) : null;
}
