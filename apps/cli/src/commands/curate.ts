// The commands that annotate, delete and cite what is archived.
import type { Annotation, Remarks } from '@rholab/archive';
import { identifyAll, withCatalogue } from '../catalogue';
import type { CatalogueFlags } from '../catalogue';
import { print, printJson } from '../terminal';

/** Without a change, this only reads. */
function annotate(
  prefix: string,
  change: Annotation | null,
  flags: CatalogueFlags,
  show: (remarks: Remarks) => string,
): Promise<void> {
  return withCatalogue(flags, async (catalogue) => {
    const work = await catalogue.identify(prefix);
    const read = async (): Promise<Remarks> =>
      work.kind === 'run' ? (await catalogue.readRun(work.id)).run : catalogue.readStudy(work.id);
    const { tags, note } = await (change ? catalogue.annotate(work, change) : read());
    if (flags.json) printJson({ id: work.id, tags, note });
    else print(show({ tags, note }));
  });
}

export function tag(
  prefix: string,
  names: string[],
  flags: CatalogueFlags & { remove?: boolean },
): Promise<void> {
  const change = flags.remove ? { removeTags: names } : { addTags: names };
  return annotate(
    prefix,
    names.length > 0 ? change : null,
    flags,
    ({ tags }) => tags.join(', ') || 'No tags.',
  );
}

export function note(
  prefix: string,
  words: string[],
  flags: CatalogueFlags & { title?: string },
): Promise<void> {
  const change = { title: flags.title, note: words.length > 0 ? words.join(' ') : undefined };
  const isChange = (change.title ?? change.note) !== undefined;
  return annotate(prefix, isChange ? change : null, flags, ({ note }) => note ?? 'No note.');
}

export function remove(prefixes: string[], flags: CatalogueFlags): Promise<void> {
  return withCatalogue(flags, async (catalogue) => {
    const works = await identifyAll(catalogue, prefixes);
    // A study goes last, since it may take some of the named runs with it.
    for (const work of works.sort((a, b) => a.kind.localeCompare(b.kind))) {
      await catalogue.remove(work);
      if (!flags.json) print(`Deleted the ${work.kind} ${work.id}.`);
    }
    if (flags.json) printJson({ deleted: works.map(({ id }) => id) });
  });
}

export async function cite(prefixes: string[], flags: CatalogueFlags): Promise<void> {
  const bibtex = await withCatalogue(flags, (catalogue) => catalogue.cite(prefixes));
  if (flags.json) printJson({ bibtex });
  else print(bibtex.trimEnd());
}
