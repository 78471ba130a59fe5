import { formatSeconds, print, printJson, table } from '../terminal';
import { withArchive } from '../with-archive';

const TABLE_ROWS = 20;

export async function list(flags: {
  json?: boolean;
  limit?: number;
  model?: string;
  method?: string;
}): Promise<void> {
  await withArchive(async (archive) => {
    const runs = await archive.list(flags, flags.limit ?? (flags.json ? undefined : TABLE_ROWS));
    if (flags.json) return printJson(runs);
    if (runs.length === 0) return print('No runs found. Try: rholab run jaynes-cummings');
    const rows = runs.map(
      ({ id, createdAt, status, model, method, diagnostics, title, comparison }) => [
        id.slice(0, 8),
        createdAt.toISOString().slice(0, 16).replace('T', ' '),
        status.toLowerCase(),
        model,
        method,
        diagnostics ? formatSeconds(diagnostics.seconds) : '',
        `${title ?? ''}${comparison ? ` (rerun: ${comparison.verdict})` : ''}`,
      ],
    );
    print(table([['id', 'created (UTC)', 'status', 'model', 'method', 'time', 'title'], ...rows]));
    const more = (await archive.count(flags)) - runs.length;
    if (more > 0) print(`… and ${more} more; --limit shows them.`);
  });
}
