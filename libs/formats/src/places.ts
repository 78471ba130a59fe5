// Where a file may stand in a problem, and what it becomes there. Both follow from the shape of the
// model's schema, so a model declares nothing more.
import type * as z from 'zod';

export type Schema = z.core.JSONSchema.JSONSchema;

/** A map whose lists come from the columns of a table, such as {t, value}. */
export interface ColumnsForm {
  readonly schema: Schema;
  /** In the order of their declaration. */
  readonly lists: readonly string[];
  /** Keys with one possible value, such as `kind`. */
  readonly tags: Record<string, unknown>;
}

/** What a place can take from a file. */
export interface Forms {
  /** A list of numbers. */
  readonly list: boolean;
  /** A list of rows. */
  readonly matrix: boolean;
  /** Text, which the model reads itself. */
  readonly text?: boolean;
  /** {size, entries}. */
  readonly sparse: boolean;
  /** The key of a map that holds one list and nothing else, such as {ket}. */
  readonly vectorKey?: string;
  readonly columns: readonly ColumnsForm[];
}

export const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The alternative {format, text}, which takes the text of a file that the model reads itself. */
export const documentOf = (choices: readonly Schema[]): Schema | undefined =>
  choices.find(({ properties }) => properties?.format && properties.text);

/** Whether any map in a value has the key `file`. If none has, no reader need be loaded. */
export function mentionsFile(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return (
    'file' in value || (Array.isArray(value) ? value : Object.values(value)).some(mentionsFile)
  );
}

/** Finds its way in one JSON Schema of draft 7. */
export class Places {
  constructor(readonly root: Schema) {}

  /** The plain alternatives of a schema, with references followed and unions opened. */
  choices(schema: unknown): Schema[] {
    if (!isMap(schema)) return [];
    const { $ref, anyOf, oneOf, allOf, type } = schema as Schema;
    if ($ref) {
      const steps = $ref.split('/').slice(1);
      return this.choices(steps.reduce<unknown>((at, step) => (at as Schema)[step], this.root));
    }
    const branches = anyOf ?? oneOf ?? allOf;
    if (branches) return branches.flatMap((branch) => this.choices(branch));
    return [type].flat().map((one) => ({ ...schema, type: one }));
  }

  /** The alternatives for a key of a map, or for an index of a list. */
  inside(choices: readonly Schema[], step: string | number): Schema[] {
    return choices.flatMap(({ items, properties = {}, additionalProperties }) => {
      if (typeof step === 'number') return this.choices(Array.isArray(items) ? items[step] : items);
      return this.choices(
        Object.hasOwn(properties, step) ? properties[step] : additionalProperties,
      );
    });
  }

  /** Undefined where no file may stand. */
  forms(choices: readonly Schema[]): Forms | undefined {
    const maps = choices
      .filter(({ properties }) => properties)
      .map((schema) => this.columnsOf(schema));
    const forms = {
      list: choices.some((choice) => this.isList(choice)),
      matrix: choices.some((choice) => {
        const items = this.itemsOf(choice);
        return items.length > 0 && items.every((item) => this.isList(item));
      }),
      text: choices.some(({ contentMediaType }) => contentMediaType === 'text/plain'),
      sparse: choices.some(({ properties }) => properties?.size && properties.entries),
      vectorKey: maps.find(
        ({ schema, lists }) =>
          lists.length === 1 && Object.keys(schema.properties ?? {}).length === 1,
      )?.lists[0],
      columns: maps.filter(
        ({ schema, lists }) => lists.filter((key) => schema.required?.includes(key)).length > 1,
      ),
    };
    return forms.list || forms.matrix || forms.text || forms.columns.length > 0 ? forms : undefined;
  }

  private itemsOf({ type, items }: Schema): Schema[] {
    return type === 'array' ? this.choices(items) : [];
  }

  /** Of numbers, and not of operators, which a number may also stand for. */
  private isList(schema: Schema): boolean {
    const items = this.itemsOf(schema);
    return (
      items.some(({ type }) => type === 'number' || type === 'integer') &&
      items.every((item) => item.type !== 'object' && this.itemsOf(item).length === 0)
    );
  }

  private columnsOf(schema: Schema): ColumnsForm {
    const entries = Object.entries(schema.properties ?? {}).map(([key, value]) => ({
      key,
      choices: this.choices(value),
    }));
    return {
      schema,
      lists: entries
        .filter(({ choices }) => choices.some((one) => this.isList(one)))
        .map(({ key }) => key),
      tags: Object.fromEntries(
        entries.flatMap(({ key, choices }) =>
          choices.length === 1 && 'const' in choices[0] ? [[key, choices[0].const]] : [],
        ),
      ),
    };
  }
}
