// Writes the JSON Schema of problem files, and the library's types as one file that imports nothing.
import { readFileSync, writeFileSync } from 'node:fs';
import { AUTO, optionsOf } from '@rholab/core';
import type { RegisteredModel } from '@rholab/core';
import { jsonSchemaOf, problemJsonSchema } from '@rholab/formats/schema';
import type { Schema } from '@rholab/formats/schema';
import { REGISTRY } from '@rholab/registry';
import { format } from 'prettier';
import ts from 'typescript';

const ENTRY = 'apps/cli/src/library.ts';
/** The files whose types the entry passes on, and the names under which it imports them. */
const SOURCES = [
  'libs/core/src/errors.ts',
  'libs/core/src/result.ts',
  'libs/numerics/src/errors.ts',
];
const RENAMED = /\b(Coord|Variable|Result)\b/g;

export async function buildTypes(): Promise<void> {
  writeFileSync('dist/schema.json', `${JSON.stringify(problemJsonSchema(REGISTRY), null, 2)}\n`);
  const models = REGISTRY.map((entry, k) => typeOfProblem(entry, `Model${k}`));
  const text = [
    ...SOURCES.map((file) =>
      declarationsOf(file)
        .replace(/^export /gm, '')
        .replace(RENAMED, '$1Of'),
    ),
    ...models.flatMap(({ definitions }) => definitions),
    `/** A problem file as an object. */\ntype Problem = ${models.map(({ type }) => type).join(' | ')};`,
    declarationsOf(ENTRY),
  ];
  writeFileSync(
    'dist/index.d.ts',
    await format(text.join('\n'), { parser: 'typescript', printWidth: 100 }),
  );
}

function declarationsOf(file: string): string {
  const { outputText } = ts.transpileDeclaration(readFileSync(file, 'utf8'), { fileName: file });
  return outputText.replace(/^import .*\n/gm, '');
}

function typeOfProblem(
  { model, methods }: RegisteredModel,
  prefix: string,
): { type: string; definitions: string[] } {
  const { definitions = {}, ...parameters } = jsonSchemaOf(model.parameters);
  const options: Record<string, Schema> = {};
  for (const method of methods) {
    for (const [name, one] of Object.entries(
      jsonSchemaOf(optionsOf(method)).properties as Record<string, Schema>,
    ))
      options[name] = {
        description: one.description,
        anyOf: [...(options[name]?.anyOf ?? []), one],
      };
  }
  const problem: Schema = {
    type: 'object',
    required: ['model', 'parameters'],
    properties: {
      title: { type: 'string' },
      model: { const: model.id, description: model.title },
      parameters,
      method: { enum: [AUTO, ...methods.map(({ id }) => id)] },
      options: { type: 'object', properties: options },
      seed: { type: 'integer' },
    },
  };
  return {
    type: typeOf(problem, prefix),
    definitions: Object.entries(definitions as Record<string, Schema>).map(
      ([name, schema]) => `type ${nameOf(name, prefix)} = ${typeOf(schema, prefix)};`,
    ),
  };
}

const nameOf = (definition: string, prefix: string): string =>
  prefix + definition.replace(/^.*\/|\W/g, '');

function typeOf(schema: Schema, prefix: string): string {
  const of = (inner: unknown): string => typeOf((inner ?? {}) as Schema, prefix);
  const union = (types: string[]): string => `(${[...new Set(types)].join(' | ')})`;
  const { $ref, anyOf, oneOf, allOf, type, items, properties, required = [] } = schema;
  const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
  if ($ref) return nameOf($ref, prefix);
  if (values) return union(values.map((value) => JSON.stringify(value)));
  if (anyOf ?? oneOf) return union((anyOf ?? oneOf ?? []).map(of));
  if (allOf) return allOf.map(of).join(' & ');
  if (Array.isArray(type)) return union(type.map((one: unknown) => of({ ...schema, type: one })));
  if (type === 'array' && Array.isArray(items))
    return `(readonly [${items.map((item, k) => of(item) + (k < (schema.minItems ?? items.length) ? '' : '?')).join()}])`;
  if (type === 'array') return `(readonly ${of(items)}[])`;
  if (type !== 'object') return type === 'integer' ? 'number' : (type ?? 'unknown');
  if (!properties) return `{ [name: string]: ${of(schema.additionalProperties)} }`;
  const keys = Object.entries(properties as Record<string, Schema>).map(([key, value]) => {
    const comment = value.description
      ? `/** ${value.description.replaceAll('*/', '* /')} */\n`
      : '';
    return `${comment}${JSON.stringify(key)}${required.includes(key) ? '' : '?'}: ${of(value)};`;
  });
  return `{\n${keys.join('\n')}\n}`;
}
