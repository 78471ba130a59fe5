// The same commands and queries, on the embedded database and on a PostgreSQL server.
import { Archive, archiveLocation } from '@rholab/archive';
import { describe, expect, test } from 'vitest';
import { sandbox, SUBMIT, until } from '../support/cli';
import { describeOnPostgres } from '../support/on-postgres';
import { ENDLESS, qubit } from '../support/problems';

function suite(box) {
  const { json, rholab } = box;
  const sql = async (text) => {
    const archive = await Archive.open(archiveLocation(box.env));
    return archive.database.pool.query(text).finally(() => archive.close());
  };
  let server;
  const reach = (id, status, fields = '') =>
    until(async () => {
      const { run } = await server.query(`{ run(id: "${id}") { status error ${fields} } }`);
      expect(run.status).toBe(status);
      return run;
    });
  const submit = async (problem) => (await server.query(SUBMIT, { problem })).submitRun.id;

  test('a run is archived whole, listed, shown and rerun to the same bits', async () => {
    const problem = qubit(
      {
        hamiltonian: [
          [0.1 + 0.2, 1],
          [1, 5e-324],
        ],
        observables: { z: 'sz(q)', "'); --": 'sm(q)' },
        times: { to: 5, points: 40_001 },
      },
      { title: `Robert'); DROP TABLE "Run"; -- ρ`, seed: 2 ** 53 - 1 },
    );
    const run = await json(['run', '-'], problem);
    expect(await json(['show', run.id.slice(0, 6)])).toEqual(run);
    expect(await json(['show', run.id, '--problem'])).toEqual(problem);
    const rerun = await json(['rerun', run.id]);
    expect(rerun).toMatchObject({ verdict: 'identical', maxDifference: 0 });
    expect(await json(['list'])).toMatchObject([
      { id: rerun.id, parentId: run.id },
      { id: run.id, title: problem.title, status: 'SUCCEEDED', digest: run.provenance.digest },
    ]);
    expect((await rholab(['show', 'ffffffffff'])).code).toBe(2);
  });

  test('the server answers every operation', async () => {
    server = await box.serve();
    expect((await fetch(`${server.url}healthz`)).status).toBe(200);
    const { models } = await server.query('{ models { id title methods { id } } }');
    expect(models[0].methods).toContainEqual({ id: 'faber' });

    const problem = qubit({ units: { energy: 'meV', time: 'ps' }, observables: { m: 'sm(q)' } });
    const local = await json(['run', '-'], problem);
    const fields =
      'result { digest coords { unit } variable(name: "m") { dims re im stderr unit } }';
    const id = await submit(problem);
    const { result } = await reach(id, 'SUCCEEDED', fields);
    expect(result).toEqual({
      digest: local.provenance.digest,
      coords: [{ unit: 'ps' }],
      variable: { ...local.data.m, stderr: null, unit: null },
    });

    const { rerun } = await server.query(`mutation { rerun(id: "${local.id}") { id } }`);
    expect(
      await reach(rerun.id, 'SUCCEEDED', 'comparison { verdict } parent { id children { id } }'),
    ).toMatchObject({
      comparison: { verdict: 'identical' },
      parent: { id: local.id, children: [rerun] },
    });

    const page = async (after) =>
      (
        await server.query(
          'query ($after: String) { runs(first: 3, after: $after, filter: { model: "open-system" }) { totalCount nodes { id status method } pageInfo { endCursor hasNextPage } } }',
          { after },
        )
      ).runs;
    const first = await page(null);
    const second = await page(first.pageInfo.endCursor);
    expect([first.totalCount, first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([
      5,
      true,
      false,
    ]);
    expect([...first.nodes, ...second.nodes].map((run) => run.id)).toEqual(
      (await json(['list'])).map((run) => run.id),
    );
  });

  test('a bad problem is refused, and a failing one is recorded', async () => {
    const { errors } = await server.post(SUBMIT, {
      problem: JSON.stringify(qubit({ hamiltonian: 'sx(p)' })),
    });
    expect(errors[0].extensions).toMatchObject({ code: 'BAD_USER_INPUT', line: 1 });
    const failed = await reach(await submit(qubit({ jumps: ['sqrt(1 - t)*sm(q)'] })), 'FAILED');
    expect(failed.error).toMatch(/NaN at t = 1/);
  });

  test('running and queued runs can be cancelled, and the worker goes on', async () => {
    const [running, queued] = [await submit(ENDLESS), await submit(ENDLESS)];
    await reach(running, 'RUNNING');
    for (const id of [queued, running]) {
      expect(await server.query(`mutation { cancelRun(id: "${id}") { status } }`)).toEqual({
        cancelRun: { status: 'CANCELLED' },
      });
    }
    await reach(await submit(qubit()), 'SUCCEEDED');
    await reach(running, 'CANCELLED');
  });

  test('a run outlives a server that is stopped, and one that is killed', async () => {
    const id = await submit(ENDLESS);
    await reach(id, 'RUNNING');
    expect((await server.stop('SIGINT')).code).toBe(0);
    expect((await json(['show', id])).status).toBe('QUEUED');
    server = await box.serve();
    const { startedAt } = await reach(id, 'RUNNING', 'startedAt');
    await server.stop('SIGKILL');
    await sql(`UPDATE "Run" SET "heartbeatAt" = now() - interval '1 minute'`);
    server = await box.serve();
    await until(async () =>
      expect((await reach(id, 'RUNNING', 'startedAt')).startedAt).not.toBe(startedAt),
    );
    await server.stop();
  });

  test('damaged numbers and a newer database are refused', async () => {
    const { id } = await json(['run', 'jaynes-cummings']);
    await sql(`UPDATE "ResultChunk" SET bytes = set_byte(bytes, 9, 1) WHERE "runId" = '${id}'`);
    expect(await rholab(['show', id])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('do not match their digest'),
    });
    await sql(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '9999_later', now())`,
    );
    expect(await rholab(['list'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Upgrade Rholab'),
    });
  });
}

describe('the embedded database', () => suite(sandbox()));

describeOnPostgres('a PostgreSQL server', suite);
