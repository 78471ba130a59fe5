// The filters of the list of runs. Their state is the page's address.
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { FILTER_CHOICES } from '../../generated/operations';
import type { RunFilter, RunOrder, RunStatus } from '../../generated/operations';
import { useQuery } from '../../lib/loading';
import { Choice } from '../common/layout';

const STATUSES = ['succeeded', 'failed', 'running', 'queued', 'cancelled'];
const ORDERS = ['created', 'title', 'model', 'method', 'status', 'tag'];

export function searchOf(query: URLSearchParams): { filter: RunFilter; orderBy: RunOrder | null } {
  const [study, parameterSet, by] = ['study', 'set', 'order'].map((key) => query.get(key));
  const ascending = query.has('ascending');
  return {
    filter: {
      ...{ study, parameterSet, text: query.get('text'), tags: query.getAll('tag') },
      ...{ model: query.get('model'), method: query.get('method') },
      status: query.get('status')?.toUpperCase() as RunStatus | undefined,
      where: query
        .get('where')
        ?.split(',')
        .map((part) => part.trim())
        .filter(Boolean),
      forStudy: study || parameterSet || query.has('all') ? null : false,
    },
    orderBy: by || ascending ? { by: by ?? 'created', descending: !ascending } : null,
  };
}

export function Search({ query }: { query: URLSearchParams }): ReactNode {
  const router = useRouter();
  const { models = [], tags = [] } = useQuery(FILTER_CHOICES, {}).data ?? {};
  const change = (changes: Iterable<[string, unknown]>): void => {
    const next = new URLSearchParams(query);
    for (const [key, value] of [...changes, ['after', '']] as [string, string][]) {
      if (value) next.set(key, value);
      else next.delete(key);
    }
    router.push(`?${next}`);
  };
  const bound = (key: string): { value: string; onChange: (value: string) => void } => ({
    value: query.get(key) ?? '',
    onChange: (value) => change([[key, value]]),
  });
  const typed = (name: string, label: string, placeholder: string, list?: string): ReactNode => (
    <label className="grows">
      <span>{label}</span>
      <input
        key={query.get(name)}
        {...{ name, placeholder, list }}
        defaultValue={query.get(name) ?? ''}
      />
    </label>
  );
  const flag = (key: string, label: string): ReactNode => (
    <label>
      <input
        type="checkbox"
        checked={query.has(key)}
        onChange={() => change([[key, query.has(key) ? '' : '1']])}
      />{' '}
      {label}
    </label>
  );
  const methods = models
    .filter(({ id }) => !query.has('model') || id === query.get('model'))
    .flatMap((model) => model.methods);
  return (
    <form
      role="search"
      className="card stack"
      onSubmit={(event) => (event.preventDefault(), change(new FormData(event.currentTarget)))}
    >
      <div className="row fields">
        {typed('text', 'Words or id', 'Rabi')}
        {typed('where', 'Conditions, with commas between', 'parameters.constants.g>0.1')}
        {typed('order', 'Order by a column or a path', 'created', 'orders')}
        <datalist id="orders">
          {ORDERS.map((order) => (
            <option key={order}>{order}</option>
          ))}
        </datalist>
        <button className="primary">Search</button>
      </div>
      <div className="row controls">
        <Choice label="Model" none="any" options={models.map(({ id }) => id)} {...bound('model')} />
        <Choice
          label="Method"
          none="any"
          options={methods.map(({ id }) => id)}
          {...bound('method')}
        />
        <Choice label="Status" none="any" options={STATUSES} {...bound('status')} />
        <Choice label="Tag" none="any" options={tags.map(({ name }) => name)} {...bound('tag')} />
        {flag('ascending', 'Ascending')}
        {flag('all', 'With the runs of studies')}
      </div>
    </form>
  );
}
