import { InputError } from '@rholab/core';
import { ArgsType, Field, Int, ObjectType } from 'type-graphql';
import { about, maybe } from './fields';

const LARGEST_PAGE = 1000;

@ArgsType()
export class PageArgs {
  @Field(() => Int, { ...about(`The size of the page, up to ${LARGEST_PAGE}.`), defaultValue: 20 })
  first!: number;

  @Field(() => String, maybe('The `endCursor` of the page before.'))
  after?: string | null;
}

export function pageSize({ first }: PageArgs): number {
  if (first >= 0 && first <= LARGEST_PAGE) return first;
  throw new InputError(`A page holds 0 to ${LARGEST_PAGE} items.`, {
    path: ['first'],
    hint: 'Use "after" to go on.',
  });
}

@ObjectType(about('Where a page ends.'))
export class PageInfo {
  @Field(() => String, maybe('Pass it as `after` to get the next page.'))
  endCursor?: string | null;

  @Field(() => Boolean, about('Whether there is one.'))
  hasNextPage!: boolean;
}

/** A page. Each subclass declares the type of its `nodes`. */
@ObjectType()
export abstract class Connection {
  @Field(() => PageInfo, about('How to go on.'))
  readonly pageInfo: PageInfo;

  constructor(
    readonly items: readonly unknown[],
    pageInfo: PageInfo,
    private readonly count: () => Promise<number>,
  ) {
    this.pageInfo = pageInfo;
  }

  @Field(() => Int, about('The number that pass the filter, on all pages.'))
  totalCount(): Promise<number> {
    return this.count();
  }
}

/** The page among items that were fetched with one to spare. */
export function cutPage<T>(
  found: readonly T[],
  size: number,
  cursorOf: (item: T) => string,
): [T[], PageInfo] {
  const nodes = found.slice(0, size);
  const last = nodes.at(-1);
  return [nodes, { endCursor: last && cursorOf(last), hasNextPage: found.length > size }];
}
