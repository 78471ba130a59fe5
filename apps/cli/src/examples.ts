import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '@rholab/installation';

function filesIn(subfolder: string, prefix = ''): [string, string][] {
  const folder = installedPath('examples', subfolder);
  const names = readdirSync(folder).filter((name) => name.endsWith('.yaml'));
  return names.sort().map((name) => [prefix + name.replace(/\.yaml$/, ''), join(folder, name)]);
}

/** Each example's file, by its name. The benchmarks of the suite are named `suite/NAME`. */
export const exampleFiles = (): Map<string, string> =>
  new Map([...filesIn(''), ...filesIn('suite', 'suite/')]);

export const suiteFiles = (): Map<string, string> => new Map(filesIn('suite'));
