// Refuses a query that is too deep or too large, from its text alone.
import { getNamedType, getNullableType, GraphQLError, isListType, isObjectType } from 'graphql';
import { getOperationAST, Kind, valueFromASTUntyped } from 'graphql';
import type {
  DocumentNode,
  FieldNode,
  GraphQLObjectType,
  GraphQLSchema,
  SelectionSetNode,
} from 'graphql';

export const QUERY_LIMITS = { tokens: 5000, depth: 12, cost: 100_000, pages: 50 } as const;
/** The assumed length of a list that has no `first`. */
const LIST_LENGTH = 5;

export interface Operation {
  readonly document: DocumentNode;
  readonly operationName?: string | null;
  readonly variables?: Record<string, unknown> | null;
}

const refusal = (message: string): GraphQLError =>
  new GraphQLError(message, { extensions: { code: 'QUERY_TOO_LARGE', http: { status: 400 } } });

/**
 * The cost is the count of fields in the answer. A page, a mutation and each field at the root is a
 * search of its own, so those are counted apart. The document must be valid.
 */
export function checkCost(
  schema: GraphQLSchema,
  { document, operationName, variables }: Operation,
): void {
  const operation = getOperationAST(document, operationName);
  const root = operation && schema.getRootType(operation.operation);
  if (!root) return;
  const defaults = operation.variableDefinitions?.map(
    ({ variable, defaultValue }): [string, unknown] => [
      variable.name.value,
      defaultValue && valueFromASTUntyped(defaultValue),
    ],
  );
  const values = { ...Object.fromEntries(defaults ?? []), ...variables };
  const total = { cost: 0, pages: 0 };

  const visitField = (
    node: FieldNode,
    parent: GraphQLObjectType | null,
    times: number,
    depth: number,
  ): void => {
    // GraphQL bounds the depth of introspection by itself.
    const field = parent?.getFields()[node.name.value];
    const first = field?.args.find(({ name }) => name === 'first');
    if (first || parent === root) total.pages += times;
    if (total.pages > QUERY_LIMITS.pages)
      throw refusal(`The query makes over ${QUERY_LIMITS.pages} searches or changes. Split it.`);
    if (field && depth > QUERY_LIMITS.depth)
      throw refusal(`The query is nested deeper than ${QUERY_LIMITS.depth} levels.`);
    if (!node.selectionSet) return;
    const given = node.arguments?.find(({ name }) => name.value === 'first');
    const size = (given && valueFromASTUntyped(given.value, values)) ?? first?.defaultValue;
    const isList = field && isListType(getNullableType(field.type)) && field.name !== 'nodes';
    const length = first ? Math.max(1, Number(size) || 1) : isList ? LIST_LENGTH : 1;
    const type = field && getNamedType(field.type);
    visit(node.selectionSet, isObjectType(type) ? type : null, times * length, depth + 1);
  };
  const visit = (
    set: SelectionSetNode,
    parent: GraphQLObjectType | null,
    times: number,
    depth: number,
  ): void => {
    for (const node of set.selections) {
      if ((total.cost += times) > QUERY_LIMITS.cost)
        throw refusal(
          `The query could cost over ${QUERY_LIMITS.cost} fields. Ask for smaller pages.`,
        );
      if (node.kind === Kind.FIELD) visitField(node, parent, times, depth);
      else if (node.kind === Kind.INLINE_FRAGMENT) visit(node.selectionSet, parent, times, depth);
      else {
        for (const each of document.definitions) {
          if (each.kind === Kind.FRAGMENT_DEFINITION && each.name.value === node.name.value)
            visit(each.selectionSet, parent, times, depth);
        }
      }
    }
  };
  visit(operation.selectionSet, root, 1, 1);
}
