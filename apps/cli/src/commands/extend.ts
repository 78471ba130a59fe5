// An extension is a fork of a run with a larger ensemble. It starts from that run's checkpoint.
import { archiveLocation, CheckpointFile, newSubmission, readCheckpoint } from '@rholab/archive';
import type { Archive, RunSummary, Submission } from '@rholab/archive';
import { InputError, pathCount } from '@rholab/core';
import type { PathOptions } from '@rholab/core';
import { MAX_ITEMS } from '@rholab/numerics';
import { RunFailure, Solver } from '@rholab/runner';
import { Service } from '@rholab/service';
import { withCatalogue } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import { execute } from '../execute';
import { follow } from '../follow';
import { checkOutputs } from '../output';
import { report } from '../report';
import type { ReportFlags } from '../report';
import { inform } from '../terminal';

interface Size {
  readonly trajectories?: number;
  readonly targetStderr?: number;
}

interface Flags extends Size, ReportFlags, CatalogueFlags {
  readonly threads?: number;
}

/** A target alone allows this many times the trajectories that it is forecast to need. */
const MARGIN = 4;

export async function extend(prefix: string, flags: Flags): Promise<void> {
  checkOutputs(flags.out);
  await withCatalogue(flags, async (catalogue) => {
    const { run: original, problem: asked } = await catalogue.readRun(prefix);
    const { id: parentId, method, seed, backend } = original;
    const problem = { ...asked, method, seed, options: extendedOptions(original, flags) };
    let id: string;
    if (catalogue instanceof Service) {
      const submission = newSubmission(problem, { parentId, backend, fork: true });
      await solveHere(catalogue.archive, submission, parentId, flags.threads);
      id = submission.id;
    } else {
      id = await catalogue.submitRun(problem, { forkOf: parentId, backend });
      await follow(catalogue, { kind: 'run', id }, true);
    }
    const { run, result } = await catalogue.readRun(id);
    if (!result)
      throw new RunFailure(
        `The run ${id} ${run.error ? `failed. ${run.error}` : 'was cancelled.'}`,
      );
    if (!result.diagnostics.resumedFrom)
      inform(
        `Run ${parentId} has no checkpoint that this one could go on from, so it started afresh.`,
      );
    await report(run, result, flags, [['extends', parentId]]);
  });
}

async function solveHere(
  archive: Archive,
  submission: Submission,
  parentId: string,
  threads?: number,
): Promise<void> {
  const file = new CheckpointFile(archiveLocation(), submission);
  const resume = await readCheckpoint(archive.database, parentId);
  await archive.save(await execute(new Solver(), submission, threads, { file, resume }));
}

function extendedOptions(
  run: RunSummary,
  { trajectories, targetStderr }: Size,
): RunSummary['options'] {
  const { id, method, status, options, diagnostics } = run;
  // A method that can follow a given noise record has no fixed default.
  const count =
    'keepTrajectories' in options ? pathCount(options as PathOptions) : options.trajectories;
  if (typeof count !== 'number')
    throw new InputError(`Run ${id} used ${method}, which averages no trajectories.`);
  if (trajectories === undefined && targetStderr === undefined) {
    if (status === 'CANCELLED' || status === 'FAILED') return options;
    throw new InputError('Give --trajectories, --target-stderr or both.');
  }
  const { samples = 0, largestStderr } = (diagnostics ?? {}) as {
    samples?: number;
    largestStderr?: number | null;
  };
  const reached = largestStderr ?? Infinity;
  if (trajectories !== undefined && trajectories <= samples) {
    throw new InputError(`Run ${id} has ${samples} trajectories already.`, {
      file: '--trajectories',
      hint: 'Give the number to have in all.',
    });
  }
  if (targetStderr !== undefined && targetStderr >= reached) {
    throw new InputError(
      `The standard errors of run ${id} are within ${reached.toPrecision(2)} already.`,
      {
        file: '--target-stderr',
      },
    );
  }
  const ratio = targetStderr && largestStderr ? largestStderr / targetStderr : 0;
  const allowed = Math.max(count, Math.ceil(MARGIN * samples * ratio * ratio));
  const { targetStderr: _, ...others } = options;
  return {
    ...others,
    trajectories: trajectories ?? Math.min(allowed, MAX_ITEMS),
    ...(targetStderr !== undefined && { targetStderr }),
  };
}
