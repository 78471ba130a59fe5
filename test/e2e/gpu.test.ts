// The backend as a user meets it: the command, a worker and a browser, on a software adapter.
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { sandbox, until } from '../support/cli';
import { distance, onCpu } from '../support/gpu';
import { describeWith, PROGRAMS } from '../support/programs';

const qubit = (method, changes = {}, options = {}) => ({
  ...{ model: 'open-system', method, options },
  parameters: {
    space: [{ name: 'q', levels: 3 }],
    constants: { drive: 0.7 },
    hamiltonian: '0.3*n(q) + drive*(a(q) + dag(a(q)))',
    jumps: ['sqrt(0.3)*a(q)'],
    initial: 'ket(0)',
    observables: { n: 'n(q)' },
    times: { to: 2, points: 5 },
    ...changes,
  },
});
const ON_GPU = { backend: 'gpu', precision: 'f32', device: expect.stringMatching(/swiftshader/i) };
const GPU = ['--backend', 'gpu'];

describeWith('swiftshader', 'the command', () => {
  const { env, json, rholab, serve, write } = sandbox();
  env.VK_ICD_FILENAMES = PROGRAMS.swiftshader;
  const file = write('qubit.json', JSON.stringify(qubit('faber')));

  test('lists the adapter', async () => {
    expect(await json(['devices'])).toMatchObject([
      { backend: 'cpu' },
      { backend: 'gpu', software: true },
    ]);
  });

  test('records the device, reruns on it, and reuses no run of the other backend', async () => {
    const gpu = await json(['run', file, ...GPU]);
    expect(gpu.provenance).toMatchObject(ON_GPU);
    const cpu = await json(['run', file, '--reuse']);
    expect(cpu.provenance).toMatchObject({ backend: 'cpu', precision: 'f64' });
    expect((await json(['run', file, '--reuse', ...GPU])).id).toBe(gpu.id);
    expect((await json(['run', file, '--reuse', '--backend', 'auto'])).id).toBe(cpu.id);
    expect((await json(['rerun', gpu.id])).verdict).toBe('identical');
  });

  test('batches the points of a sweep', async () => {
    const args = ['sweep', file, '--method', 'expm', '--over', 'parameters.constants.drive=0:1:12'];
    const [gpu, cpu] = [await json([...args, ...GPU]), await json([...args, '--no-archive'])];
    expect(gpu.provenance).toMatchObject(ON_GPU);
    gpu.data.n.re.forEach((value, k) => expect(value).toBeCloseTo(cpu.data.n.re[k], 5));
    const [{ id }] = await json(['list', '--study', gpu.id]);
    const point = await json(['show', id]);
    expect(point.provenance).toMatchObject(ON_GPU);
    expect(point.diagnostics.gpu.batch).toBeGreaterThan(1);
  });

  test('a worker advertises its GPU, and takes the runs that need one', async () => {
    const server = await serve();
    await until(async () =>
      expect((await server.query('{ workers { backends } }')).workers).toEqual([
        { backends: ['cpu', 'gpu'] },
      ]),
    );
    const remote = ['--server', server.url, ...GPU];
    expect((await json(['run', file, ...remote])).provenance).toMatchObject(ON_GPU);
    const refused = await rholab(['submit', file, '--method', 'dopri5', ...remote]);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('no GPU kernel') });
    await server.stop();
  });
});

const bare = sandbox();

test.runIf(process.platform === 'linux')(
  'without an adapter, gpu fails and auto says so',
  async () => {
    const run = (backend) =>
      bare.rholab(['run', '-', '--no-archive', '--backend', backend], qubit('faber'));
    const stderr = expect.stringContaining('No GPU adapter');
    expect(await run('gpu')).toMatchObject({ code: 1, stderr });
    expect(await run('auto')).toMatchObject({ code: 0, stderr });
  },
);

const WORKER = `
import { toProblem } from '@rholab/core';
import { solveOnGpu } from '@rholab/registry';
onmessage = ({ data }) =>
  solveOnGpu(toProblem(data), { backend: 'gpu', gpu: navigator.gpu }).then(
    (result) => postMessage(JSON.stringify(result, (_, v) => (ArrayBuffer.isView(v) ? [...v] : v))),
    (error) => postMessage(JSON.stringify({ error: error.stack })),
  );`;

describeWith('chromium', 'a Web Worker', () => {
  const grid = { from: -2, to: 2, points: 9 };
  const bath = {
    coupling: 'n(q)',
    density: { kind: 'drude', lambda: 0.02, gamma: 1 },
    temperature: 2,
  };
  const PROBLEMS = [
    qubit('rk4', {}, { step: 0.1 }),
    qubit('faber', { wigner: { part: 'q', x: grid, p: grid } }),
    qubit('chebyshev'),
    qubit('expm'),
    qubit('jumps', {}, { trajectories: 40 }),
    qubit('qsd-rk4', {}, { trajectories: 40 }),
    qubit('heom', { baths: [bath] }, { depth: 2, terms: 0 }),
    {
      ...{ model: 'esr-cw', method: 'rigid-limit' },
      parameters: {
        ...{ g: [2.0087, 2.0057, 2.0021], diffusion: 0, lorentzian: 3, mwFrequency: 9.5 },
        field: { from: 336, to: 341, points: 21 },
      },
    },
  ];

  test('runs every kernel', async ({ onTestFinished }) => {
    const stdin = { contents: WORKER, resolveDir: process.cwd() };
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      format: 'esm',
      write: false,
      logLevel: 'error',
    });
    const server = createServer(({ url }, response) => {
      response.writeHead(200, {
        'content-type': url === '/worker.js' ? 'text/javascript' : 'text/html',
        'cross-origin-opener-policy': 'same-origin',
        'cross-origin-embedder-policy': 'require-corp',
      });
      response.end(url === '/worker.js' ? outputFiles[0].text : '<title>GPU</title>');
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const args = ['--enable-unsafe-webgpu', '--disable-quic'];
    const browser = await chromium.launch({ executablePath: PROGRAMS.chromium, args });
    onTestFinished(() => browser.close().then(() => void server.close()));
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    for (const problem of PROBLEMS) {
      const text = await page.evaluate((own) => {
        const worker = (window.solver ??= new Worker('/worker.js', { type: 'module' }));
        worker.postMessage(own);
        return new Promise((resolve, reject) => {
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
        });
      }, problem);
      const [result, reference] = [JSON.parse(text), onCpu(problem)];
      expect(result.error).toBeUndefined();
      expect(result.gpu).toBeTypeOf('string');
      expect(result.diagnostics.warnings.map(({ code }) => code)).not.toContain('cpu-fallback');
      expect(result.digest).not.toBe(reference.digest);
      expect(distance(result, reference), problem.method).toBeLessThan(1e-5);
    }
  });
});
