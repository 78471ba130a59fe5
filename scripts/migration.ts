// `npm run migration -- NAME` writes the migration from the committed schema to the edited one.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { schemaDiff } from './schema-diff';

const name = process.argv[2];
if (!/^[a-z][a-z0-9_]*$/.test(name ?? '')) {
  process.stderr.write('Usage: npm run migration -- name_of_change\n');
  process.exit(2);
}
const committed = spawnSync('git', ['show', 'HEAD:prisma/schema.prisma'], { encoding: 'utf8' });
const sql = await schemaDiff(
  committed.status === 0 ? committed.stdout : null,
  readFileSync('prisma/schema.prisma', 'utf8'),
);
const number = readdirSync('prisma/migrations').filter((entry) => /^\d/.test(entry)).length + 1;
const folder = `prisma/migrations/${String(number).padStart(4, '0')}_${name}`;
mkdirSync(folder);
writeFileSync(`${folder}/migration.sql`, sql);
process.stderr.write(`Wrote ${folder}/migration.sql\n`);
