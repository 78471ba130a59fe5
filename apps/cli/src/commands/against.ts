// The studies that start from archived runs, and not from a file.
import { InputError } from '@rholab/core';
import { toStudy } from '@rholab/studies';
import { withCatalogue } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import type { ReportFlags } from '../report';
import { conduct } from '../study/conduct';
import { loadData } from '../study/data';
import { atFlag } from '../study/load';

interface ScoreFlags extends ReportFlags, CatalogueFlags {
  readonly against: string;
  readonly columns?: string[];
  readonly tolerance?: string;
}

export function score(file: string, flags: ScoreFlags): Promise<void> {
  const { json, out, server, against, ...settings } = flags;
  return studyRuns('score', [against], { json, out, server }, file, async ([id]) => ({
    ...settings,
    against: id,
    data: await loadData(file, '.', out),
  }));
}

export function diff(
  first: string,
  second: string,
  flags: ReportFlags & CatalogueFlags,
): Promise<void> {
  return studyRuns('diff', [first, second], flags, undefined, (runs) => ({ runs }));
}

/** The study's problem is that of its first run. `file` holds its data. */
function studyRuns(
  kind: string,
  prefixes: readonly string[],
  flags: ReportFlags & CatalogueFlags,
  file: string | undefined,
  settingsOf: (ids: string[]) => unknown,
): Promise<void> {
  const locate = (error: unknown): unknown => {
    if (!(error instanceof InputError) || error.details.path?.[0] !== 'settings') return error;
    const { path, hint } = error.details;
    return path[1] === 'data' ? new InputError(error.message, { file, hint }) : atFlag(error);
  };
  return conduct({ ...flags, archive: true, backend: 'cpu', threads: 1, local: true }, async () => {
    const { ids, problem } = await withCatalogue(flags, async (catalogue) => {
      const runs = await Promise.all(prefixes.map((prefix) => catalogue.identify(prefix, 'run')));
      return {
        ids: runs.map(({ id }) => id),
        problem: (await catalogue.readRun(runs[0].id)).problem,
      };
    });
    try {
      const study = toStudy(kind, problem, await settingsOf(ids));
      const names = ids.map((id) => id.slice(0, 8));
      return {
        title: file ? `Score against ${names[0]}` : `${names[1]} against ${names[0]}`,
        ...{ source: null, overrides: [], definition: study, locate },
      };
    } catch (error) {
      throw locate(error);
    }
  });
}
