// The problems whose digests are on record. Each file of test/digests maps a name to a problem and
// the methods that solve it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { TEST_ROOT } from './cases';

const FOLDER = join(TEST_ROOT, 'digests');

export const DIGEST_RUNS = readdirSync(FOLDER)
  .sort()
  .flatMap((file) => Object.entries(parse(readFileSync(join(FOLDER, file), 'utf8'))))
  .flatMap(([name, { methods, problem }]) =>
    methods.map((method) => ({ name, problem: { ...problem, method } })),
  );
