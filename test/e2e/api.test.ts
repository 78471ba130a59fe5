import { createContext, createSchema } from '@rholab/api';
import { Archive, archiveLocation } from '@rholab/archive';
import { Facilities, Service } from '@rholab/service';
import { graphql } from 'graphql';
import { createClient } from 'graphql-ws';
import katex from 'katex';
import { beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { SUBMIT, until } from '../support/cli';
import { describeOnPostgres } from '../support/on-postgres';
import { sql } from '../support/postgres';
import { ENDLESS, qubit, solved } from '../support/problems';

const driven = (g, settings = {}) =>
  qubit(
    { constants: { g }, hamiltonian: 'g*sx(q)', steadyState: true },
    { title: `Drive ${g}`, ...settings },
  );

describeOnPostgres('the API', ({ serve, json, rholab, write, env }) => {
  const strengths = [0.3, 0.1, 0.5, 0.2, 0.4];
  const ids = [];
  let server;
  const settle = (kind, id) =>
    until(async () =>
      expect((await server.query(`{ ${kind}(id: "${id}") { status } }`))[kind].status).toBe(
        'SUCCEEDED',
      ),
    );
  const titles = async (search) =>
    (await server.query(`{ runs(${search}) { nodes { title } } }`)).runs.nodes.map(({ title }) =>
      Number(title.slice(6)),
    );
  const refusal = async (query) => (await server.post(query)).errors[0];

  beforeAll(async () => {
    server = await serve();
    for (const g of strengths)
      ids.push((await server.query(SUBMIT, { problem: driven(g) })).submitRun.id);
    for (const id of ids) await settle('run', id);
  });

  test('filters and orders by any parameter and any scalar, page by page', async () => {
    expect(await titles('filter: { where: ["parameters.constants.g>0.25"] }')).toEqual([
      0.4, 0.5, 0.3,
    ]);
    const { data } = solved(driven(0.3));
    const scalar = Object.keys(data).find((name) => data[name].dims.length === 0);
    expect(await titles(`orderBy: { by: "data.${scalar}" }`)).toEqual(strengths.toSorted());
    expect(await titles(`filter: { where: ["data.${scalar}=${data[scalar].re[0]}"] }`)).toEqual([
      0.3,
    ]);
    const seen = [];
    for (let after = null, more = true; more;) {
      const { runs } = await server.query(
        `query($after: String) { runs(first: 2, after: $after, orderBy: { by: "parameters.constants.g", descending: true }) {
          totalCount nodes { title } pageInfo { endCursor hasNextPage } } }`,
        { after },
      );
      expect(runs.totalCount).toBe(5);
      seen.push(...runs.nodes.map(({ title }) => title));
      ({ endCursor: after, hasNextPage: more } = runs.pageInfo);
    }
    expect(seen).toEqual([0.5, 0.4, 0.3, 0.2, 0.1].map((g) => `Drive ${g}`));
    expect(
      (await refusal('{ runs(filter: { where: ["g>1"] }) { totalCount } }')).message,
    ).toContain('parameters.PATH');
  });

  test('tags and notes stay text, and can be searched', async () => {
    const tag = `a'); DROP TABLE "Run"; --`;
    const change =
      'mutation($id: ID!, $tag: String!) { annotateRun(id: $id, addTags: [$tag], note: "Resonant case") { tags note } }';
    expect((await server.query(change, { id: ids[1], tag })).annotateRun).toEqual({
      tags: [tag],
      note: 'Resonant case',
    });
    expect(await titles(`filter: { tags: [${JSON.stringify(tag)}] }`)).toEqual([0.1]);
    expect(await titles('filter: { text: "reson" }')).toEqual([0.1]);
    expect((await server.query('{ tags { name runs } }')).tags).toEqual([{ name: tag, runs: 1 }]);
  });

  test('slices and thins arrays, and serves whole ones as files', async () => {
    const { run } = await server.query(`{ run(id: "${ids[0]}") { result { download
      part: variable(name: "z", slice: [{ dim: "t", from: 2, to: -2, step: 3 }]) { shape re coords { values } }
      thin: variable(name: "z", maxPoints: 4) { re } } } }`);
    const z = Array.from(solved(driven(0.3)).data.z.re);
    expect(run.result.part).toEqual({
      shape: [3],
      re: [z[2], z[5], z[8]],
      coords: [{ values: [1, 2.5, 4] }],
    });
    expect(run.result.thin.re).toEqual([z[0], z[3], z[6], z[9]]);
    expect(await (await fetch(new URL(run.result.download, server.url))).json()).toEqual(
      await json(['show', ids[0]]),
    );
    expect(await (await fetch(`${server.url}download/${ids[0]}.csv`)).text()).toContain(ids[0]);
    expect((await fetch(`${server.url}download/ffff.json`)).status).toBe(404);
    expect((await fetch(`${server.url}download/${ids[0]}.exe`)).status).toBe(400);
  });

  test('the count of statements does not grow with the page', async () => {
    const archive = await Archive.open(archiveLocation(env));
    let statements = 0;
    archive.database.pool.on('acquire', () => statements++);
    const schema = createSchema();
    const count = async (first) => {
      const before = statements;
      const source = `{ runs(first: ${first}) { nodes { problem parent { id } children { id } studies { id }
        parameterSet { parameters methods { latest { id } } } result { coords { values } variables { re } } } } }`;
      const contextValue = createContext(new Service(new Facilities(archive)), null);
      expect((await graphql({ schema, source, contextValue })).errors).toBeUndefined();
      return statements - before;
    };
    expect(await count(5)).toBe(await count(1));
    await archive.close();
  });

  test('a fork keeps its lineage and is not judged, and reuse returns the archived run', async () => {
    const submit =
      'mutation($p: JSON!, $of: ID, $reuse: Boolean) { submitRun(problem: $p, forkOf: $of, reuse: $reuse) { id } }';
    expect((await server.query(submit, { p: driven(0.3), reuse: true })).submitRun.id).toBe(ids[0]);
    const { id } = (await server.query(submit, { p: driven(0.3, { method: 'rk4' }), of: ids[0] }))
      .submitRun;
    await settle('run', id);
    const { run } = await server.query(
      `{ run(id: "${id}") { fork comparison { verdict } parent { id } parameterSet { methods { runs } } } }`,
    );
    expect(run).toEqual({
      fork: true,
      comparison: null,
      parent: { id: ids[0] },
      parameterSet: { methods: [{ runs: 1 }, { runs: 1 }] },
    });
    expect(
      (await server.query('{ parameterSets { totalCount nodes { hash } } }')).parameterSets.nodes,
    ).toHaveLength(5);
  });

  test('a subscription follows a run to its end', async () => {
    const { id } = (await server.query(SUBMIT, { problem: ENDLESS })).submitRun;
    const client = createClient({
      url: `${server.url.replace('http', 'ws')}graphql`,
      webSocketImpl: WebSocket,
    });
    const seen = [];
    for await (const { data } of client.iterate({
      query: `subscription { runProgress(id: "${id}") { status progress } }`,
    })) {
      seen.push(data.runProgress.status);
      if (data.runProgress.progress > 0)
        await server.query(`mutation { cancelRun(id: "${id}") { id } }`);
    }
    expect(seen.slice(-2)).toEqual(['RUNNING', 'CANCELLED']);
    await client.dispose();
  });

  test('a benchmark gives a ranking, and papers list their methods and reproductions', async () => {
    const study = {
      kind: 'benchmark',
      problem: qubit(),
      settings: { methods: ['rk4', 'faber'], repeats: 1, budget: 1 },
    };
    const { id } = (
      await server.query('mutation($study: JSON!) { submitStudy(study: $study) { id } }', { study })
    ).submitStudy;
    await settle('study', id);
    const { rankings, papers, workers } =
      await server.query(`{ rankings { problem study { id } standings { method rank } }
      papers { key methods { id } reproductions { name } } workers { backends } }`);
    expect(rankings).toMatchObject([
      { problem: 'Qubit', study: { id }, standings: [{ rank: 1 }, { rank: 2 }] },
    ]);
    expect(papers.find(({ key }) => key === 'Kondov2001').reproductions).toContainEqual({
      name: 'kondov-figure-2',
    });
    expect(workers).toHaveLength(1);
  });

  test('each model has equations, and each reproduction has its paper', async () => {
    const { models, papers, examples } = await server.query(
      '{ models { id equations { tex } } papers { key reproductions { name } } examples { name published } }',
    );
    for (const { id, equations } of models) {
      expect(equations, id).not.toEqual([]);
      for (const { tex } of equations) katex.renderToString(tex, { strict: 'error' });
    }
    for (const { key } of papers) expect(key).toMatch(/^[A-Z]\w+\d{4}[a-z]?$/);
    const placed = papers.flatMap(({ reproductions }) => reproductions.map(({ name }) => name));
    const strays = examples.filter(
      ({ name, published }) => /Fig|Table/.test(published?.source) && !placed.includes(name),
    );
    expect(strays).toEqual([]);
  });

  test('the commands give the same against a server as here', async () => {
    const remote = ['--server', server.url];
    const file = write('drive.json', JSON.stringify(driven(0.7)));
    const run = await json(['run', file, ...remote]);
    expect(run).toEqual(await json(['show', run.id]));
    expect((await json(['rerun', run.id, ...remote])).verdict).toBe('identical');
    expect((await json(['tag', run.id, 'x', 'y', ...remote])).tags).toEqual(['x', 'y']);
    expect((await json(['note', run.id, 'A note', ...remote])).note).toBe('A note');
    const list = ['list', '--where', 'parameters.constants.g>0.45'];
    expect(await json([...list, ...remote])).toEqual(await json(list));
    const sweep = await json(['sweep', file, '--over', 'parameters.constants.g=1,2', ...remote]);
    expect(sweep).toEqual(await json(['show', sweep.id]));
    expect((await rholab(['cite', run.id, ...remote])).stdout).toContain(
      `@misc{rholab-${run.id.slice(0, 8)}`,
    );
    const { id } = await json(['submit', file, '--set', 'parameters.constants.g=3', ...remote]);
    expect((await json(['wait', id, ...remote])).provenance.digest).toBe(solved(driven(3)).digest);
    await json(['delete', id, sweep.id, ...remote]);
    expect((await rholab(['show', id, ...remote])).code).toBe(2);
    const refused = await rholab(['run', file, '--set', 'parameters.hamiltonian=sx(p)', ...remote]);
    expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('override')]);
  });

  test('refuses what is too deep or too large, and opens no path', async () => {
    const deep = `{ run(id: "${ids[0]}") { ${'parent { '.repeat(20)} id ${'}'.repeat(20)} } }`;
    expect((await refusal(deep)).message).toContain('nested deeper');
    const wide =
      '{ runs(first: 1000) { nodes { children { children { children { id title } } } } } }';
    expect((await refusal(wide)).extensions.code).toBe('QUERY_TOO_LARGE');
    const pages =
      '{ runs(first: 100) { nodes { parameterSet { runs(first: 1) { totalCount } } } } }';
    expect((await refusal(pages)).message).toContain('searches');
    const path = write('h.csv', '0,1\n1,0\n');
    const { errors } = await server.post(SUBMIT, {
      problem: qubit({ hamiltonian: { file: path } }),
    });
    expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
  });

  test('reports metrics, logs JSON, and keeps the cause of a fault to its log', async () => {
    expect(await (await fetch(`${server.url}metrics`)).text()).toMatch(
      /^rholab_runs\{status="CANCELLED"\} 1$/m,
    );
    await sql(env.DATABASE_URL, 'ALTER TABLE "StudyRun" RENAME TO gone');
    const fault = await refusal(`{ run(id: "${ids[0]}") { studies { id } } }`);
    expect(JSON.stringify(fault)).not.toMatch(/StudyRun|prisma|\.js/i);
    await until(() => expect(server.output.stderr).toContain('request.failed'));
    const lines = server.output.stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toContainEqual(expect.objectContaining({ event: 'run.succeeded', id: ids[0] }));
  });
});
