import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '@rholab/installation';

/** Each example's file, by its name; or each file in a folder of the examples. */
export function exampleFiles(subfolder = ''): Map<string, string> {
  const folder = installedPath('examples', subfolder);
  const names = readdirSync(folder).filter((name) => name.endsWith('.yaml'));
  return new Map(names.sort().map((name) => [name.replace(/\.yaml$/, ''), join(folder, name)]));
}
