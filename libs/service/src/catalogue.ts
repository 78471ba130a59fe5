import type {
  Annotation,
  Entry,
  Intake,
  Kind,
  ListedStudy,
  RunQuery,
  RunSummary,
  StoredStudy,
  StudyFilter,
  Submission,
} from '@rholab/archive';
import type { State } from '@rholab/archive/queue';
import type { PartialResult, Problem, Result } from '@rholab/core';

export type Reference = Pick<Entry, 'kind' | 'id'>;

export interface RunRequest extends Partial<
  Pick<Submission, 'source' | 'overrides' | 'backend' | 'timeLimit'>
> {
  /** The run that this one is a changed copy of. */
  readonly forkOf?: string | null;
  readonly reuse?: boolean | null;
}

export interface StudyRequest extends Partial<Pick<StoredStudy, 'title' | 'source' | 'overrides'>> {
  readonly reuse?: boolean | null;
}

export interface WholeRun {
  readonly run: RunSummary;
  readonly problem: Problem;
  readonly result: Result | null;
}

/** An archive as its users see it, here or on a server. A `prefix` is the start of an id. */
export interface Catalogue {
  identify(prefix: string, kind?: Kind): Promise<Reference>;
  listRuns(query: Omit<RunQuery, 'after'>): Promise<{ runs: RunSummary[]; total: number }>;
  listStudies(filter: Omit<StudyFilter, 'ids'>, limit?: number): Promise<ListedStudy[]>;
  readRun(prefix: string): Promise<WholeRun>;
  /** The means so far of an ensemble that is running, or that was stopped. */
  readPartial(id: string): Promise<PartialResult | null>;
  readStudy(prefix: string): Promise<Omit<StoredStudy, 'runIds'>>;
  /** Each of these three queues something, and returns its id. */
  submitRun(problem: Problem, request: RunRequest): Promise<string>;
  submitStudy(definition: unknown, request: StudyRequest): Promise<string>;
  rerun(prefix: string): Promise<string>;
  /** Every change of state, up to the last. */
  watch(reference: Reference): AsyncIterable<State>;
  /** The count of live workers. */
  workers(): Promise<number>;
  cancel(reference: Reference): Promise<State['status']>;
  /** Returns the tags and the note as they then stand. */
  annotate(reference: Reference, change: Annotation): Promise<Pick<RunSummary, 'tags' | 'note'>>;
  remove(reference: Reference): Promise<void>;
  cite(prefixes: readonly string[]): Promise<string>;
  exportCrate(prefixes: readonly string[]): Promise<Uint8Array>;
  importCrate(zip: Uint8Array): Promise<Intake>;
}
