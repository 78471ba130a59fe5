import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Build {
  readonly version: string;
  /** With `-dirty` appended if the checkout had changes; null if it was built outside git. */
  readonly commit: string | null;
}

const BUILD_FILE = join('dist', 'build.json');
let root: string | undefined;

/** A path inside the installed package, whether this code runs from the bundle or from source. */
export function installedPath(...segments: string[]): string {
  if (!root) {
    let folder = dirname(fileURLToPath(import.meta.url));
    while (!existsSync(join(folder, BUILD_FILE))) {
      if (dirname(folder) === folder) throw new Error('Rholab is not built. Run `npm run build`.');
      folder = dirname(folder);
    }
    root = folder;
  }
  return join(root, ...segments);
}

let build: Build | undefined;

export function currentBuild(): Build {
  return (build ??= JSON.parse(readFileSync(installedPath(BUILD_FILE), 'utf8')) as Build);
}
