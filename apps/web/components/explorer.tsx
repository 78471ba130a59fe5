import 'graphiql/setup-workers/webpack';
import 'graphiql/style.css';
import { createTransport } from '@graphiql/toolkit';
import type { Transport } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import { createClient } from 'graphql-ws';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { storedToken } from '../lib/server';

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

function connect(): Transport {
  const token = storedToken();
  const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
  const url = `${location.origin}/graphql`;
  const subscriptionClient = createClient({
    url: url.replace('http', 'ws'),
    connectionParams: headers,
  });
  return createTransport({
    url,
    headers,
    subscriptionClient,
    enableIncrementalDelivery: false,
    supportedMethods: ['POST'],
  });
}

export function Explorer(): ReactNode {
  const [transport] = useState(connect);
  const theme = document.documentElement.dataset.theme as 'light' | 'dark' | undefined;
  return (
    <GraphiQL
      transport={transport}
      defaultTabs={EXAMPLES.map((query) => ({ query }))}
      forcedTheme={theme ?? 'system'}
    />
  );
}
