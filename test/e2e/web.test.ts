import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { sandbox } from '../support/cli';
import { qubit } from '../support/problems';
import { describeWith, PROGRAMS } from '../support/programs';

const { json, serve } = sandbox();
let server;

beforeAll(async () => {
  server = await serve('--examples');
});

describeWith('chromium', 'the catalogue', () => {
  let browser;
  let page;
  const faults = [];

  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: PROGRAMS.chromium,
      args: ['--disable-gpu', '--disable-quic'],
    });
    page = await browser.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) => request.url().startsWith(server.url) || faults.push(request.url()),
    );
  });
  afterAll(() => browser.close());

  test('lists the first examples, shows one, and reruns it', async () => {
    await page.goto(server.url);
    await page.getByRole('link', { name: 'Qubit in a lossy cavity' }).click();
    expect(
      (await page.locator('path[data-series="photons"]').getAttribute('d')).split('L'),
    ).toHaveLength(241);
    expect(await page.getByRole('region', { name: 'Problem' }).innerText()).toContain(
      'hop: sp(q)*a(c)',
    );
    const original = await json(['show', new URL(page.url()).searchParams.get('id')]);
    await page.getByRole('button', { name: 'Rerun' }).click();
    await page.getByRole('status').getByText('identical').waitFor();
    expect(page.url()).not.toContain(original.id);
    expect(await page.getByRole('region', { name: 'Provenance' }).innerText()).toContain(
      original.provenance.digest,
    );
    expect(faults).toEqual([]);
  });

  test('markup stays text', async () => {
    const markup = '<b id="made">x</b>';
    const { id } = await json(
      ['run', '-'],
      qubit({ observables: { [markup]: 'sz(q)' } }, { title: markup }),
    );
    await page.goto(`${server.url}run/?id=${id}`);
    expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe(markup);
    expect(await page.locator('#made').count()).toBe(0);
  });

  test('an unknown run is named', async () => {
    await page.goto(`${server.url}run/?id=nothing`);
    expect(await page.locator('.fault').innerText()).toBe('There is no run "nothing".');
  });
});
