// The arrays of a run or a study. A large one is shown thinned while the whole of it loads.
import type { Plottable } from '@rholab/plot';
import { useMemo } from 'react';
import { RUN_PREVIEW, STUDY_PREVIEW } from '../generated/operations';
import type { ShapesFragment, ThinnedFragment } from '../generated/operations';
import type { Kind } from './addresses';
import { useLoad } from './loading';
import type { Loading } from './loading';
import { fetchFile, request } from './server';

/** The values that load at once, and those that a page can hold at all. */
const QUICK = 100_000;
const MOST = 5_000_000;

export function datasetOf(variables: readonly ThinnedFragment[]): Plottable {
  const byName = <T extends { name: string }>(items: readonly T[]): Record<string, T> =>
    Object.fromEntries(items.map((item) => [item.name, item]));
  return { coords: byName(variables.flatMap(({ coords }) => coords)), data: byName(variables) };
}

export async function loadWhole<T = Plottable>(id: string): Promise<T> {
  return (await (await fetchFile(`/download/${encodeURIComponent(id)}.json`)).json()) as T;
}

export async function loadThinned(kind: Kind, id: string, points: number): Promise<Plottable> {
  const arrays =
    kind === 'run'
      ? (await request(RUN_PREVIEW, { id, points })).run?.result
      : (await request(STUDY_PREVIEW, { id, points })).study?.summary;
  return datasetOf(arrays?.variables ?? []);
}

export function useDataset(
  kind: Kind,
  id: string,
  variables: readonly ShapesFragment[],
): Loading<{ dataset: Plottable; isThinned: boolean }> {
  const sizeAt = (points: number): number =>
    variables.reduce(
      (sum, { shape }) => sum + shape.reduce((size, length) => size * Math.min(points, length), 1),
      0,
    );
  let points = 2048;
  while (points > 2 && sizeAt(points) > QUICK) points /= 2;
  const size = sizeAt(Infinity);
  const preview = useLoad(size > QUICK ? id : null, () => loadThinned(kind, id, points));
  const isDue = size <= QUICK || (preview.data && size <= MOST);
  const whole = useLoad(isDue ? id : null, () => loadWhole(id));
  const dataset = whole.data ?? preview.data;
  const data = useMemo(() => dataset && { dataset, isThinned: !whole.data }, [dataset, whole.data]);
  const failed = preview.error ? preview : whole;
  return { data, error: failed.error, reload: failed.reload };
}
