import { Studies } from '@rholab/archive';
import type { Archive, ListedStudy, RunFilter } from '@rholab/archive';
import { InputError, quote } from '@rholab/core';
import { formatSeconds, print, printJson, table } from '../terminal';
import { withArchive } from '../with-archive';

const TABLE_ROWS = 20;
/** Studies shown beneath the runs. */
const NEWEST_STUDIES = 5;

interface Flags {
  readonly json?: boolean;
  readonly limit?: number;
  readonly model?: string;
  readonly method?: string;
  readonly study?: string;
  readonly studies?: boolean;
}

const minuteOf = (date: Date): string => date.toISOString().slice(0, 16).replace('T', ' ');

export async function list(flags: Flags): Promise<void> {
  await withArchive(async (archive) => {
    const { model, method } = flags;
    const studies = new Studies(archive.database);
    const limit = flags.limit ?? (flags.json ? undefined : TABLE_ROWS);
    if (flags.studies) {
      const found = await studies.list(limit);
      if (flags.json) return printJson(found);
      return print(found.length > 0 ? studyTable(found) : 'No studies found.');
    }
    const study = flags.study === undefined ? undefined : await studies.identify(flags.study);
    if (study === null) {
      throw new InputError(`There is no study ${quote(String(flags.study))}.`, {
        hint: '`rholab list --studies` shows the ids.',
      });
    }
    if (flags.json) return printJson(await archive.list({ model, method, study }, limit));
    // One sweep would crowd out every other run, so the plain list shows studies in their place.
    const newest = (model ?? method ?? study) ? [] : await studies.list(NEWEST_STUDIES);
    const forStudy = newest.length > 0 ? false : undefined;
    const runs = await runTable(archive, { model, method, study, forStudy }, limit);
    if (newest.length === 0) return print(runs ?? 'No runs found. Try: rholab run jaynes-cummings');
    if (runs) print(`${runs}\n`);
    print(`${studyTable(newest)}\n--studies lists all studies, and --study ID the runs of one.`);
  });
}

async function runTable(
  archive: Archive,
  filter: RunFilter,
  limit?: number,
): Promise<string | null> {
  const runs = await archive.list(filter, limit);
  if (runs.length === 0) return null;
  const rows = runs.map(
    ({ id, createdAt, status, model, method, diagnostics, title, comparison }) => [
      id.slice(0, 8),
      minuteOf(createdAt),
      status.toLowerCase(),
      model,
      method,
      diagnostics ? formatSeconds(diagnostics.seconds) : '',
      `${title ?? ''}${comparison ? ` (rerun: ${comparison.verdict})` : ''}`,
    ],
  );
  const more = (await archive.count(filter)) - runs.length;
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
