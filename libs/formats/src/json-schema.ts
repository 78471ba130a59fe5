// The JSON Schema of problem files, from the declarations. Draft 7 is the one that editors know best.
import { AUTO, optionsOf, problemSchema } from '@rholab/core';
import type { RegisteredModel, Registry } from '@rholab/core';
import * as z from 'zod';
import { documentOf, isMap, Places } from './places';
import type { Schema } from './places';

export type { Schema };

const NUMBER_AS_TEXT = {
  type: 'string',
  pattern: String.raw`^\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*$`,
};
const FILE = {
  type: 'string',
  description: 'A .csv, .txt, .npy or .mtx file, relative to this one.',
};

/** What may be typed for a schema. */
export function jsonSchemaOf(schema: z.ZodType): Schema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
  });
  return rest;
}

export function problemJsonSchema(registry: Registry): Schema {
  const outer = jsonSchemaOf(problemSchema);
  const models = registry.map(({ model }) => ({ const: model.id, description: model.title }));
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Rholab problem',
    ...outer,
    properties: {
      ...outer.properties,
      title: { ...(outer.properties?.title as Schema), type: ['string', 'number'] as never },
      seed: forFiles(outer.properties?.seed as Schema, ''),
      model: { ...(outer.properties?.model as Schema), oneOf: models },
    },
    allOf: registry.map((entry) => when('model', entry.model.id, schemaOfModel(entry))),
    definitions: Object.fromEntries(
      registry.map(({ model }) => [
        model.id,
        forFiles(jsonSchemaOf(model.parameters), `#/definitions/${model.id}`),
      ]),
    ),
  };
}

function when(key: string, value: string, then: Schema): Schema {
  return { if: { properties: { [key]: { const: value } }, required: [key] }, then };
}

function schemaOfModel({ model, methods }: RegisteredModel): Schema {
  const options = methods.map((method) => forFiles(jsonSchemaOf(optionsOf(method)), ''));
  const names = new Set(options.flatMap(({ properties = {} }) => Object.keys(properties)));
  const ofAnyMethod = [...names].map((name): [string, Schema] => {
    const texts = new Set(options.map(({ properties }) => JSON.stringify(properties?.[name])));
    return [name, { anyOf: [...texts].filter(Boolean).map((text) => JSON.parse(text) as Schema) }];
  });
  return {
    properties: {
      parameters: { $ref: `#/definitions/${model.id}` },
      method: {
        oneOf: [
          { const: AUTO, description: 'Picks a method, and says why.' },
          ...methods.map(({ id, title }) => ({ const: id, description: title })),
        ],
      },
      options: { properties: Object.fromEntries(ofAnyMethod), additionalProperties: false },
    },
    allOf: methods.map(({ id }, k) => {
      const { type: _, ...keys } = options[k];
      return when('method', id, { properties: { options: keys } });
    }),
  };
}

/** Adds what only a file may hold: { file }, and numbers as text. References move under `home`. */
function forFiles(root: Schema, home: string): Schema {
  const places = new Places(root);
  const mapValues = (map: object, f: (value: unknown) => unknown): object =>
    Object.fromEntries(Object.entries(map).map(([key, value]) => [key, f(value)]));

  /** A whole value: a key of a map, or an item of a list. */
  function place(schema: unknown): unknown {
    if (Array.isArray(schema)) return schema.map(place);
    if (!isMap(schema)) return schema;
    const choices = places.choices(schema);
    const types = choices.map(({ type }) => type);
    const isNumber =
      (types.includes('number') || types.includes('integer')) && !types.includes('string');
    const forms = places.forms(choices);
    const { text, ...besideFile } = documentOf(choices)?.properties ?? {};
    const more = [
      ...(text ? [reference(mapValues(besideFile, place))] : []),
      ...(isNumber ? [NUMBER_AS_TEXT] : []),
      ...(forms?.list || forms?.matrix ? [reference({})] : []),
      ...(forms?.columns ?? []).map(({ schema: { properties = {} }, lists }) =>
        reference(
          mapValues(
            Object.fromEntries(Object.entries(properties).filter(([key]) => !lists.includes(key))),
            place,
          ),
        ),
      ),
    ];
    if (more.length === 0) return inner(schema);
    const { description, default: fallback, definitions, ...rest } = inner(schema) as Schema;
    return {
      description,
      default: fallback,
      definitions,
      anyOf: [...(rest.anyOf ?? [rest]), ...more],
    };
  }

  function inner(schema: unknown): unknown {
    if (!isMap(schema)) return schema;
    const entries = Object.entries(schema).flatMap(([key, value]): [string, unknown][] => {
      if (key === '$ref') return [[key, home + (value as string).slice(1)]];
      if (key === 'properties') return [[key, mapValues(value as object, place)]];
      if (key === 'definitions') return [[key, mapValues(value as object, inner)]];
      if (key === 'items' || key === 'additionalProperties') return [[key, place(value)]];
      if (/^(any|one|all)Of$/.test(key)) return [[key, (value as unknown[]).map(inner)]];
      // Validators disagree about Unicode classes, so names are left for Rholab to check.
      return key === 'propertyNames' || (key === 'pattern' && String(value).includes('\\p{'))
        ? []
        : [[key, value]];
    });
    return Object.fromEntries(entries);
  }

  return JSON.parse(JSON.stringify(place(root))) as Schema;
}

function reference(others: object): object {
  return {
    type: 'object',
    properties: { file: FILE, ...others },
    required: ['file'],
    additionalProperties: false,
  };
}
