import { afterAll, beforeAll } from 'vitest';
import { sandbox } from './cli';
import { startPostgres } from './postgres';
import { describeWith } from './programs';

/** A suite whose sandbox has a PostgreSQL server of its own, as `box.postgres`. */
export function describeOnPostgres(title, suite) {
  describeWith('postgresql', title, () => {
    afterAll(() => box.postgres.stop());
    const box = sandbox();
    beforeAll(async () => {
      box.postgres = await startPostgres();
      box.env.DATABASE_URL = box.postgres.url;
    });
    suite(box);
  });
}
