import { readFileSync } from 'node:fs';
import {
  buildSchema,
  findBreakingChanges,
  isSpecifiedScalarType,
  lexicographicSortSchema,
  printSchema,
} from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '.';

const schema = lexicographicSortSchema(createSchema());

test('the committed schema is the one that is served', () =>
  expect(`${printSchema(schema)}\n`).toMatchFileSnapshot('../schema.graphql'));

test('every query that worked before still does', () => {
  const promised = readFileSync(
    new URL('../../../test/fixtures/promised.graphql', import.meta.url),
    'utf8',
  );
  expect(findBreakingChanges(buildSchema(promised), schema)).toEqual([]);
});

test('every type, field and argument has a description', () => {
  const types = Object.values(schema.getTypeMap()).filter(
    (type) =>
      !/^(__|(Query|Mutation|Subscription)$)/.test(type.name) && !isSpecifiedScalarType(type),
  );
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const fields = [...types, ...roots].flatMap((type) => Object.values(type.getFields?.() ?? {}));
  const all = [...types, ...fields, ...fields.flatMap((field) => field.args ?? [])];
  expect(all.filter(({ description }) => !description).map(({ name }) => name)).toEqual([]);
});
