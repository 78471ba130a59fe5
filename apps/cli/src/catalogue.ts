import type { Catalogue, Facilities, Reference } from '@rholab/service';

export interface CatalogueFlags {
  readonly server?: string;
  readonly json?: boolean;
}

/** Opens this machine's archive for the length of a task. */
export async function withFacilities<T>(
  task: (facilities: Facilities) => Promise<T>,
  backlog?: number,
): Promise<T> {
  const [{ Archive, archiveLocation }, { Facilities }] = await Promise.all([
    import('@rholab/archive'),
    import('@rholab/service'),
  ]);
  const facilities = new Facilities(await Archive.open(archiveLocation()), backlog);
  try {
    return await task(facilities);
  } finally {
    facilities.close();
    await facilities.archive.close();
  }
}

/** Lends a task the catalogue of `--server`, or else that of this machine's archive. */
export async function withCatalogue<T>(
  { server }: CatalogueFlags,
  task: (catalogue: Catalogue) => Promise<T>,
): Promise<T> {
  if (server !== undefined) return task(new (await import('./remote/catalogue')).Remote(server));
  const { Service } = await import('@rholab/service');
  return withFacilities((facilities) => task(new Service(facilities)));
}

/** Every id is known to be right before anything is done with one. Repeats are dropped. */
export async function identifyAll(
  catalogue: Catalogue,
  prefixes: readonly string[],
): Promise<Reference[]> {
  const found = new Map<string, Reference>();
  for (const prefix of prefixes) {
    const { kind, id } = await catalogue.identify(prefix);
    found.set(id, { kind, id });
  }
  return [...found.values()];
}
