import type { Problem } from '@rholab/core';
import { RUN_PROBLEM } from '../generated/operations';
import type { Archived, Recalled } from '../worker/protocol';
import { loadWhole } from './datasets';
import { request } from './server';

/** A run's whole problem and result. */
export async function recall(id: string): Promise<Recalled> {
  const { run } = await request(RUN_PROBLEM, { id });
  if (!run) throw new Error(`There is no run "${id}".`);
  return { problem: run.problem as Problem, archived: await loadWhole<Archived>(run.id) };
}
