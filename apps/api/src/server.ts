import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import { codeOf } from '@rholab/archive';
import { InputError, LIMITS } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { Solver } from '@rholab/runner';
import express from 'express';
import { buildSchemaSync } from 'type-graphql';
import { requireLoopback, sameOriginOnly } from './access';
import { createContext } from './context';
import type { Context, Services } from './context';
import { formatError, httpErrors } from './errors';
import { CatalogueResolver } from './resolvers/catalogue';
import { RunResolver } from './resolvers/runs';
import { SubmissionResolver } from './resolvers/submissions';

const FIRST_PORT = 4000;
const PORTS_TO_TRY = 50;

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves GraphQL, the catalogue and a health check on one port. */
export async function startServer(
  { archive, queue }: Omit<Services, 'checker'>,
  { host, port }: { host: string; port?: number },
): Promise<RunningServer> {
  requireLoopback(host);
  const checker = new Solver();
  const apollo = new ApolloServer<Context>({
    schema: buildSchemaSync({ resolvers: [CatalogueResolver, RunResolver, SubmissionResolver] }),
    plugins: [
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError,
  });
  await apollo.start();
  const app = express().disable('x-powered-by').use(sameOriginOnly);
  app.get('/healthz', async (_request, response) => {
    const healthy = await archive.database.pool.query('SELECT 1').then(
      () => true,
      () => false,
    );
    response.status(healthy ? 200 : 503).json({ status: healthy ? 'ok' : 'no database' });
  });
  app.use(
    '/graphql',
    express.json({ limit: LIMITS.jsonLength }),
    async (request, _response, next) => {
      request.body ??= {};
      // A run that a command has just finished is visible to the very next query.
      await archive.takeInbox();
      next();
    },
    expressMiddleware(apollo, {
      context: () => Promise.resolve(createContext({ archive, queue, checker })),
    }),
  );
  app.use(express.static(installedPath('dist', 'web')), httpErrors);
  const server = createServer(app);
  await listen(server, host, port);
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      checker.close();
      await apollo.stop();
    },
  };
}

async function listen(server: Server, host: string, wanted: number | undefined): Promise<void> {
  for (let port = wanted ?? FIRST_PORT; ; port++) {
    try {
      await once(server.listen(port, host), 'listening');
      return;
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE') throw error;
      if (wanted === undefined && port < FIRST_PORT + PORTS_TO_TRY) continue;
      throw new InputError(`Port ${port} is in use.`, { hint: 'Choose another with --port.' });
    }
  }
}
