// `npx tsx test/bench/service.ts [RUNS]` fills a PostgreSQL server of its own, and times the API on
// it: filtered pages, single runs, the same while every core solves, and the restart of an orphan.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Archive, archiveLocation, localProvenance, newSubmission } from '@rholab/archive';
import { digestOf, toProblem } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { SUBMIT } from '../support/cli';
import { sql, startPostgres } from '../support/postgres';
import { ENDLESS, qubit, solved } from '../support/problems';

const COUNT = Number(process.argv[2] ?? 100_000);
const CLIENTS = 16;
const METHODS = ['expm', 'dopri5', 'faber', 'rk4'];
const PAGES = {
  newest: '',
  'method and status': 'filter: { method: "faber", status: SUCCEEDED }',
  tag: 'filter: { tags: ["paper"] }',
  text: 'filter: { text: "batch17" }',
  'a wide range of a parameter': 'filter: { where: ["parameters.constants.g>0.5"] }',
  'a narrow range': 'filter: { where: ["parameters.constants.g<0.001"] }',
  'two parameters': 'filter: { where: ["parameters.constants.g>0.9", "parameters.constants.n=3"] }',
  'a scalar result': 'filter: { where: ["data.yield>0.99"] }',
  'ordered by a parameter': 'orderBy: { by: "parameters.constants.g", descending: true }',
  'ordered by a scalar': 'filter: { method: "rk4" }, orderBy: { by: "data.yield" }',
};
const FIELDS = 'id title status model method tags createdAt';

const postgres = await startPostgres();
const env = { ...process.env, DATABASE_URL: postgres.url };
const commands = new Set();

/** The runs copy one result, with a scalar of their own. */
async function fill() {
  const archive = await Archive.open(archiveLocation(env));
  const [sample, provenance, ids] = [solved(qubit()), localProvenance(1), []];
  const runOf = (k) => {
    const constants = { g: (k * 0.6180339887) % 1, n: k % 7 };
    const problem = toProblem(qubit({ constants }, { title: `Qubit batch${k % 1000}` }));
    const data = { ...sample.data, yield: { dims: [], re: Float64Array.of((k * 0.41421356) % 1) } };
    const result = { ...sample, data, method: METHODS[k % 4] };
    const createdAt = new Date(Date.UTC(2026, 0, 1, 0, 0, k));
    return {
      ...newSubmission(problem, { createdAt }),
      ...{ method: result.method, options: {}, seed: 0, tags: k % 100 ? [] : ['paper'] },
      ...{ startedAt: createdAt, finishedAt: createdAt, provenance, error: null, comparison: null },
      result: { ...result, digest: digestOf(result) },
    };
  };
  for (let from = 0; from < COUNT; from += 500) {
    const runs = Array.from({ length: Math.min(500, COUNT - from) }, (_, k) => runOf(from + k));
    await archive.save(...runs);
    ids.push(...runs.map(({ id }) => id));
  }
  await archive.close();
  await sql(postgres.url, 'VACUUM ANALYZE');
  return ids;
}

async function start(...args) {
  const child = spawn(process.execPath, [installedPath('dist', 'rholab.js'), ...args], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  commands.add(child.on('exit', () => commands.delete(child)));
  return { child, greeting: String((await once(child.stdout, 'data'))[0]) };
}

const agent = new Agent({ keepAlive: true });
const poster = (url) => (query, variables?) =>
  new Promise((resolve, reject) => {
    const headers = { 'content-type': 'application/json' };
    request(`${url}graphql`, { method: 'POST', agent, headers }, async (reply) => {
      const { data, errors } = JSON.parse(Buffer.concat(await reply.toArray()));
      return errors ? reject(new Error(errors[0].message)) : resolve(data);
    }).end(JSON.stringify({ query, variables }));
  });

async function percentile95(task) {
  const times = [];
  for (let k = 0; k < 110; k++) {
    const started = performance.now();
    await task();
    times.push(performance.now() - started);
  }
  return Number(
    times
      .slice(10)
      .sort((a, b) => a - b)[94]
      .toFixed(1),
  );
}

async function perSecond(task, seconds) {
  let count = 0;
  const end = performance.now() + 1000 * seconds;
  const client = async () => {
    while (performance.now() < end) await task(count++);
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return Math.round(count / seconds);
}

try {
  const ids = await fill();
  const ask = poster(
    /http:\S+/.exec((await start('serve', '--port', '0', '--no-worker')).greeting),
  );
  const page = (search, more = '') =>
    percentile95(() => ask(`{ runs(first: 50 ${search}) { ${more} nodes { ${FIELDS} } } }`));
  const one = (k) =>
    ask(`query($id: ID!) { run(id: $id) { ${FIELDS} result { digest } } }`, {
      id: ids[(k * 7919) % COUNT],
    });
  const pages = {};
  for (const [name, search] of Object.entries(PAGES))
    pages[name] = { ms: await page(search), 'with its count': await page(search, 'totalCount') };
  await perSecond(one, 3);
  const rate = await perSecond(one, 5);

  const { child } = await start('worker');
  const { id } = (await ask(SUBMIT, { problem: ENDLESS })).submitRun;
  await ask(SUBMIT, { problem: ENDLESS });
  const attempt = async (wanted) => {
    const text = 'SELECT FROM "Run" WHERE id = $1 AND attempts = $2 AND progress > 0';
    while ((await sql(postgres.url, text, [id, wanted])).length === 0) await sleep(200);
  };
  await attempt(1);
  for (const [name, search] of Object.entries(PAGES))
    pages[name]['while two runs compute'] = await page(search);
  await start('worker');
  child.kill('SIGKILL');
  const killed = performance.now();
  await attempt(2);

  console.log(`${COUNT} runs. The 95th percentile of a page of 50:`);
  console.table(pages);
  console.log(`${rate} single-run queries a second, from ${CLIENTS} clients.`);
  console.log(`An orphan ran again after ${((performance.now() - killed) / 1000).toFixed(1)} s.`);
} finally {
  agent.destroy();
  await Promise.all([...commands].map((child) => (child.kill(), once(child, 'exit'))));
  await postgres.stop();
}
