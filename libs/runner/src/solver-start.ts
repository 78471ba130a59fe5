// Runs the solver's bundle from the bytecode that the build has kept, since compiling it would take
// longer than a small run. Another version of Node rejects that cache, and compiles as usual.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const [bundle, cache] = ['solver.cjs', 'solver.cache'].map((name) =>
  fileURLToPath(new URL(name, import.meta.url)),
);
const script = new Script(readFileSync(bundle, 'utf8'), {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.argv[2] === 'train')
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
const start = script.runInThisContext() as (require: unknown, url: string) => void;
start(createRequire(import.meta.url), import.meta.url);
