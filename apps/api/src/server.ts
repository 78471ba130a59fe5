import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ApolloServer } from '@apollo/server';
import type { ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import { codeOf, Tokens } from '@rholab/archive';
import { InputError, LIMITS } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { Service } from '@rholab/service';
import type { Facilities, Principal } from '@rholab/service';
import express from 'express';
import type { RequestHandler, Response } from 'express';
import { Gate } from './access';
import type { AccessSettings } from './access';
import { createContext } from './context';
import type { Context, Examples } from './context';
import { checkCost, QUERY_LIMITS } from './cost';
import { formatError, httpErrors } from './errors';
import { fileRoutes } from './files';
import { createMetrics } from './metrics';
import { createSchema } from './schema';
import { serveSockets } from './sockets';

const FIRST_PORT = 4000;
const PORTS_TO_TRY = 50;
/** The body of a request from someone who cannot submit a problem. */
const READER_BYTES = 100_000;
const HEADERS = {
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  'Referrer-Policy': 'no-referrer',
  // The kernels' memory is shared, which a browser allows only to an isolated page.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
/** A page reaches no other host. The static export brings inline scripts and styles. */
const PAGE_POLICY =
  "default-src 'self' 'unsafe-inline' data: blob:; base-uri 'none'; form-action 'self'";

export interface ServerSettings extends AccessSettings {
  readonly port?: number;
}

export interface RunningServer {
  readonly url: string;
  readonly needsTokens: boolean;
  close(): Promise<void>;
}

const costLimit: ApolloServerPlugin<Context> = {
  requestDidStart: () =>
    Promise.resolve({
      didResolveOperation: ({ schema, document, request }) =>
        Promise.resolve(checkCost(schema, { ...request, document })),
    }),
};

/** Serves GraphQL, files, the catalogue, a health check and metrics on one port. */
export async function startServer(
  facilities: Facilities,
  examples: Examples,
  settings: ServerSettings,
): Promise<RunningServer> {
  const { archive } = facilities;
  const gate = new Gate(settings, new Tokens(archive.database));
  const schema = createSchema();
  const apollo = new ApolloServer<Context>({
    schema,
    plugins: [
      costLimit,
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
    parseOptions: { maxTokens: QUERY_LIMITS.tokens },
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError,
  });
  await Promise.all([apollo.start(), facilities.queueing()]);

  const serviceFor = (principal: Principal): Service => new Service(facilities, principal);
  const serviceOf = ({ locals }: Response): Service => locals.service as Service;
  const signIn: RequestHandler = async (request, response, next) => {
    response.locals.service = serviceFor(await gate.admit(request, request.headers.authorization));
    // A run that a command has just finished is visible to the very next request.
    await archive.takeInbox();
    next();
  };
  const [small, large] = [READER_BYTES, LIMITS.jsonLength].map((limit) => express.json({ limit }));
  const metrics = createMetrics(new Service(facilities));
  const app = express().disable('x-powered-by').disable('etag').use(metrics.record);
  app.use((request, response, next) => (response.set(HEADERS), gate.checkOrigin(request), next()));
  app.get('/healthz', async (_request, response) => {
    const healthy = await archive.database.pool.query('SELECT 1').then(
      () => true,
      () => false,
    );
    response.status(healthy ? 200 : 503).json({ status: healthy ? 'ok' : 'no database' });
  });
  app.use(['/graphql', '/download', '/export', '/import', '/metrics'], signIn);
  app.get('/metrics', metrics.report);
  app.use(
    '/graphql',
    (request, response, next) =>
      (serviceOf(response).principal.role === 'read' ? small : large)(request, response, next),
    (request, _response, next) => ((request.body ??= {}), next()),
    expressMiddleware(apollo, {
      context: ({ res }) => Promise.resolve(createContext(serviceOf(res), examples)),
    }),
  );
  const setHeaders = (response: Response): unknown =>
    response.set('Content-Security-Policy', PAGE_POLICY);
  app.use('/worker', express.static(installedPath('dist', 'worker')));
  app.use(fileRoutes(serviceOf), express.static(installedPath('dist', 'web'), { setHeaders }));
  app.use((_request, response) =>
    response.status(404).sendFile('404.html', { root: installedPath('dist', 'web') }),
  );
  app.use(httpErrors);

  const server = createServer(app);
  const closeSockets = serveSockets(server, schema, gate, (principal) =>
    createContext(serviceFor(principal), examples),
  );
  const { host, port } = settings;
  await listen(server, host, port);
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`,
    needsTokens: !gate.isPrivate,
    async close() {
      closeSockets();
      server.close().closeAllConnections();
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
