import { drawAlone, figureOf, scalarsOf } from '@rholab/plot';
import type { ReactNode } from 'react';
import { loadThinned } from '../../lib/datasets';
import { useLoad } from '../../lib/loading';
import { Facts } from '../common/layout';
import { toElement } from './svg';

const [POINTS, WIDTH] = [256, 560];

export function Thumbnail({ id }: { id: string }): ReactNode {
  const { data } = useLoad(id, async () => {
    const dataset = await loadThinned('run', id, POINTS);
    const { panels } = figureOf(dataset);
    const panel = panels.find(({ heatMap }) => heatMap) ?? panels.at(-1);
    if (!panel) return <Facts facts={Object.fromEntries(scalarsOf(dataset).slice(0, 3))} />;
    const series = panel.series.map((line) => ({ ...line, label: '' }));
    return toElement(drawAlone({ ...panel, series, title: undefined }, WIDTH).tree);
  });
  return <div className="thumbnail">{data}</div>;
}
