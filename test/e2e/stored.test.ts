// What an earlier Rholab stored opens whole. A fixture is never changed; a new format adds a folder.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/cli';

const fixtures = join(import.meta.dirname, '..', 'fixtures');

describe.each(readdirSync(fixtures).filter((name) => name.startsWith('archive-')))('%s', (name) => {
  const { env, folder, json } = sandbox();
  const read = (file) => readFileSync(join(fixtures, name, file), 'utf8');
  const { list, shown } = JSON.parse(read('expected.json'));

  async function expectWhole() {
    expect(await json(['list'])).toMatchObject(list);
    for (const each of shown) expect(await json(['show', each.id])).toMatchObject(each);
    expect((await json(['rerun', shown[0].id])).verdict).not.toBe('different');
  }

  test('its database is migrated', async () => {
    env.RHOLAB_HOME = folder;
    const database = await PGlite.create(join(folder, 'database'));
    // Another major version would not open the folders that users have.
    expect(readFileSync(join(folder, 'database', 'PG_VERSION'), 'utf8').trim()).toBe('19');
    await database.exec(read('dump.sql'));
    await database.close();
    await expectWhole();
    expect(await json(['token', 'list'])).toMatchObject([{ name: 'ann', role: 'write' }]);
  });

  test('its crate is imported', async () => {
    env.RHOLAB_HOME = join(folder, 'imported');
    await json(['import', join(fixtures, name, 'crate.zip')]);
    await expectWhole();
  });
});
