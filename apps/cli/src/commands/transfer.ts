// The commands that move runs and studies between archives.
import { Archive, archiveLocation, copyAll } from '@rholab/archive';
import type { Intake } from '@rholab/archive';
import { InputError, quote } from '@rholab/core';
import { CRATE_LIMITS } from '@rholab/service';
import { withCatalogue, withFacilities } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import { readInput } from '../input';
import { checkWritable, replace } from '../output';
import { print, printJson } from '../terminal';

export async function exportCrate(
  prefixes: string[],
  flags: CatalogueFlags & { out: string },
): Promise<void> {
  checkWritable(flags.out);
  const zip = await withCatalogue(flags, (catalogue) => catalogue.exportCrate(prefixes));
  replace(flags.out, zip);
  if (flags.json) printJson({ file: flags.out, bytes: zip.length });
  else print(`Wrote ${quote(flags.out)}.`);
}

export async function importCrate(file: string, flags: CatalogueFlags): Promise<void> {
  const zip = await readInput(file, CRATE_LIMITS.bytes).catch((error: unknown) => {
    throw error instanceof InputError ? error.at({ file }) : error;
  });
  printIntake(await withCatalogue(flags, (catalogue) => catalogue.importCrate(zip)), flags);
}

export function copy(flags: CatalogueFlags & { to: string }): Promise<void> {
  const isUrl = /^[a-z]+:\/\//i.test(flags.to);
  if (isUrl && !/^postgres(ql)?:/.test(flags.to))
    throw new InputError('Give a postgres:// address, or a folder.', { file: '--to' });
  const location = archiveLocation(
    isUrl ? { ...process.env, DATABASE_URL: flags.to } : { RHOLAB_HOME: flags.to },
  );
  return withFacilities(async ({ archive }) => {
    const target = await Archive.open(location);
    printIntake(await copyAll(archive, target).finally(() => target.close()), flags);
  });
}

function printIntake(intake: Intake, flags: CatalogueFlags): void {
  if (flags.json) return printJson(intake);
  const { runs, studies, known } = intake;
  print(`New runs: ${runs.length}. New studies: ${studies.length}. Already there: ${known}.`);
}
