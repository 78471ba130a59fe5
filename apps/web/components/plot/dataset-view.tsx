// Every variable of a dataset: plots, sliders for the dims of larger arrays, and scalars.
import { figureOf, scalarsOf } from '@rholab/plot';
import type { Plottable } from '@rholab/plot';
import { useDeferredValue, useMemo, useState } from 'react';
import type { ReactNode } from 'react';
import type { ShapesFragment } from '../../generated/operations';
import type { Kind } from '../../lib/addresses';
import { useDataset } from '../../lib/datasets';
import { formatNumber } from '../../lib/format';
import { Choice, Table } from '../common/layout';
import { Await } from '../common/states';
import { Panels } from './panel-view';

function withModuli({ coords, data }: Plottable): Plottable {
  const entries = Object.entries(data).map(([name, variable]) => {
    const { re, im } = variable;
    if (!im) return [name, variable] as const;
    const moduli = Float64Array.from(re, (part, k) => Math.hypot(part ?? NaN, im[k] ?? NaN));
    return [`|${name}|`, { ...variable, re: moduli, im: null }] as const;
  });
  return { coords, data: Object.fromEntries(entries) };
}

export function DatasetView({ dataset }: { dataset: Plottable }): ReactNode {
  const [only, setOnly] = useState('');
  const [moduli, setModuli] = useState(false);
  const [held, setHeld] = useState<ReadonlyMap<string, number>>(new Map());
  const at = useDeferredValue(held);
  const { coords, data } = dataset;
  const { panels } = useMemo(() => {
    const chosen = only ? { coords, data: { [only]: data[only] } } : { coords, data };
    return figureOf(moduli ? withModuli(chosen) : chosen, {}, at);
  }, [coords, data, only, moduli, at]);
  const arrays = Object.entries(data).filter(([, { dims }]) => dims.length > 0);
  const shown = arrays.filter(([name]) => !only || name === only).map(([, variable]) => variable);
  const sliced = shown
    .map(({ dims }) => dims.filter((dim) => coords[dim].values.length > 1))
    .filter((dims) => dims.length > 1);
  const scalars = scalarsOf(dataset);
  const hold = (dim: string, index: number | null): void =>
    setHeld(
      new Map(
        [...held].filter(([other]) => other !== dim).concat(index === null ? [] : [[dim, index]]),
      ),
    );
  return (
    <>
      <div className="row controls">
        {arrays.length > 1 && (
          <Choice
            label="Show"
            value={only}
            none="every variable"
            options={arrays.map(([name]) => name)}
            onChange={setOnly}
          />
        )}
        {shown.some(({ im }) => im) && (
          <label>
            <input type="checkbox" checked={moduli} onChange={() => setModuli(!moduli)} /> Modulus
          </label>
        )}
        {[...new Set(sliced.flat())].map((dim) => {
          const { values, labels, unit } = coords[dim];
          const index = held.get(dim);
          return (
            <span key={dim} className="row">
              <label>
                <input
                  type="checkbox"
                  checked={index !== undefined}
                  onChange={() => hold(dim, index === undefined ? values.length >> 1 : null)}
                />{' '}
                Slice at {dim}
              </label>
              {index !== undefined && (
                <>
                  <input
                    type="range"
                    aria-label={dim}
                    max={values.length - 1}
                    value={index}
                    onChange={({ target }) => hold(dim, target.valueAsNumber)}
                  />
                  {labels?.[index] ?? formatNumber(values[index], 5)} {unit}
                </>
              )}
            </span>
          );
        })}
      </div>
      <Panels panels={panels} />
      {scalars.length > 0 && <Table columns={['Quantity', 'Value']} rows={scalars} />}
    </>
  );
}

export function ArchivedDataset({
  kind,
  id,
  variables,
}: {
  kind: Kind;
  id: string;
  variables: readonly ShapesFragment[];
}): ReactNode {
  return (
    <Await of={useDataset(kind, id, variables)}>
      {({ dataset, isThinned }) => (
        <>
          <DatasetView key={String(isThinned)} dataset={dataset} />
          {isThinned && (
            <p className="muted">This is a thinned preview, which may hide a narrow peak.</p>
          )}
        </>
      )}
    </Await>
  );
}
