import 'graphiql/setup-workers/webpack';
import 'graphiql/style.css';
import { GraphiQL } from 'graphiql';
import type { GraphiQLProps } from 'graphiql';
import { createClient } from 'graphql-ws';
import type { ReactNode } from 'react';
import { send, storedToken } from '../lib/server';

const EXAMPLES = [
  `query RecentRuns {
  runs(first: 5, filter: { status: SUCCEEDED }) {
    totalCount
    nodes { id title method result { errorEstimate } }
  }
}`,
  `query ByParameter {
  runs(first: 1, filter: { where: ["parameters.constants.g>0.1"] }) {
    nodes { result { variables(maxPoints: 10) { name dims re } } }
  }
}`,
  `query Methods {
  models { id methods { id title options { name defaultValue } } }
}`,
  `mutation RunAnExample {
  runExample(name: "mollow-triplet") { run { id status } }
}`,
  `subscription Follow {
  runProgress(id: "put the id of a run here") { status progress }
}`,
];

const fetcher: NonNullable<GraphiQLProps['fetcher']> = async (body) => {
  if (!/^\s*subscription\b/m.test(body.query))
    return (await (await send('/graphql', body)).json()) as never;
  const token = storedToken();
  const url = `${location.origin.replace('http', 'ws')}/graphql`;
  return createClient({
    url,
    connectionParams: token ? { authorization: `Bearer ${token}` } : {},
  }).iterate(body) as never;
};

export function Explorer(): ReactNode {
  const theme = document.documentElement.dataset.theme as 'light' | 'dark' | undefined;
  return (
    <GraphiQL
      fetcher={fetcher}
      defaultTabs={EXAMPLES.map((query) => ({ query }))}
      forcedTheme={theme ?? 'system'}
    />
  );
}
