// The problems whose digests are on record. Each YAML file of test/digests maps a name to a problem
// and the methods that solve it. The text file beside it is the record.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { TEST_ROOT } from './cases';

const FOLDER = join(TEST_ROOT, 'digests');

export const DIGEST_RUNS = readdirSync(FOLDER)
  .filter((file) => file.endsWith('.yaml'))
  .sort()
  .flatMap((file) =>
    Object.entries(parse(readFileSync(join(FOLDER, file), 'utf8'))).flatMap(
      ([name, { methods, problem }]) =>
        methods.map((method) => ({
          name,
          record: join(FOLDER, file.replace(/yaml$/, 'txt')),
          problem: { ...problem, method },
        })),
    ),
  );

export const DIGEST_RECORDS = [...new Set(DIGEST_RUNS.map(({ record }) => record))];
