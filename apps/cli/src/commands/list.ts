import type { ListedStudy, RunFilter, RunStatus, RunSummary } from '@rholab/archive';
import type { Catalogue } from '@rholab/service';
import { withCatalogue } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import { formatSeconds, print, printJson, table } from '../terminal';

const TABLE_ROWS = 20;
/** Studies shown beneath the runs. */
const NEWEST_STUDIES = 5;

export interface FilterFlags
  extends CatalogueFlags, Pick<RunFilter, 'model' | 'method' | 'owner' | 'where' | 'text'> {
  readonly study?: string;
  readonly status?: string;
  readonly tag?: string[];
  readonly since?: Date;
  readonly before?: Date;
}

interface Flags extends FilterFlags {
  readonly limit?: number;
  readonly studies?: boolean;
  readonly order?: string;
  readonly descending?: boolean;
}

export async function filterOf(catalogue: Catalogue, flags: FilterFlags): Promise<RunFilter> {
  const { model, method, owner, where, text, study } = flags;
  return {
    ...{ model, method, owner, where, text, tags: flags.tag },
    ...{ createdFrom: flags.since, createdBefore: flags.before },
    status: flags.status?.toUpperCase() as RunStatus | undefined,
    study: study === undefined ? undefined : (await catalogue.identify(study, 'study')).id,
  };
}

const minuteOf = (date: Date): string => date.toISOString().slice(0, 16).replace('T', ' ');

export function list(flags: Flags): Promise<void> {
  return withCatalogue(flags, async (catalogue) => {
    const filter = await filterOf(catalogue, flags);
    const limit = flags.limit ?? (flags.json ? undefined : TABLE_ROWS);
    if (flags.studies) {
      const { status, tags, text } = filter;
      const found = await catalogue.listStudies({ status, tags, text }, limit);
      if (flags.json) return printJson(found);
      return print(found.length > 0 ? studyTable(found) : 'No studies found.');
    }
    const order =
      flags.order === undefined ? undefined : { by: flags.order, descending: !!flags.descending };
    if (flags.json) return printJson((await catalogue.listRuns({ filter, order, limit })).runs);
    // One sweep would crowd out every other run, so the plain list shows studies in their place.
    const isPlain = !order && Object.values(filter).every((value) => value === undefined);
    const newest = isPlain ? await catalogue.listStudies({}, NEWEST_STUDIES) : [];
    const forStudy = newest.length > 0 ? false : undefined;
    const runs = runTable(
      await catalogue.listRuns({ filter: { ...filter, forStudy }, order, limit }),
    );
    if (newest.length === 0)
      return print(runs ?? `No runs found.${isPlain ? ' Try: rholab run jaynes-cummings' : ''}`);
    if (runs) print(`${runs}\n`);
    print(`${studyTable(newest)}\n--studies lists all studies, and --study ID the runs of one.`);
  });
}

function runTable({ runs, total }: { runs: RunSummary[]; total: number }): string | null {
  if (runs.length === 0) return null;
  const rows = runs.map(
    ({ id, createdAt, status, model, method, diagnostics, title, comparison, tags }) => [
      id.slice(0, 8),
      minuteOf(createdAt),
      status.toLowerCase(),
      model,
      method,
      diagnostics ? formatSeconds(diagnostics.seconds) : '',
      `${title ?? ''}${comparison ? ` (rerun: ${comparison.verdict})` : ''}${tags.map((tag) => ` #${tag}`).join('')}`,
    ],
  );
  const more = total - runs.length;
  return (
    table([['id', 'created (UTC)', 'status', 'model', 'method', 'time', 'title'], ...rows]) +
    (more > 0 ? `\n… and ${more} more; --limit shows them.` : '')
  );
}

function studyTable(studies: readonly ListedStudy[]): string {
  const rows = studies.map(({ id, createdAt, status, kind, runs, title }) => [
    id.slice(0, 8),
    minuteOf(createdAt),
    status === 'RUNNING' ? 'unfinished' : status.toLowerCase(),
    kind,
    status === 'RUNNING' ? '' : String(runs),
    title ?? '',
  ]);
  return table([['study', 'created (UTC)', 'status', 'kind', 'runs', 'title'], ...rows]);
}
