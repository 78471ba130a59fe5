import { randomUUID } from 'node:crypto';
import * as store from '@rholab/archive';
import type { Annotation, Archive, Entry, Kind, RunQuery, RunSummary } from '@rholab/archive';
import type { Queue, State } from '@rholab/archive/queue';
import { BACKENDS, digestOf, InputError } from '@rholab/core';
import type { Citation, PartialResult, Problem } from '@rholab/core';
import { Solver } from '@rholab/runner';
import { citePaper, citeResult } from './bibtex';
import type { Catalogue, Reference, RunRequest, StudyRequest, WholeRun } from './catalogue';
import { Denial, LOCAL, requireOwner, requireWriter } from './permissions';
import type { Principal } from './permissions';
import { Watcher } from './watcher';

/** The longest that the check of a submission may take. */
const CHECK_SECONDS = 60;

/** What the services of all principals share. Each part starts when it is first needed. */
export class Facilities {
  /** Checks submissions, which can take long, outside this process. */
  readonly checker = new Solver();
  private opened: Promise<{ queue: Queue; watcher: Watcher }> | undefined;

  /** `backlog` is the most that one token may have waiting. */
  constructor(
    readonly archive: Archive,
    readonly backlog = Infinity,
  ) {}

  queueing(): Promise<{ queue: Queue; watcher: Watcher }> {
    return (this.opened ??= import('@rholab/archive/queue').then(async ({ Queue }) => {
      const queue = await Queue.open(this.archive.database);
      return { queue, watcher: new Watcher(queue) };
    }));
  }

  close(): void {
    this.checker.close();
  }
}

/** The catalogue of an open archive, with the rights of one principal. */
export class Service implements Catalogue {
  readonly archive: Archive;
  readonly studies: store.Studies;

  constructor(
    private readonly facilities: Facilities,
    readonly principal: Principal = LOCAL,
  ) {
    this.archive = facilities.archive;
    this.studies = new store.Studies(this.archive.database);
  }

  identify(prefix: string, kind?: Kind): Promise<Entry> {
    return store.identify(this.archive.database, prefix, kind);
  }

  async listRuns(query: RunQuery): Promise<{ runs: RunSummary[]; total: number }> {
    const { runs, more } = await this.archive.page(query);
    return { runs, total: more ? await this.archive.count(query) : runs.length };
  }

  listStudies(filter: store.StudyFilter, limit?: number): Promise<store.ListedStudy[]> {
    return this.studies.list(filter, limit);
  }

  async readRun(prefix: string): Promise<WholeRun> {
    const run = await this.archive.find(prefix);
    const [{ problem }] = await this.archive.submissions([run.id]);
    return { run, problem, result: await this.archive.result(run) };
  }

  readPartial(id: string): Promise<PartialResult | null> {
    return store.readPartial(this.archive.database, id);
  }

  async readStudy(prefix: string): Promise<store.StoredStudy> {
    return this.studies.read((await this.identify(prefix, 'study')).id);
  }

  async submitRun(problem: Problem, { forkOf, reuse, ...origin }: RunRequest): Promise<string> {
    const queue = await this.admit(origin);
    const { backend = 'cpu' } = origin;
    if (!BACKENDS.includes(backend)) throw new InputError('The backend is cpu, auto or gpu.');
    if (!((origin.timeLimit ?? 1) > 0)) throw new InputError('A time limit must be positive.');
    const settings = await this.checked((checker, signal) =>
      checker.plan(problem, signal, backend),
    );
    const found =
      reuse &&
      (await new store.Reuse(this.archive).find(problem, backend, () => Promise.resolve(settings)));
    if (found) return found.run.id;
    const parentId = forkOf ? (await this.identify(forkOf, 'run')).id : null;
    const submission = store.newSubmission(problem, {
      ...origin,
      ...{ parentId, fork: parentId !== null, owner: this.principal.name },
    });
    await queue.submit([{ ...submission, ...settings }]);
    return submission.id;
  }

  async submitStudy(input: unknown, request: StudyRequest): Promise<string> {
    const queue = await this.admit(request);
    const { studiesOf, toDefinition } = await import('./study/definition');
    const definition = toDefinition(input);
    const studies = studiesOf(definition);
    for (const study of studies)
      await this.checked((checker, signal) => checker.checkStudy(study, signal));
    const { title = studies[0]?.problem.title, source = null, overrides = [], reuse } = request;
    const id = randomUUID();
    await queue.submitStudy(
      {
        ...{ id, definition, source, overrides, title: title ?? null, createdAt: new Date() },
        ...{ owner: this.principal.name, provenance: store.localProvenance(1) },
      },
      reuse ?? true,
    );
    return id;
  }

  async rerun(prefix: string): Promise<string> {
    const queue = await this.admit();
    const original = await this.archive.find(prefix);
    const [submission] = await this.archive.submissions([original.id]);
    const { method, options, seed } = original;
    const copy = { ...store.rerunOf(submission, original), owner: this.principal.name };
    await queue.submit([{ ...copy, method, options, seed }]);
    return copy.id;
  }

  async *watch(reference: Reference, signal?: AbortSignal): AsyncGenerator<State> {
    yield* (await this.facilities.queueing()).watcher.watch(reference, signal);
  }

  async workers(): Promise<number> {
    return (await new store.Roster(this.archive.database).live()).length;
  }

  async cancel({ kind, id }: Reference): Promise<State['status']> {
    const entry = await this.identify(id, kind);
    requireOwner(this.principal, entry, 'cancel');
    const { queue } = await this.facilities.queueing();
    await queue.cancel(entry);
    return (await queue.states(kind, [entry.id]))[0]?.status ?? 'CANCELLED';
  }

  /** Tags are common ground. A title or a note is its owner's. */
  async annotate({ kind, id }: Reference, change: Annotation): Promise<store.Remarks> {
    const entry = await this.identify(id, kind);
    if (typeof (change.title ?? change.note) === 'string')
      requireOwner(this.principal, entry, 'describe');
    else requireWriter(this.principal);
    return store.annotate(this.archive.database, entry, change);
  }

  async remove({ kind, id }: Reference): Promise<void> {
    const entry = await this.identify(id, kind);
    requireOwner(this.principal, entry, 'delete');
    await store.remove(this.archive.database, entry);
  }

  async cite(prefixes: readonly string[]): Promise<string> {
    const works = new Set<string>();
    const runs: Pick<RunSummary, 'model' | 'method'>[] = [];
    for (const prefix of prefixes) {
      const { kind, id } = await this.identify(prefix);
      if (kind === 'run') {
        const run = await this.archive.find(id);
        works.add(citeResult(run, `run of ${run.model} by ${run.method}`));
        runs.push(run);
      } else {
        const study = await this.studies.read(id);
        const digest = study.summary && digestOf(study.summary.dataset);
        works.add(citeResult({ ...study, digest }, `${study.definition.kind} study`));
        runs.push(...(await this.studies.methodsOf(id)));
      }
    }
    const { REGISTRY } = await import('@rholab/registry');
    const papers = runs.flatMap(({ model, method }): readonly Citation[] => {
      const methods = REGISTRY.find((entry) => entry.model.id === model)?.methods;
      return methods?.find(({ id }) => id === method)?.citations ?? [];
    });
    return [...works, ...new Set(papers.map(citePaper))].join('\n');
  }

  async exportCrate(prefixes: readonly string[]): Promise<Uint8Array> {
    const entries: Entry[] = [];
    for (const prefix of prefixes) entries.push(await this.identify(prefix));
    return (await import('./crate/write')).writeCrate(await store.gather(this.archive, entries));
  }

  /** What a token imports is its own. Only an admin's runs are trusted enough to be reused. */
  async importCrate(zip: Uint8Array): Promise<store.Intake> {
    requireWriter(this.principal);
    const { runs, studies } = await (await import('./crate/read')).readCrate(zip);
    const { name, role } = this.principal;
    const owned = <T>(item: T): T => (role === 'admin' ? item : { ...item, owner: name });
    const holdings = { runs: runs.map(owned), studies: studies.map(owned) };
    return store.takeIn(this.archive, holdings, () => role === 'admin');
  }

  /** The queue, if this principal may add to it. */
  private async admit(texts: StudyRequest = {}): Promise<Queue> {
    requireWriter(this.principal);
    store.checkAnnotation({ title: texts.title });
    if ([texts.source, ...(texts.overrides ?? [])].some((text) => text && !store.isStorable(text)))
      throw new InputError('The source holds a character that cannot be stored.');
    const { queue } = await this.facilities.queueing();
    const [{ name }, { backlog }] = [this.principal, this.facilities];
    if (name === null || (await queue.backlog(name)) < backlog) return queue;
    throw new Denial(
      'TOO_MANY_REQUESTS',
      `The token ${name} has ${backlog} runs and studies waiting, which is the limit.`,
    );
  }

  private checked<T>(check: (checker: Solver, signal: AbortSignal) => Promise<T>): Promise<T> {
    const signal = AbortSignal.timeout(1000 * CHECK_SECONDS);
    return check(this.facilities.checker, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
      throw new InputError(`Checking it took over ${CHECK_SECONDS} s, so it was not queued.`);
    });
  }
}
