// The RO-Crate 1.1 description: each run or study is an action, from its input file to its result.
import type { Holdings, Kind, Provenance } from '@rholab/archive';
import { filesOf, FORMAT, METADATA, sha256 } from './layout';
import type { Files } from './zip';

type Entity = { '@id': string } & Record<string, unknown>;

interface Work {
  readonly id: string;
  readonly name: string;
  readonly provenance: Provenance;
  readonly owner?: string | null;
  readonly createdAt: Date;
  readonly finishedAt: Date | null;
  readonly error: string | null;
  /** The runs that it repeats, changes or gathers. */
  readonly sources: readonly string[];
}

const link = (id: string): Entity => ({ '@id': id });

export function describeCrate({ runs, studies }: Holdings, files: Files): unknown {
  const entities = new Map<string, Entity>();
  const add = (id: string, type: string, properties: object): Entity => {
    entities.set(id, { '@id': id, '@type': type, ...properties });
    return link(id);
  };
  const file = (path: string, name: string, more: object = {}): Entity => {
    const content = files.get(path) ?? new Uint8Array();
    const facts = { contentSize: String(content.length), sha256: sha256(content) };
    return add(path, 'File', { name, encodingFormat: 'application/json', ...facts, ...more });
  };
  const action = (kind: Kind, work: Work): Entity => {
    const { id, name, provenance, owner, error } = work;
    const { input, output } = filesOf(kind, id);
    const sources = work.sources
      .map((run) => filesOf('run', run).output)
      .filter((path) => files.has(path));
    const [author, { version }] = [owner ?? provenance.user, provenance];
    return add(`urn:uuid:${id}`, 'CreateAction', {
      name,
      instrument: add(`#rholab-${encodeURIComponent(version)}`, 'SoftwareApplication', {
        name: 'Rholab',
        version,
      }),
      agent: add(`#user-${encodeURIComponent(author)}`, 'Person', { name: author }),
      object: file(input, `The input of ${kind} ${id}`),
      result: file(
        output,
        `The result of ${kind} ${id}`,
        sources.length > 0 ? { isBasedOn: sources.map(link) } : {},
      ),
      startTime: work.createdAt,
      endTime: work.finishedAt ?? undefined,
      actionStatus: link(
        `http://schema.org/${error === null ? 'Completed' : 'Failed'}ActionStatus`,
      ),
      error: error ?? undefined,
    });
  };
  const actions = [
    ...studies.map((study) =>
      action('study', {
        ...study,
        name: study.title ?? study.definition.kind,
        sources: study.runIds,
      }),
    ),
    ...runs.map((run) =>
      action('run', {
        ...run,
        name: run.problem.title ?? `${run.problem.model} by ${run.method}`,
        sources: run.parentId ? [run.parentId] : [],
      }),
    ),
  ];
  const root = {
    '@id': './',
    '@type': 'Dataset',
    name: entities.get(actions[0]['@id'])?.name,
    description: `Rholab results with their inputs and lineage. Runs: ${runs.length}. Studies: ${studies.length}.`,
    datePublished: new Date(),
    license: add('#license', 'CreativeWork', {
      name: 'No licence is stated',
      description: 'Ask the authors before you reuse these results.',
    }),
    schemaVersion: `rholab-crate/${FORMAT}`,
    hasPart: [...files.keys()].map(link),
    mentions: actions,
  };
  const descriptor = {
    '@id': METADATA,
    '@type': 'CreativeWork',
    conformsTo: link('https://w3id.org/ro/crate/1.1'),
    about: link('./'),
  };
  return {
    '@context': ['https://w3id.org/ro/crate/1.1/context', { sha256: 'http://schema.org/sha256' }],
    '@graph': [descriptor, root, ...entities.values()],
  };
}
