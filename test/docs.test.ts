// The manual's problem files solve, and its links lead somewhere.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { TEST_ROOT } from './support/cases';
import { MANUAL_PAGES } from './support/manual';
import { solved } from './support/problems';

const ROOT = join(TEST_ROOT, '..');

describe.each(MANUAL_PAGES)('%s', (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');

  test('has no dead link', () => {
    const prose = text.replace(/```[^]*?```|`[^`\n]*`/g, '');
    const targets = [...prose.matchAll(/\]\(([\w./-]+\.\w+)[#)]/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  const problems = [...text.matchAll(/```yaml\n([^]*?)```/g)]
    .map(([, block]) => block)
    .filter((block) => /^model:/m.test(block) && !/\bfile:|^study:/m.test(block));
  problems.forEach((block, k) =>
    test(`solves problem ${k + 1}`, () => expect(solved(parse(block)).data).not.toEqual({})),
  );
});
