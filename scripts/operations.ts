// Checks the catalogue's GraphQL operations against the schema, and writes them out with their types.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codegen } from '@graphql-codegen/core';
import * as operations from '@graphql-codegen/typescript-operations';
import { getOperationAST, parse, print, separateOperations, stripIgnoredCharacters } from 'graphql';

const FOLDER = 'apps/web/operations';

export async function buildOperations(): Promise<void> {
  const document = parse(
    readdirSync(FOLDER)
      .map((name) => readFileSync(join(FOLDER, name), 'utf8'))
      .join('\n'),
  );
  const types = await codegen({
    filename: 'operations.ts',
    schema: parse(readFileSync('apps/api/schema.graphql', 'utf8')),
    documents: [{ document }],
    config: { scalars: { JSON: 'unknown', DateTimeISO: 'string', ID: 'string' } },
    plugins: [{ operations: {} }],
    pluginMap: { operations },
  });
  const constants = Object.entries(separateOperations(document)).map(([name, own]) => {
    const type =
      name + (getOperationAST(own)?.operation.toString() === 'query' ? 'Query' : 'Mutation');
    const constant = name.replace(/(?<=.)[A-Z]/g, '_$&').toUpperCase();
    const text = JSON.stringify(stripIgnoredCharacters(print(own)));
    return `export const ${constant}: Operation<${type}, ${type}Variables> = ${text};`;
  });
  mkdirSync('apps/web/generated', { recursive: true });
  const lines = ["import type { Operation } from '../lib/server';", types, ...constants];
  writeFileSync('apps/web/generated/operations.ts', lines.join('\n'));
}
