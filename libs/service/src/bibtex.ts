import type { Provenance } from '@rholab/archive';
import type { Citation } from '@rholab/core';

const ESCAPES: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '{': '\\textbraceleft{}',
  '}': '\\textbraceright{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
};

/** Text that TeX prints, and never obeys. */
const escape = (text: string): string =>
  text.replace(/\s+/g, ' ').replace(/[\\{}~^&%$#_]/g, (sign) => ESCAPES[sign] ?? `\\${sign}`);

function entry(
  type: string,
  key: string,
  fields: Record<string, string | number | undefined>,
): string {
  const lines = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : `  ${name} = {${value}},\n`,
  );
  return `@${type}{${key},\n${lines.join('')}}\n`;
}

export function citePaper({ key, authors, title, year, source, volume, page }: Citation): string {
  const isBook = volume === undefined && page === undefined;
  return entry(isBook ? 'book' : 'article', key, {
    author: authors.map(escape).join(' and '),
    title: `{${escape(title)}}`,
    [isBook ? 'publisher' : 'journal']: escape(source),
    volume,
    pages: page && escape(page),
    year,
  });
}

export interface Citable {
  readonly id: string;
  readonly title: string | null;
  readonly owner?: string | null;
  readonly createdAt: Date;
  readonly provenance: Provenance | null;
  readonly digest: string | null;
}

/** `how` says what made it, such as "run of open-system by faber". */
export function citeResult(work: Citable, how: string): string {
  const { id, title, owner, createdAt, provenance, digest } = work;
  const author = owner ?? provenance?.user;
  const code = provenance && `Rholab ${provenance.version}`;
  return entry('misc', `rholab-${id.slice(0, 8)}`, {
    author: author && `{${escape(author)}}`,
    title: `{${escape(title ?? `A ${how}`)}}`,
    howpublished: escape(`${code ?? 'Rholab'}, ${how}, id ${id}`),
    note: digest ? `SHA-256 ${digest}` : undefined,
    year: createdAt.getUTCFullYear(),
  });
}
