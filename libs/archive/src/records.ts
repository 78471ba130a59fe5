import { randomUUID } from 'node:crypto';
import type { Backend, Problem, Result, Verdict } from '@rholab/core';
import type { Provenance } from './provenance';

export type RunStatus = 'QUEUED' | 'RUNNING' | 'SUCCEEDED' | 'FAILED' | 'CANCELLED';

/** The settings with which a problem is solved. */
export interface Settings {
  readonly method: string;
  readonly options: Record<string, unknown>;
  readonly seed: number;
}

/** What was asked for. */
export interface Submission {
  readonly id: string;
  readonly createdAt: Date;
  readonly problem: Problem;
  /** The problem file as it was typed, and the `PATH=VALUE` changes that were made to it. */
  readonly source: string | null;
  readonly overrides: readonly string[];
  /** The run that this one repeats, or if `fork` is a changed copy of. */
  readonly parentId: string | null;
  readonly fork?: boolean;
  /** Whether a study, and not a person, asked for it. */
  readonly forStudy?: boolean;
  /** The name of the token that asked for it. */
  readonly owner?: string | null;
  /** The backend that was asked for; `cpu` if left out. */
  readonly backend?: Backend;
  /** The seconds after which a worker gives it up. */
  readonly timeLimit?: number | null;
}

/** What people have added to a run or a study. */
export interface Remarks {
  readonly tags: readonly string[];
  readonly note: string | null;
}

/** How a run ended: with a result, or with an error. */
export interface Outcome {
  readonly startedAt: Date;
  readonly finishedAt: Date;
  readonly provenance: Provenance;
  readonly result: Result | null;
  readonly error: string | null;
  readonly comparison: Verdict | null;
}

export type FinishedRun = Submission & Settings & Outcome & Partial<Remarks>;

/** A run as the archive lists it, without its problem and its arrays. */
export interface RunSummary extends Settings, Remarks {
  readonly id: string;
  readonly title: string | null;
  readonly status: RunStatus;
  readonly model: string;
  readonly parameterSet: string;
  readonly methodVersion: number | null;
  readonly parentId: string | null;
  readonly fork: boolean;
  readonly owner: string | null;
  readonly backend: Backend;
  readonly comparison: Verdict | null;
  readonly error: string | null;
  readonly progress: number;
  readonly createdAt: Date;
  readonly startedAt: Date | null;
  readonly finishedAt: Date | null;
  readonly provenance: Provenance | null;
  readonly digest: string | null;
  readonly diagnostics: Result['diagnostics'] | null;
}

export function newSubmission(
  problem: Problem,
  origin: Partial<Omit<Submission, 'problem'>> = {},
): Submission {
  return {
    id: randomUUID(),
    createdAt: new Date(),
    problem,
    source: null,
    overrides: [],
    parentId: null,
    ...origin,
  };
}

/** The submission that repeats a run, with the method, options and seed that it resolved to. */
export function rerunOf(original: Submission, { method, options, seed }: Settings): Submission {
  const { id, problem, source, overrides, backend } = original;
  return newSubmission(
    { ...problem, method, options, seed },
    { source, overrides, backend, parentId: id },
  );
}
