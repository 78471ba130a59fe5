// The recorded digests come from one thread of this Node. The web test holds Chromium to them too.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { installedPath } from '@rholab/installation';
import { expect, test } from 'vitest';
import { DIGEST_RECORDS, DIGEST_RUNS } from '../support/digests';
import { describeWith, PROGRAMS } from '../support/programs';

const SCRIPT = `import { readFileSync } from 'node:fs';
  import { solve } from 'rholab';
  for (const problem of JSON.parse(readFileSync(0, 'utf8')))
    console.log(solve(problem, { threads: 2 }).provenance.digest);`;

function straysOf(node) {
  const digests = execFileSync(node, ['--no-liftoff', '--input-type=module', '-e', SCRIPT], {
    cwd: installedPath(),
    input: JSON.stringify(DIGEST_RUNS.map(({ problem }) => problem)),
    encoding: 'utf8',
  }).split('\n');
  const recorded = DIGEST_RECORDS.map((record) => readFileSync(record, 'utf8')).join('');
  return DIGEST_RUNS.filter(({ name }, k) => !recorded.includes(`${name}: ${digests[k]}\n`)).map(
    ({ name, problem }) => `${name} ${problem.method}`,
  );
}

test('every method gives its recorded digests on two threads', () => {
  expect(straysOf(process.execPath)).toEqual([]);
});

describeWith('node24', 'under Node 24', () => {
  test('every method gives its recorded digests', () => {
    expect(execFileSync(PROGRAMS.node24, ['--version'], { encoding: 'utf8' })).toMatch(/^v24\./);
    expect(straysOf(PROGRAMS.node24)).toEqual([]);
  });
});
