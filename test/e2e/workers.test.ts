import { execFileSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { SUBMIT, until } from '../support/cli';
import { describeOnPostgres } from '../support/on-postgres';
import { sql } from '../support/postgres';
import { ENDLESS, qubit, solved } from '../support/problems';

const ONE = ['--threads', '1'];
const numbered = (k) => qubit({ constants: { g: 1 + k / 100 }, hamiltonian: 'g*sx(q)' });

describeOnPostgres('workers', (box) => {
  const { serve, worker, json, rholab, write, env } = box;
  let server;
  const rows = (text, ...values) => sql(env.DATABASE_URL, text, values);
  const submit = async (problem) => (await server.query(SUBMIT, { problem })).submitRun.id;
  const reach = (id, wanted) =>
    until(async () => {
      const [run] = await rows('SELECT status, error, attempts FROM "Run" WHERE id = $1', id);
      expect(run).toMatchObject(wanted);
      return run;
    });
  beforeAll(async () => {
    server = await serve('--no-worker');
  });

  test('a run is held to its limits, and one that crashes is tried three times', async () => {
    const limited = await worker(...ONE, '--time-limit', '2', '--memory-limit', '300');
    expect((await reach(await submit(ENDLESS), { status: 'FAILED' })).error).toContain(
      'time limit of 2 s',
    );
    await limited.stop();
    const small = await worker(...ONE, '--memory-limit', '10');
    expect((await reach(await submit(ENDLESS), { status: 'FAILED' })).error).toContain(
      'memory limit of 10 MiB',
    );
    await small.stop();

    const plain = await worker(...ONE);
    const id = await submit(ENDLESS);
    const { error, attempts } = await until(async () => {
      const [run] = await rows(
        'SELECT status, error, attempts, progress FROM "Run" WHERE id = $1',
        id,
      );
      if (run.progress > 0 && run.status === 'RUNNING')
        execFileSync('pkill', ['-KILL', '-P', String(plain.pid)]);
      expect(run.status).toBe('FAILED');
      return run;
    });
    expect([attempts, error]).toEqual([3, expect.stringContaining('after 3 crashes')]);
    await reach(await submit(qubit()), { status: 'SUCCEEDED' });
    await plain.stop();
  });

  test('each accepted run ends once, with the right digest, whatever is killed', async () => {
    const workers = await Promise.all([0, 1, 2].map(() => worker(...ONE)));
    const orphan = await submit(ENDLESS);
    await reach(orphan, { status: 'RUNNING' });
    const accepted = new Map();
    const mishaps = {
      50: async () => {
        await Promise.all(workers.map((each) => each.stop('SIGKILL')));
        for (const k of [0, 1, 2]) workers[k] = await worker(...ONE);
      },
      100: async () => {
        await server.stop('SIGKILL');
        server = await serve('--no-worker');
      },
      150: () => box.postgres.restart(),
    };
    for (let k = 0; k < 200; k++) {
      await mishaps[k]?.();
      accepted.set(await until(() => submit(numbered(k))), solved(numbered(k)).digest);
    }
    await until(async () => {
      const ended = await rows(
        'SELECT "runId", digest FROM "Result" JOIN "Run" ON id = "runId" WHERE status = $1 AND id = ANY($2)',
        'SUCCEEDED',
        [...accepted.keys()],
      );
      expect(new Map(ended.map(({ runId, digest }) => [runId, digest]))).toEqual(accepted);
    });
    const { attempts } = await until(async () => {
      const run = await reach(orphan, { status: 'RUNNING' });
      expect(run.attempts).toBeGreaterThan(1);
      return run;
    });
    expect(attempts).toBeLessThan(4);
    await json(['cancel', orphan]);
    await Promise.all(workers.map((each) => each.stop()));
    const logged = workers.flatMap(({ output }) =>
      [...output.stderr.matchAll(/run\.succeeded","id":"(.*?)"/g)].map(([, id]) => id),
    );
    expect(new Set(logged).size).toBe(logged.length);
  });

  test('a sweep spreads over the workers, outlives the one that directs it, and gives the same bits', async () => {
    const sweep = [
      'sweep',
      write('q.json', JSON.stringify(numbered(0))),
      '--over',
      'parameters.constants.g=5:6:150',
    ];
    const first = await worker(...ONE);
    const command = box.start([...sweep, '--json']);
    const done =
      'SELECT "workerId", count(*)::int FROM "Run" WHERE "forStudy" AND status = $1 GROUP BY 1';
    await until(async () => expect(await rows(done, 'SUCCEEDED')).toHaveLength(1));
    await first.stop();
    const others = await Promise.all([0, 1].map(() => worker(...ONE)));
    const { stdout, stderr, code } = await command.done;
    expect(code, stderr).toBe(0);
    expect(JSON.parse(stdout).provenance.digest).toBe(
      (await json([...sweep, '--no-archive'])).provenance.digest,
    );
    const shares = await rows(done, 'SUCCEEDED');
    expect(shares.length).toBeGreaterThan(1);
    expect(shares.reduce((sum, { count }) => sum + count, 0)).toBe(150);
    await Promise.all(others.map((each) => each.stop()));
  });

  test('a run that needs a GPU is left for a worker that has one', async () => {
    const mutation = 'mutation($p: JSON!) { submitRun(problem: $p, backend: "gpu") { id } }';
    const { id } = (await server.query(mutation, { p: { ...qubit(), method: 'faber' } })).submitRun;
    await worker(...ONE);
    await reach(await submit(qubit()), { status: 'SUCCEEDED' });
    await reach(id, { status: 'QUEUED', attempts: 0 });
    await json(['cancel', id]);
    expect(await rholab(['wait', id])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cancelled'),
    });
  });
});
