// GraphQL over WebSockets, under the same rules as over HTTP.
import type { IncomingMessage, Server } from 'node:http';
import type { Principal } from '@rholab/service';
import { GraphQLError, parse, validate } from 'graphql';
import type { GraphQLFormattedError, GraphQLSchema } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import type { Gate } from './access';
import type { Context } from './context';
import { checkCost, QUERY_LIMITS } from './cost';
import { explain, formatError } from './errors';

const LIMITS = { messageBytes: 1_000_000, sockets: 1000, subscriptions: 100 };

const format = (error: GraphQLError): GraphQLFormattedError => formatError(error.toJSON(), error);

/** Returns the function that closes every socket. */
export function serveSockets(
  server: Server,
  schema: GraphQLSchema,
  gate: Gate,
  contextOf: (principal: Principal) => Context,
): () => void {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.messageBytes });
  const statusOf = (request: IncomingMessage): number => {
    try {
      gate.checkOrigin(request);
    } catch (error) {
      return explain(error).status;
    }
    if (request.url?.split('?')[0] !== '/graphql') return 404;
    return sockets.clients.size < LIMITS.sockets ? 101 : 429;
  };
  server.on('upgrade', (request, socket, head) => {
    const status = statusOf(request);
    if (status === 101)
      sockets.handleUpgrade(request, socket, head, (client) =>
        sockets.emit('connection', client, request),
      );
    else
      socket
        .on('error', () => undefined)
        .end(`HTTP/1.1 ${status} Refused\r\nConnection: close\r\n\r\n`);
  });
  // A browser cannot set a header on a socket, so the token may come as a parameter.
  const admit = (request: IncomingMessage, given?: Record<string, unknown>): Promise<Principal> =>
    gate.admit(
      request,
      given?.authorization ?? given?.Authorization ?? request.headers.authorization,
    );
  useServer(
    {
      schema,
      onConnect: ({ extra, connectionParams }) =>
        admit(extra.request, connectionParams).then(
          () => true,
          () => false,
        ),
      async onSubscribe(
        { extra, connectionParams, subscriptions },
        _id,
        { query, operationName, variables },
      ) {
        try {
          const contextValue = contextOf(await admit(extra.request, connectionParams));
          if (Object.keys(subscriptions).length > LIMITS.subscriptions)
            throw new GraphQLError(`A socket holds at most ${LIMITS.subscriptions} subscriptions.`);
          const document = parse(query, { maxTokens: QUERY_LIMITS.tokens });
          const faults = validate(schema, document);
          if (faults.length > 0) return faults;
          checkCost(schema, { document, operationName, variables });
          return { schema, document, operationName, contextValue, variableValues: variables };
        } catch (error) {
          if (error instanceof GraphQLError) return [error];
          const { message, extensions } = explain(error);
          return [new GraphQLError(message, { extensions })];
        }
      },
      onNext: (_context, _id, _payload, _args, { data, errors }) => ({
        data,
        errors: errors?.map(format),
      }),
      onError: (_context, _id, _payload, errors) => errors.map(format),
    },
    sockets,
  );
  return () => {
    for (const client of sockets.clients) client.terminate();
    sockets.close();
  };
}
