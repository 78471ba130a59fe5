// `npx tsx test/bench/web.ts` times a run's page in Chromium, for a small result and a million points.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedPath } from '@rholab/installation';
import { openBrowser } from '../support/browser';
import { qubit } from '../support/problems';
import { measure, median } from './measure';

const env = { RHOLAB_HOME: mkdtempSync(join(tmpdir(), 'rholab-bench-')), DATABASE_URL: '' };
const server = spawn(
  process.execPath,
  [installedPath('dist', 'rholab.js'), 'serve', '--port', '0'],
  {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  },
);
const [url] = /http:\S+/.exec((await once(server.stdout, 'data'))[0]);
const { page, close } = await openBrowser();

async function milliseconds(task) {
  const started = performance.now();
  await task();
  return Math.round(performance.now() - started);
}

const press = (key) =>
  milliseconds(async () => {
    await page.keyboard.press(key);
    await page.evaluate(() => new Promise((resolve) => globalThis.requestAnimationFrame(resolve)));
  });

async function timePage(points) {
  const problem = JSON.stringify(qubit({ times: { to: 50, points } }));
  const { id } = JSON.parse(measure(['run', '-', '--json'], problem, env).stdout);
  const visits = [];
  for (let k = 0; k < 5; k++) {
    const plot = await milliseconds(async () => {
      await page.goto(`${url}run/?id=${id}`, { waitUntil: 'commit' });
      await page.waitForFunction(() => document.querySelector('path[data-series]'));
    });
    const rest = await milliseconds(() =>
      page.waitForFunction(() => !document.body.innerText.includes('thinned')),
    );
    await page.locator('.plot').focus();
    visits.push({
      plot,
      whole: plot + rest,
      'read-out': await press('ArrowRight'),
      zoom: await press('+'),
    });
  }
  const medians = Object.keys(visits[0]).map((key) => [
    `${key} (ms)`,
    median(visits.map((visit) => visit[key])),
  ]);
  return { points, ...Object.fromEntries(medians) };
}

console.table([await timePage(201), await timePage(1_000_000)]);
await close();
server.kill();
await once(server, 'exit');
rmSync(env.RHOLAB_HOME, { recursive: true });
