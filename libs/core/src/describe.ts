import * as z from 'zod';
import type { Citation } from './declarations';

/** One key of a schema, as help text and the catalogue show it. */
export interface KeyDescription {
  readonly name: string;
  readonly description: string;
  readonly required: boolean;
  readonly defaultValue?: unknown;
}

export function describeKeys(schema: z.ZodType): KeyDescription[] {
  if (!(schema instanceof z.ZodObject)) return [];
  return Object.entries<z.ZodType>(schema.shape).map(([name, key]) => {
    const absent = key.safeParse(undefined);
    return {
      name,
      description: key.description ?? '',
      required: !absent.success,
      defaultValue: absent.data,
    };
  });
}

export function formatCitation({ authors, title, source, volume, page, year }: Citation): string {
  const place = [source, volume].filter(Boolean).join(' ') + (page ? `, ${page}` : '');
  return `${authors.join(', ')}, "${title}", ${place} (${year})`;
}
