import type { RunPosition, RunSummary } from '@rholab/archive';
import { InputError } from '@rholab/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Ctx, FieldResolver, ID, Int, Query, Resolver, Root } from 'type-graphql';
import type { Context } from '../context';
import { Result } from '../types/result';
import { ParameterSet, Run, RunConnection, RunFilter } from '../types/run';

const LARGEST_PAGE = 1000;

function toCursor({ createdAt, id }: RunPosition): string {
  return Buffer.from(`${createdAt.getTime()} ${id}`).toString('base64url');
}

function fromCursor(cursor: string): RunPosition {
  const match = /^(\d{1,15}) ([0-9a-f-]+)$/.exec(Buffer.from(cursor, 'base64url').toString());
  if (match) return { createdAt: new Date(Number(match[1])), id: match[2] };
  throw new InputError('This is not a cursor.', {
    path: ['after'],
    hint: 'Pass the endCursor of the page before.',
  });
}

/** The root of these fields is the archive's `RunSummary`, whose plain fields are those of `Run`. */
@Resolver(() => Run)
export class RunResolver {
  @Query(() => Run, { nullable: true, description: 'A run by its id, or by a unique start of it.' })
  async run(
    @Arg('id', () => ID) id: string,
    @Ctx() { archive }: Context,
  ): Promise<RunSummary | null> {
    try {
      return await archive.find(id);
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  }

  @Query(() => RunConnection, { description: 'The runs, newest first.' })
  async runs(
    @Arg('first', () => Int, {
      defaultValue: 20,
      description: `The size of the page, up to ${LARGEST_PAGE}.`,
    })
    first: number,
    @Arg('after', () => String, { nullable: true }) after: string | null | undefined,
    @Arg('filter', () => RunFilter, { nullable: true }) filter: RunFilter | null | undefined,
    @Ctx() { archive }: Context,
  ): Promise<RunConnection> {
    if (first < 0 || first > LARGEST_PAGE) {
      throw new InputError(`A page holds 0 to ${LARGEST_PAGE} runs.`, {
        path: ['first'],
        hint: 'Use "after" to go on.',
      });
    }
    const found = await archive.list(
      filter ?? {},
      first + 1,
      after ? fromCursor(after) : undefined,
    );
    const nodes = found.slice(0, first);
    const last = nodes.at(-1);
    const pageInfo = { endCursor: last && toCursor(last), hasNextPage: found.length > first };
    return Object.assign(new RunConnection(() => archive.count(filter ?? {})), { nodes, pageInfo });
  }

  @FieldResolver(() => Result, {
    nullable: true,
    description: 'Null unless the run has succeeded.',
  })
  result(@Root() { id, digest, diagnostics }: RunSummary): Result | null {
    return digest === null || diagnostics === null ? null : new Result(id, digest, diagnostics);
  }

  @FieldResolver(() => GraphQLJSON, {
    description: 'The problem that was solved, as `submitRun` takes it.',
  })
  async problem(@Root() { id }: RunSummary, @Ctx() { submissions }: Context): Promise<unknown> {
    return (await submissions.load(id)).problem;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The problem file as it was typed, if there was one.',
  })
  async source(
    @Root() { id }: RunSummary,
    @Ctx() { submissions }: Context,
  ): Promise<string | null> {
    return (await submissions.load(id)).source;
  }

  @FieldResolver(() => [String], {
    description: 'The `PATH=VALUE` changes that were made to `source`.',
  })
  async overrides(
    @Root() { id }: RunSummary,
    @Ctx() { submissions }: Context,
  ): Promise<readonly string[]> {
    return (await submissions.load(id)).overrides;
  }

  @FieldResolver(() => ParameterSet, { description: 'The physics, apart from the method.' })
  async parameterSet(
    @Root() run: RunSummary,
    @Ctx() { submissions }: Context,
  ): Promise<ParameterSet> {
    return {
      hash: run.parameterSet,
      parameters: (await submissions.load(run.id)).problem.parameters,
    };
  }

  @FieldResolver(() => Run, { nullable: true, description: 'The run that this one repeats.' })
  async parent(
    @Root() { parentId }: RunSummary,
    @Ctx() { runs }: Context,
  ): Promise<RunSummary | null> {
    return parentId === null ? null : runs.load(parentId);
  }

  @FieldResolver(() => [Run], { description: 'The reruns of this one, oldest first.' })
  children(@Root() { id }: RunSummary, @Ctx() { children }: Context): Promise<RunSummary[]> {
    return children.load(id);
  }
}
