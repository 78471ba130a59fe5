// Builds whatever is out of date, judged by the content of its inputs. `npm run build -- bundle`
// stops after that step.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { STEPS } from './steps';

const STAMPS = '.cache/build';
const IGNORED = /^(node_modules|\.next|out|next-env\.d\.ts)$|\.test\.ts$|\.tsbuildinfo$/;

function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => !IGNORED.test(name));
  return names.sort().flatMap((name) => filesUnder(join(path, name)));
}

function fingerprint(inputs: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of ['package-lock.json', 'scripts/steps.ts', ...inputs].flatMap(filesUnder)) {
    hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

/** Records the version and commit for every run's provenance. */
function describeBuild(): void {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
  const args = ['describe', '--always', '--dirty', '--abbrev=40', '--exclude=*'];
  const git = existsSync('.git') ? spawnSync('git', args, { encoding: 'utf8' }) : undefined;
  const commit = git?.status === 0 ? git.stdout.trim() : null;
  const text = JSON.stringify({ version, commit });
  const file = 'dist/build.json';
  if (!existsSync(file) || readFileSync(file, 'utf8') !== text) writeFileSync(file, text);
}

mkdirSync(STAMPS, { recursive: true });
mkdirSync('dist', { recursive: true });
for (const { name, inputs, output, run } of STEPS) {
  const [stamp, current] = [join(STAMPS, name), fingerprint(inputs)];
  if (!existsSync(output) || !existsSync(stamp) || readFileSync(stamp, 'utf8') !== current) {
    process.stderr.write(`Building: ${name}\n`);
    await run();
    writeFileSync(stamp, current);
  }
  if (name === process.argv[2]) break;
}
describeBuild();
