import { methodsOfSets } from '@rholab/archive';
import type { ArrayRequest, Layout, ListedStudy, RunSummary } from '@rholab/archive';
import type { StudyDetails, Submission } from '@rholab/archive';
import { InputError } from '@rholab/core';
import type { Problem } from '@rholab/core';
import type { Definition, Service } from '@rholab/service';
import DataLoader from 'dataloader';

/** About the bytes of arrays, problems and reports that one answer may hold. */
const ANSWER_BYTES = 100_000_000;

/** An example that comes with Rholab. It is a study if it has a `study`. */
export interface Example {
  readonly name: string;
  readonly title: string;
  readonly model: string;
  readonly study?: string;
  readonly source: string;
  /** The table or figure that it reproduces. */
  readonly published?: { readonly source: string };
}

/** The server opens no file by itself, so it is handed its examples. */
export interface Examples {
  list(): readonly Example[];
  load(example: Example): Promise<{ problem: Problem } | { definition: Definition }>;
}

/** What resolvers get for one request. The loaders gather their reads into one query each. */
export interface Context {
  readonly service: Service;
  readonly examples: Examples;
  readonly runs: DataLoader<string, RunSummary | null>;
  readonly children: DataLoader<string, RunSummary[]>;
  readonly submissions: DataLoader<string, Submission>;
  readonly layouts: DataLoader<string, Layout>;
  readonly arrays: DataLoader<ArrayRequest, Float64Array>;
  readonly studies: DataLoader<string, ListedStudy | null>;
  readonly details: DataLoader<string, StudyDetails>;
  readonly studiesOfRun: DataLoader<string, string[]>;
  readonly studiesOfSource: DataLoader<string, string[]>;
  readonly methodsOfSet: DataLoader<string, { id: string; runs: number }[]>;
  /** Counts bytes against the size of one answer. */
  charge(bytes: number): void;
  /** Starts on a new answer, as a subscription does for each event. */
  renew(): void;
}

const gone = (): Error => new InputError('It has just been deleted.');

export function createContext(service: Service, examples: Examples): Context {
  const { archive, studies } = service;
  const byId = <Row extends { id: string }, Value>(
    load: (ids: readonly string[]) => Promise<Row[]>,
    pick: (row: Row | undefined) => Value | Error,
  ): DataLoader<string, Value> =>
    new DataLoader(async (ids) => {
      const rows = new Map((await load(ids)).map((row) => [row.id, row]));
      return ids.map((id) => pick(rows.get(id)));
    });
  const grouped = <Row, Value>(
    load: (keys: readonly string[]) => Promise<Row[]>,
    split: (row: Row) => [key: string | null, Value],
  ): DataLoader<string, Value[]> =>
    new DataLoader(async (keys) => {
      const groups = new Map<string | null, Value[]>(keys.map((key) => [key, []]));
      for (const [key, value] of (await load(keys)).map(split)) groups.get(key)?.push(value);
      return [...keys.map((key) => groups.get(key) ?? [])];
    });
  const loaders = {
    runs: byId(
      (ids) => archive.runs(ids),
      (run) => run ?? null,
    ),
    children: grouped(
      (ids) => archive.childrenOf(ids),
      (run) => [run.parentId, run],
    ),
    submissions: byId(
      (ids) => archive.submissions(ids),
      (row) => row ?? gone(),
    ),
    layouts: byId(
      (ids) => archive.layouts(ids),
      (row) => row?.layout ?? gone(),
    ),
    arrays: new DataLoader<ArrayRequest, Float64Array>((wanted) => archive.arrays(wanted)),
    studies: byId(
      (ids) => studies.list({ ids }),
      (study) => study ?? null,
    ),
    details: byId(
      (ids) => studies.details(ids),
      (row) => row ?? gone(),
    ),
    studiesOfRun: grouped(
      (ids) => studies.linksOf(ids),
      ({ runId, studyId }) => [runId, studyId],
    ),
    studiesOfSource: grouped(
      (sources) => studies.latestOf(sources),
      ({ source, id }) => [source, id],
    ),
    methodsOfSet: grouped(
      (hashes) => methodsOfSets(archive.database, hashes),
      (row) => [row.hash, row],
    ),
  };
  let spent = 0;
  return {
    ...{ service, examples, ...loaders },
    charge(bytes) {
      if ((spent += bytes) <= ANSWER_BYTES) return;
      throw new InputError('The answer would be too large.', {
        hint: 'Ask for fewer runs, for a slice or for `maxPoints`; or fetch /download/ID.npz.',
      });
    },
    renew() {
      spent = 0;
      for (const loader of Object.values(loaders)) loader.clearAll();
    },
  };
}

/** A text or a JSON value, counted against the size of the answer. */
export function charged<T>(context: Context, value: T): T {
  context.charge(typeof value === 'string' ? value.length : JSON.stringify(value ?? null).length);
  return value;
}

/** Null in place of the error that there is no such thing. */
export function orNull<T>(found: Promise<T>): Promise<T | null> {
  return found.catch((error: unknown) => {
    if (error instanceof InputError && error.message.startsWith('There is no ')) return null;
    throw error;
  });
}
