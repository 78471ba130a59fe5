// The speed and memory of the Langevin schemes: npx tsx test/bench/langevin.ts
import { readFileSync } from 'node:fs';
import { installedPath } from '@rholab/installation';
import { parse } from 'yaml';
import { timeProblem } from './measure';

function report(name, method, options, flags: string[] = []) {
  const example = parse(readFileSync(installedPath('examples', `${name}.yaml`), 'utf8'));
  const { result, seconds, bytes } = timeProblem({ ...example, method, options }, 1, flags);
  const { dimension, steps, samples } = result.diagnostics;
  console.log(
    [name, method, ...flags].join(' '),
    `${seconds.toPrecision(2)} s, ${Math.round(bytes / 2 ** 20)} MiB`,
    { dimension, steps, samples },
  );
}

for (const name of ['nitroxide-trajectories', 'copper-tumbling', 'fluorophore-pair'])
  for (const method of ['sle-i2', 'sle-fokker-planck']) report(name, method, {});
for (const flags of [[], ['--threads', '1']])
  report('hakansson-figure-7', 'sle-i2', { trajectories: 4, checkStep: false }, flags);
