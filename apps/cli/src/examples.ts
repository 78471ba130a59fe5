import { readdirSync } from 'node:fs';
import { installedPath } from '@rholab/installation';

/** Each example's file, by its name. */
export function exampleFiles(): Map<string, string> {
  const names = readdirSync(installedPath('examples')).filter((name) => name.endsWith('.yaml'));
  return new Map(
    names.sort().map((name) => [name.replace(/\.yaml$/, ''), installedPath('examples', name)]),
  );
}
