import { setTimeout as sleep } from 'node:timers/promises';
import type { Annotation, Intake, Kind, ListedStudy, Remarks } from '@rholab/archive';
import type { RunQuery, RunSummary, StoredStudy, StudyFilter } from '@rholab/archive';
import type { State } from '@rholab/archive/queue';
import { InputError, quote } from '@rholab/core';
import type { Dataset, PartialResult, Problem } from '@rholab/core';
import type { Catalogue, Reference, RunRequest, StudyRequest, WholeRun } from '@rholab/service';
import { Client, Unreachable } from './client';
import { PARTIAL, PROVENANCE, RUN, STUDY, toDataset, toPartial, toRun, toStudy } from './shapes';
import type { RemotePartial, RemoteRun, RemoteStudy } from './shapes';

const PAGE = 1000;
const POLL_MS = 200;
/** How long a watch waits for a server that has gone away. */
const PATIENCE_MS = 120_000;
const TYPES = { run: 'Run', study: 'Study' };

interface Page<Node> {
  readonly totalCount: number;
  readonly nodes: Node[];
  readonly pageInfo: { endCursor: string | null; hasNextPage: boolean };
}

/** An argument's GraphQL type, and its value. */
type Arguments = Record<string, [type: string, value: unknown]>;

const missing = (what: string, prefix: string): InputError =>
  new InputError(`There is no ${what} ${quote(prefix)}.`, { hint: '`rholab list` shows the ids.' });
const target = (id: string): Arguments => ({ id: ['ID!', id] });
const origin = ({ source, overrides, reuse }: StudyRequest): Arguments => ({
  ...{ source: ['String', source], overrides: ['[String!]', overrides], reuse: ['Boolean', reuse] },
});

/** The catalogue of a server. */
export class Remote implements Catalogue {
  private readonly client: Client;

  constructor(server: string) {
    this.client = new Client(server);
  }

  async identify(prefix: string, only?: Kind): Promise<Reference> {
    const found: Reference[] = [];
    for (const kind of only ? [only] : (['run', 'study'] as const)) {
      const entry = await this.ask<{ id: string } | null>('query', kind, target(prefix), 'id');
      if (entry) found.push({ kind, id: entry.id });
    }
    if (found.length === 0) throw missing(only ?? 'run or study', prefix);
    if (found.length === 1) return found[0];
    throw new InputError(`Several ids start with ${quote(prefix)}.`, {
      hint: 'Give more of the id.',
    });
  }

  async listRuns({
    filter,
    order,
    limit,
  }: RunQuery): Promise<{ runs: RunSummary[]; total: number }> {
    const search: Arguments = { filter: ['RunFilter', filter], orderBy: ['RunOrder', order] };
    const { nodes, total } = await this.pages<RemoteRun>('runs', search, RUN, limit);
    return { runs: nodes.map(toRun), total };
  }

  async listStudies(filter: StudyFilter, limit?: number): Promise<ListedStudy[]> {
    return (
      await this.pages<RemoteStudy>('studies', { filter: ['StudyFilter', filter] }, STUDY, limit)
    ).nodes.map(toStudy);
  }

  async readRun(prefix: string): Promise<WholeRun> {
    const found = await this.ask<(RemoteRun & { problem: Problem }) | null>(
      'query',
      'run',
      target(prefix),
      `${RUN} problem`,
    );
    if (!found) throw missing('run', prefix);
    const { problem, ...rest } = found;
    const run = toRun(rest);
    const { id, model, method, methodVersion, options, seed, digest, diagnostics } = run;
    if (digest === null || diagnostics === null || methodVersion === null)
      return { run, problem, result: null };
    const facts = { model, method, methodVersion, options, seed, digest, diagnostics };
    return { run, problem, result: { ...(await this.dataset(id, digest)), ...facts } };
  }

  async readPartial(id: string): Promise<PartialResult | null> {
    const run = await this.ask<{ partial: RemotePartial | null } | null>(
      'query',
      'run',
      target(id),
      PARTIAL,
    );
    return run?.partial ? toPartial(run.partial) : null;
  }

  async readStudy(prefix: string): ReturnType<Catalogue['readStudy']> {
    const fields = `${STUDY} ${PROVENANCE} definition source overrides
      summary { seconds notes findings figure counts warnings { code message } tables { title columns rows digits } }`;
    const found = await this.ask<(RemoteStudy & Omit<StoredStudy, 'summary'>) | null>(
      'query',
      'study',
      target(prefix),
      fields,
    );
    if (!found) throw missing('study', prefix);
    const { id, summary } = found;
    // GraphQL gives null for what the report leaves out.
    const report = JSON.stringify(summary, (key, value: unknown) =>
      value === null && ['figure', 'digits'].includes(key) ? undefined : value,
    );
    return {
      ...found,
      ...toStudy(found),
      summary: summary && { report, dataset: await this.dataset(id, summary.digest) },
    };
  }

  submitRun(problem: Problem, request: RunRequest): Promise<string> {
    return this.start('submitRun', {
      ...{ problem: ['JSON!', problem], backend: ['String', request.backend] },
      ...{
        timeLimit: ['Float', request.timeLimit],
        forkOf: ['ID', request.forkOf],
        ...origin(request),
      },
    });
  }

  submitStudy(study: unknown, request: StudyRequest): Promise<string> {
    return this.start('submitStudy', {
      study: ['JSON!', study],
      title: ['String', request.title],
      ...origin(request),
    });
  }

  rerun(prefix: string): Promise<string> {
    return this.start('rerun', target(prefix));
  }

  async *watch({ kind, id }: Reference): AsyncGenerator<State> {
    for (let heard = Date.now(); ; await sleep(POLL_MS)) {
      try {
        const state = await this.ask<State | null>(
          'query',
          kind,
          target(id),
          'id status progress error',
        );
        if (!state) throw missing(kind, id);
        heard = Date.now();
        yield state;
        if (state.status !== 'QUEUED' && state.status !== 'RUNNING') return;
      } catch (error) {
        if (!(error instanceof Unreachable) || Date.now() - heard > PATIENCE_MS) throw error;
      }
    }
  }

  async workers(): Promise<number> {
    return (await this.ask<unknown[]>('query', 'workers', {}, 'id')).length;
  }

  async cancel({ kind, id }: Reference): Promise<State['status']> {
    return (await this.ask<State>('mutation', `cancel${TYPES[kind]}`, target(id), 'status')).status;
  }

  annotate(
    { kind, id }: Reference,
    { title, note, addTags, removeTags }: Annotation,
  ): Promise<Remarks> {
    const change: Arguments = {
      ...{ title: ['String', title], note: ['String', note] },
      ...{ addTags: ['[String!]', addTags], removeTags: ['[String!]', removeTags] },
    };
    return this.ask(
      'mutation',
      `annotate${TYPES[kind]}`,
      { ...target(id), ...change },
      'tags note',
    );
  }

  async remove({ kind, id }: Reference): Promise<void> {
    await this.ask('mutation', `delete${TYPES[kind]}`, target(id));
  }

  cite(prefixes: readonly string[]): Promise<string> {
    return this.ask('query', 'bibtex', { ids: ['[ID!]!', prefixes] });
  }

  async exportCrate(id: readonly string[]): Promise<Uint8Array> {
    return new Uint8Array(
      await (await this.client.fetch('export', JSON.stringify({ id }))).arrayBuffer(),
    );
  }

  async importCrate(zip: Uint8Array): Promise<Intake> {
    return this.client.json(await this.client.fetch('import', zip));
  }

  /** One field at the root. Every value goes as a variable. */
  private async ask<T>(
    operation: string,
    field: string,
    args: Arguments,
    fields?: string,
  ): Promise<T> {
    const entries = Object.entries(args);
    const list = (item: (name: string, type: string) => string): string =>
      entries.length > 0 ? `(${entries.map(([name, [type]]) => item(name, type)).join(', ')})` : '';
    const head = `${operation}${list((name, type) => `$${name}: ${type}`)}`;
    const body = `${field}${list((name) => `${name}: $${name}`)}${fields ? ` { ${fields} }` : ''}`;
    const variables = Object.fromEntries(entries.map(([name, [, value]]) => [name, value]));
    return (await this.client.graphql<Record<string, T>>(`${head} { ${body} }`, variables))[field];
  }

  private async start(mutation: string, args: Arguments): Promise<string> {
    return (await this.ask<{ id: string }>('mutation', mutation, args, 'id')).id;
  }

  private async pages<Node>(
    field: string,
    search: Arguments,
    fields: string,
    limit = Infinity,
  ): Promise<{ nodes: Node[]; total: number }> {
    const nodes: Node[] = [];
    for (let after: string | null = null; ;) {
      const window: Arguments = {
        first: ['Int!', Math.min(PAGE, limit - nodes.length)],
        after: ['String', after],
      };
      const selection = `totalCount pageInfo { endCursor hasNextPage } nodes { ${fields} }`;
      const page: Page<Node> = await this.ask('query', field, { ...search, ...window }, selection);
      nodes.push(...page.nodes);
      if (!page.pageInfo.hasNextPage || nodes.length >= limit)
        return { nodes, total: page.totalCount };
      after = page.pageInfo.endCursor;
    }
  }

  private async dataset(id: string, digest: string): Promise<Dataset> {
    return toDataset(
      await this.client.json(await this.client.fetch(`download/${id}.json`)),
      digest,
    );
  }
}
