import { get } from 'node:http';
import { createClient } from 'graphql-ws';
import { beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { SUBMIT } from '../support/cli';
import { describeOnPostgres } from '../support/on-postgres';
import { sql } from '../support/postgres';
import { qubit } from '../support/problems';

const statusOf = (url, headers = {}) =>
  new Promise((resolve) => get(url, { headers }, (reply) => resolve(reply.resume().statusCode)));
const socketOf = (server) => `${server.url.replace('http', 'ws')}graphql`;
const codeOf = ({ errors }) => errors?.[0].extensions.code;

describeOnPostgres('access', ({ serve, json, rholab, env }) => {
  const tokens = {};
  beforeAll(async () => {
    const roles = { ann: 'write', ben: 'write', reader: 'read', root: 'admin', brief: 'admin' };
    for (const [name, role] of Object.entries(roles))
      tokens[name] = (
        await json([
          'token',
          'create',
          name,
          '--role',
          role,
          '--expires',
          name === 'brief' ? '0.1s' : '1d',
        ])
      ).token;
  });

  test('on loopback, no other host or origin is answered, over HTTP or a socket', async () => {
    const server = await serve('--no-worker');
    const health = `${server.url}healthz`;
    expect(await statusOf(health, { origin: server.url.slice(0, -1) })).toBe(200);
    for (const headers of [
      { origin: 'http://elsewhere.invalid' },
      { host: 'elsewhere.invalid' },
      { origin: 'null' },
    ]) {
      expect(await statusOf(health, headers)).toBe(403);
      const socket = new WebSocket(socketOf(server), 'graphql-transport-ws', { headers });
      expect(
        await new Promise((resolve) => socket.on('error', ({ message }) => resolve(message))),
      ).toContain('403');
    }
    await server.stop();
  });

  test('on any other address, everything but the health check needs a live token', async () => {
    const server = await serve('--host', '0.0.0.0', '--no-worker', '--backlog', '2');
    const ask = (name, query, variables?) => server.post(query, variables, tokens[name] ?? name);
    expect(await statusOf(`${server.url}healthz`)).toBe(200);
    for (const path of [
      'graphql',
      'GraphQL',
      'metrics',
      'download/a.json',
      'export?id=a',
      'import',
    ])
      expect(await statusOf(server.url + path), path).toBe(401);
    for (const name of ['brief', 'rholab_guess'])
      expect(codeOf(await ask(name, '{ viewer { name } }'))).toBe('UNAUTHENTICATED');
    const overSocket = async (authorization) => {
      const client = createClient({
        url: socketOf(server),
        webSocketImpl: WebSocket,
        connectionParams: { authorization },
        retryAttempts: 0,
      });
      return client
        .iterate({ query: '{ viewer { name } }' })
        .next()
        .then(
          ({ value }) => value.data.viewer.name,
          ({ code }) => code,
        )
        .finally(() => client.terminate());
    };
    expect([await overSocket(undefined), await overSocket(`Bearer ${tokens.ann}`)]).toEqual([
      4403,
      'ann',
    ]);

    const problem = qubit();
    expect(codeOf(await ask('reader', SUBMIT, { problem }))).toBe('FORBIDDEN');
    const [first, second] = [
      await ask('ann', SUBMIT, { problem }),
      await ask('ann', SUBMIT, { problem }),
    ].map(({ data }) => data.submitRun.id);
    expect(codeOf(await ask('ann', SUBMIT, { problem }))).toBe('TOO_MANY_REQUESTS');
    expect((await ask('reader', `{ run(id: "${first}") { owner } }`)).data.run.owner).toBe('ann');
    for (const change of [
      `deleteRun(id: "${first}")`,
      `cancelRun(id: "${first}") { id }`,
      `annotateRun(id: "${first}", note: "") { id }`,
    ])
      expect(codeOf(await ask('ben', `mutation { ${change} }`))).toBe('FORBIDDEN');
    expect((await ask('ann', `mutation { deleteRun(id: "${first}") }`)).data.deleteRun).toBe(first);
    expect((await ask('root', `mutation { deleteRun(id: "${second}") }`)).data.deleteRun).toBe(
      second,
    );

    const list = ['list', '--server', server.url];
    env.RHOLAB_TOKEN = tokens.ben;
    expect(await json(list)).toEqual([]);
    await json(['token', 'revoke', 'ben']);
    expect(await rholab(list)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('revoked'),
    });
    expect(
      JSON.stringify(await sql(env.DATABASE_URL, 'SELECT * FROM "Token"')) + server.output.stderr,
    ).not.toContain(tokens.ann.slice(7));
    await server.stop();
  });

  test('a public catalogue may be read by anyone, in small requests and at a limited rate', async () => {
    const server = await serve('--public', '--no-worker', '--rate', '2');
    expect((await server.query('{ viewer { role } }')).viewer.role).toBe('read');
    expect(codeOf(await server.post(SUBMIT, { problem: qubit() }))).toBe('UNAUTHENTICATED');
    expect(
      (await server.post('{ tags { name } }', { padding: 'x'.repeat(200_000) })).errors[0].message,
    ).toContain('too large');
    const answers = await Promise.all(
      Array.from({ length: 60 }, () => server.post('{ viewer { role } }')),
    );
    expect(answers.map(codeOf)).toContain('TOO_MANY_REQUESTS');
    expect(codeOf(await server.post('{ viewer { role } }', {}, tokens.ann))).toBeUndefined();
  });
});
