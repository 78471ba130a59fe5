import { readFileSync } from 'node:fs';
import axe from 'axe-core';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { openBrowser, settled } from '../support/browser';
import { sandbox, until } from '../support/cli';
import { DIGEST_RECORDS, DIGEST_RUNS } from '../support/digests';
import { bes3t, nitroxide } from '../support/esr';
import { ENDLESS, qubit, solved } from '../support/problems';
import { describeWith } from '../support/programs';

const { json, serve } = sandbox();

describeWith('chromium', 'the catalogue', () => {
  let server, browser, page;
  const visit = async (path, url = server.url) => (await page.goto(url + path), settled(page));
  const press = (name, role = 'button') =>
    page.getByRole(role, { name, exact: true }).first().click();
  const region = (name) => page.getByRole('region', { name });
  const field = (name) => page.getByLabel(name, { exact: true });
  const shown = (text) => page.getByText(text).first().waitFor();
  const reach = (word) => page.getByRole('status').getByText(word, { exact: true }).waitFor();
  const currentId = () => new URL(page.url()).searchParams.get('id');
  const upload = (label, name, text) =>
    page
      .getByLabel(label)
      .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  const editorText = () => field('The problem as YAML').innerText();

  beforeAll(async () => {
    [server, browser] = await Promise.all([
      serve('--examples'),
      openBrowser(['--enable-unsafe-webgpu']),
    ]);
    page = browser.page;
  });
  afterEach(() => expect(browser.faults.splice(0)).toEqual([]));
  afterAll(() => browser.close());

  test('an example is edited, run, compared, rerun, downloaded and verified', async () => {
    await visit('');
    expect(await page.locator('.gallery path[data-series]').count()).toBeGreaterThan(2);
    const [original] = await json(['list', '--text', 'lossy']);
    await press('Edit Qubit in a lossy cavity', 'link');
    await field('parameters.constants.g').fill('0.4');
    await until(async () => expect(await editorText()).toMatch(/vacuum Rabi[^]*g: 0\.4/));
    await press('Run');
    await reach('succeeded');
    const id = currentId();
    const run = await json(['show', id]);
    const example = await json([
      'run',
      'jaynes-cummings',
      '--set',
      'parameters.constants.g=0.4',
      '--no-archive',
    ]);
    expect(run.data).toEqual(example.data);
    const line = page.locator('path[data-series="photons"]');
    expect((await line.getAttribute('d')).split('L')).toHaveLength(241);

    await press('Verify in this browser');
    expect(await page.locator('[data-verified]').getAttribute('data-verified')).toBe(
      run.provenance.digest,
    );

    await press('Verify on this GPU');
    await page.locator('[data-verified]').getByText('within-tolerance').waitFor();

    await press('Compare', 'link');
    await field('The id of another run').fill(original.id.slice(0, 8));
    await press('Add');
    await shown('The results differ.');
    expect(await region(/differs from/).innerText()).toMatch(
      /parameters\.constants\.g\s+0\.4\s+0\.25/,
    );
    expect(await region('Overlay').locator('path[data-series]').count()).toBe(4);

    await visit(`run/?id=${id}`);
    await press('Rerun');
    await reach('identical');
    expect(await region('Lineage').innerText()).toContain(id.slice(0, 8));
    const [file] = await Promise.all([page.waitForEvent('download'), press('.json')]);
    expect(JSON.parse(readFileSync(await file.path(), 'utf8')).data).toEqual(run.data);
  });

  test('every method gives its recorded digests in the browser', async () => {
    const recorded = DIGEST_RECORDS.map((record) => readFileSync(record, 'utf8')).join('');
    const inputs = DIGEST_RUNS.map(({ problem }) => ({
      problem,
      archived: { ...problem, coords: {}, data: {}, diagnostics: {}, provenance: {} },
    }));
    await visit('sign-in/');
    const answers = await page.evaluate(async (inputs) => {
      const worker = new globalThis.Worker('/worker/main.js', { type: 'module' });
      const answers = [];
      for (const input of inputs) {
        worker.postMessage({ job: 'verify', input });
        answers.push(
          await new Promise(
            (resolve) => (worker.onmessage = ({ data }) => 'progress' in data || resolve(data)),
          ),
        );
      }
      return answers;
    }, inputs);
    const strays = DIGEST_RUNS.flatMap(({ name, problem }, k) =>
      recorded.includes(`: ${answers[k].value?.digest}\n`)
        ? []
        : [name, problem.method, answers[k]],
    );
    expect(strays).toEqual([]);
  });

  test('a plot is read and zoomed by the keyboard, and a map is sliced', async () => {
    const problem = qubit({ states: { rho: { at: 'times' } } });
    await visit(`run/?id=${(await json(['run', '-'], problem)).id}`);
    await page.getByLabel('Show').selectOption('z');
    await page.locator('.plot').focus();
    await page.keyboard.press('ArrowRight');
    const [t, z] = (await page.locator('output').innerText())
      .replaceAll('−', '-')
      .match(/-?[\d.]+/g)
      .map(Number);
    expect(z).toBeCloseTo(solved(problem).data.z.re[2 * t], 6);
    await page.keyboard.press('+');
    expect(
      (await page.locator('path[data-series]').first().getAttribute('d')).split('L').length,
    ).toBeLessThan(8);
    await page.getByLabel('Show').selectOption('rho');
    await page.getByLabel('Slice at t').check();
    await field('t').fill('2');
    await page.locator('.plot').getByText('at t = 1').first().waitFor();
  });

  test('the editor completes keys, marks a fault in place, and keeps a refused text', async () => {
    await visit('new/');
    await field('The problem as YAML').click();
    await page.keyboard.press('Control+End');
    await page.keyboard.type('  stea');
    await page.getByRole('option', { name: 'steadyState' }).click();
    await page.keyboard.type('true');
    await until(async () =>
      expect(await field('parameters.steadyState').inputValue()).toBe('true'),
    );
    await field('parameters.hamiltonian').fill('w*sz(p)');
    expect(await page.locator('.cm-lintRange-error').innerText()).toBe('p');
    await press('Run');
    await shown('Nothing was started');
    await page.reload();
    expect(await editorText()).toContain('w*sz(p)');
  });

  test('uploaded files are solved, and a long run shows progress until it is cancelled', async () => {
    await visit('new/');
    await upload(
      'Open files',
      'p.json',
      JSON.stringify(
        qubit({ ...ENDLESS.parameters, hamiltonian: { file: 'h.csv' } }, { method: 'dopri5' }),
      ),
    );
    await shown('has not been uploaded');
    await upload('Open files', 'h.csv', '0;1,5\r\n1,5;0\r\n');
    await shown('The problem is valid');
    await press('Run');
    await page.locator('progress[value]').waitFor();
    await press('Cancel');
    await reach('cancelled');
    const { run } = await server.query(`{ run(id: "${currentId()}") { problem } }`);
    expect(run.problem.parameters.hamiltonian).toEqual([
      [0, 1.5],
      [1.5, 0],
    ]);
  });

  test('studies start from the editor and from a run', async () => {
    await visit('new/');
    const problem = qubit({ constants: { g: 1.1 }, hamiltonian: 'g*sx(q)' });
    await upload('Open files', 'p.json', JSON.stringify(problem));
    await field('parameters.observables.z').waitFor();
    await page.getByLabel('Do').selectOption('fit');
    const rows = Array.from(solved(qubit()).data.z.re, (z, k) => `${k / 2},${z}`);
    await upload('Open measured data', 'z.csv', ['t,z', ...rows].join('\n'));
    await shown('z.csv');
    await press('Start the study');
    await reach('succeeded');
    expect((await json(['show', currentId()])).data.g.re[0]).toBeCloseTo(1, 5);
    await region('Findings').locator('.plot').first().waitFor();

    await visit(`run/?id=${(await json(['run', '-'], qubit())).id}`);
    await press('Check convergence');
    await shown('converge study');
    await reach('succeeded');
  });

  test('a Bruker spectrum is uploaded and fitted', async () => {
    await visit('new/');
    await upload('Open files', 'p.json', JSON.stringify(nitroxide({ diffusion: 1.3e8 })));
    await field('parameters.mwFrequency').waitFor();
    await page.getByLabel('Do').selectOption('fit');
    await page.getByLabel(/^vary/).first().fill('parameters.diffusion:log');
    const files = bes3t(solved(nitroxide()).data.derivative.re, { XMIN: 3250, XWID: 100 });
    await page.getByLabel('Open measured data').setInputFiles(
      Object.entries(files).map(([part, bytes]) => ({
        name: `label.${part}`,
        mimeType: 'application/octet-stream',
        buffer: Buffer.from(bytes),
      })),
    );
    await shown('label.DSC');
    await press('Start the study');
    await reach('succeeded');
    expect((await json(['show', currentId()])).data.diffusion.re[0] / 1e8).toBeCloseTo(1, 3);
  });

  test('runs are searched and tagged, with the state in the address', async () => {
    await visit('runs/');
    await page.getByLabel('Conditions').fill('parameters.constants.g=0.4');
    await press('Search');
    await shown('2 found');
    await page
      .getByLabel(/^Choose/)
      .first()
      .check();
    await field('A tag for them').fill('figure 2');
    await press('Tag them');
    await press('figure 2', 'link');
    await shown('1 found');
    expect(page.url()).toContain('tag=figure+2');
  });

  test('markup stays text', async () => {
    const markup = '<b id="made">x</b>';
    const { id } = await json(
      ['run', '-'],
      qubit({ observables: { [markup]: 'sz(q)' } }, { title: markup }),
    );
    await json(['note', id, markup]);
    await json(['tag', id, markup]);
    for (const path of ['', 'runs/', `compare/?id=${id}`, `new/?fork=${id}`, `run/?id=${id}`]) {
      await visit(path);
      expect(await page.getByRole('main').innerText()).toContain(markup);
      expect(await page.locator('#made').count()).toBe(0);
    }
  });

  test("a run's page loads neither the solver, the editor nor GraphiQL", async () => {
    const scripts = [];
    const keep = (request) => request.url().endsWith('.js') && scripts.push(request.url());
    page.on('request', keep);
    await visit(`run/?id=${(await json(['list']))[0].id}`);
    page.off('request', keep);
    const codes = await Promise.all(scripts.map(async (url) => (await fetch(url)).text()));
    expect(codes.length).toBeGreaterThan(0);
    expect(
      codes.filter((code) => /cm-content|graphiql-container|WebAssembly\.Memory/.test(code)),
    ).toHaveLength(0);
  });

  test('GraphiQL answers its first example', async () => {
    await visit('graphiql/');
    await page.locator('.view-lines').getByText('RecentRuns').waitFor();
    await page.getByRole('button', { name: /^(Execute|Run) (query|operation)/i }).click();
    await page.locator('.result-window').getByText('totalCount').waitFor();
  });

  test('every page fits a phone and passes axe, in light and dark', async () => {
    const [{ id }] = await json(['list', '--text', 'lossy']);
    const [study] = await json(['list', '--studies']);
    const { run } = await server.query(
      `{ run(id: "${id}") { parent { id } parameterSet { hash } } }`,
    );
    const paths = [
      ...[
        '',
        'runs/',
        'sets/',
        'studies/',
        'models/',
        'papers/',
        'benchmarks/',
        'queue/',
        'new/?study=sweep',
        'sign-in/',
      ],
      ...[
        `run/?id=${id}`,
        `study/?id=${study.id}`,
        `set/?hash=${run.parameterSet.hash}`,
        `compare/?id=${id}&id=${run.parent.id}`,
      ],
      ...['model/?id=open-system', 'method/?model=open-system&id=faber', 'paper/?key=Kondov2001'],
    ];
    await page.setViewportSize({ width: 375, height: 700 });
    const findings = [];
    for (const path of paths) {
      await visit(path);
      if ((await page.locator('.fault').count()) > 0) findings.push(`${path} shows a fault`);
      if ((await page.evaluate(() => document.documentElement.scrollWidth)) > 375)
        findings.push(`${path} is too wide`);
      await page.evaluate(axe.source);
      for (const [colorScheme, options] of [
        ['light', {}],
        ['dark', { runOnly: ['color-contrast'] }],
      ]) {
        await page.emulateMedia({ colorScheme });
        const { violations } = await page.evaluate((given) => globalThis.axe.run(given), options);
        const grave = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
        findings.push(
          ...grave.map(({ id, nodes }) => `${path} ${colorScheme} ${id} ${nodes[0].html}`),
        );
      }
    }
    expect(findings).toEqual([]);
  }, 400_000);

  test('a visitor can verify, and must sign in to rerun', async () => {
    const { url, stop } = await serve('--public', '--no-worker');
    const [{ id }] = await json(['list', '--text', 'lossy']);
    await visit(`run/?id=${id}`, url);
    await press('Verify in this browser');
    await shown('The digest matches');
    await press('Rerun');
    await page.getByRole('alert').getByRole('link', { name: 'Sign in' }).click();
    await field('Token').fill((await json(['token', 'create', 'ann'])).token);
    await press('Sign in');
    await shown('You are ann');
    await visit(`run/?id=${id}`, url);
    await press('Rerun');
    await shown(', for ann');
    await stop();
  });

  test('what does not exist is named', async () => {
    for (const kind of ['run', 'study', 'model']) {
      await visit(`${kind}/?id=nothing`);
      expect(await page.locator('.fault').innerText()).toContain(`There is no ${kind} "nothing".`);
    }
  });
});
