// The speed and memory of the ESR methods: npx tsx test/bench/esr.ts
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toProblem } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { Random } from '@rholab/numerics';
import { solve } from '@rholab/registry';
import { parse } from 'yaml';
import { measure, median, timeProblem } from './measure';

const example = (name) => parse(readFileSync(installedPath('examples', `${name}.yaml`), 'utf8'));
const nitroxide = example('nitroxide');
const changed = (parameters, settings = {}) => ({
  ...nitroxide,
  ...settings,
  parameters: { ...nitroxide.parameters, ...parameters },
});

function report(name, problem, repeats = 3, flags: string[] = []) {
  const { result, seconds, bytes } = timeProblem(problem, repeats, flags);
  const { dimension, nonzeros } = result.diagnostics;
  console.log(
    `${name}: ${seconds.toPrecision(2)} s, ${dimension} states, ${nonzeros} nonzeros, ${Math.round(bytes / 2 ** 20)} MiB`,
  );
}

report('1e7/s', nitroxide);
const warm = Array.from({ length: 21 }, () => solve(toProblem(nitroxide)).diagnostics.seconds);
console.log(`1e7/s, in a process that has run before: ${median(warm).toPrecision(2)} s`);
report('1e6/s', changed({ diffusion: 1e6 }));
report('1e4/s', changed({ diffusion: 1e4 }), 1);
report('MOMD', example('spin-label-momd'));
report('MOMD, one thread', example('spin-label-momd'), 1, ['--threads', '1']);

const fixed = (method, basis, more = {}) =>
  changed({ diffusion: 1e4 }, { method, options: { basis, checkBasis: false, ...more } });
for (const method of ['cs-lanczos', 'dense-resolvent'])
  report(method, fixed(method, [54, 15, 10, 2]), 1);
for (const L of [48, 150, 298])
  report(`L = ${L}, 100 steps`, fixed('cs-lanczos', [L, L - 1, L, 2], { steps: 100 }), 1);

const folder = mkdtempSync(join(tmpdir(), 'rholab-bench-'));
const { coords, data } = solve(toProblem(nitroxide));
const random = new Random(1, 0);
const file = join(folder, 'spectrum.txt');
writeFileSync(
  file,
  Array.from(
    coords.B.values,
    (B, k) => `${B} ${data.derivative.re[k] + 0.005 * random.normal()}`,
  ).join('\n'),
);
const vary = ['diffusion=3e7:log', 'lorentzian=0.3:log', 'nuclei.0.A.2=32'].flatMap((path) => [
  '--vary',
  `parameters.${path}`,
]);
const { wall } = measure([
  'fit',
  'nitroxide',
  '--data',
  file,
  ...vary,
  '--amplitude',
  '--no-archive',
  '--json',
]);
console.log(`A fit of three parameters: ${wall.toPrecision(2)} s`);
rmSync(folder, { recursive: true });
