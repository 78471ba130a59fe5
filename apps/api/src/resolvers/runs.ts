import { tagsInUse } from '@rholab/archive';
import type { ListedStudy, RunFilter, RunSummary } from '@rholab/archive';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import { charged, orNull } from '../context';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { pageSize } from '../types/paging';
import { ParameterSet } from '../types/parameter-set';
import { PartialResult } from '../types/partial';
import { Result } from '../types/result';
import { Run, RunConnection, Tag } from '../types/run';
import { RunSearch } from '../types/search';
import { Study } from '../types/study';

/** A page of the runs that also meet the conditions `within`. */
export async function searchRuns(
  { service: { archive } }: Context,
  search: RunSearch,
  within: RunFilter = {},
): Promise<RunConnection> {
  const query = { filter: { ...search.filter, ...within }, order: search.orderBy };
  const { runs, cursors, more } = await archive.page({
    ...query,
    limit: pageSize(search),
    after: search.after,
  });
  const pageInfo = { endCursor: cursors.at(-1), hasNextPage: more };
  return new RunConnection(runs, pageInfo, () => archive.count(query));
}

/** The root of these fields is the archive's `RunSummary`, whose plain fields are those of `Run`. */
@Resolver(() => Run)
export class RunResolver {
  @Query(() => Run, maybe('One run.'))
  run(
    @Arg('id', () => ID, about('Its id, or a unique start of it.')) id: string,
    @Ctx() { service }: Context,
  ): Promise<RunSummary | null> {
    return orNull(service.archive.find(id));
  }

  @Query(() => RunConnection, about('A page of runs.'))
  runs(@Args(() => RunSearch) search: RunSearch, @Ctx() context: Context): Promise<RunConnection> {
    return searchRuns(context, search);
  }

  @Query(() => [Tag], about('The tags of runs, commonest first.'))
  tags(@Ctx() { service }: Context): Promise<Tag[]> {
    return tagsInUse(service.archive.database);
  }

  @FieldResolver(() => Result, maybe('Null unless the run has succeeded.'))
  result(@Root() { id, digest, diagnostics }: RunSummary): Result | null {
    return digest === null || diagnostics === null ? null : new Result(id, digest, diagnostics);
  }

  @FieldResolver(
    () => PartialResult,
    maybe('The means so far of an ensemble that is running, or that was stopped.'),
  )
  async partial(
    @Root() { id, digest }: RunSummary,
    @Ctx() context: Context,
  ): Promise<PartialResult | null> {
    const found = digest === null ? await context.service.readPartial(id) : null;
    return found && new PartialResult(id, found, context);
  }

  @FieldResolver(() => GraphQLJSON, about('The problem that was solved, as `submitRun` takes it.'))
  async problem(@Root() { id }: RunSummary, @Ctx() context: Context): Promise<unknown> {
    return charged(context, (await context.submissions.load(id)).problem);
  }

  @FieldResolver(() => String, maybe('The problem file as it was typed, if there was one.'))
  async source(@Root() { id }: RunSummary, @Ctx() context: Context): Promise<string | null> {
    return charged(context, (await context.submissions.load(id)).source);
  }

  @FieldResolver(() => [String], about('The `PATH=VALUE` changes that were made to `source`.'))
  async overrides(
    @Root() { id }: RunSummary,
    @Ctx() { submissions }: Context,
  ): Promise<readonly string[]> {
    return (await submissions.load(id)).overrides;
  }

  @FieldResolver(() => ParameterSet, about('The physics, apart from the method.'))
  parameterSet(@Root() { parameterSet, model, title, id }: RunSummary): ParameterSet {
    return { hash: parameterSet, model, title, runId: id };
  }

  @FieldResolver(() => Run, maybe('The run that this one repeats, or is a changed copy of.'))
  async parent(
    @Root() { parentId }: RunSummary,
    @Ctx() { runs }: Context,
  ): Promise<RunSummary | null> {
    return parentId === null ? null : runs.load(parentId);
  }

  @FieldResolver(() => [Run], about('Its reruns and forks, oldest first.'))
  async children(@Root() { id }: RunSummary, @Ctx() context: Context): Promise<RunSummary[]> {
    return charged(context, await context.children.load(id));
  }

  @FieldResolver(() => [Study], about('The studies that made or reused it.'))
  async studies(
    @Root() { id }: RunSummary,
    @Ctx() { studiesOfRun, studies }: Context,
  ): Promise<ListedStudy[]> {
    const found = await Promise.all(
      (await studiesOfRun.load(id)).map((study) => studies.load(study)),
    );
    return found.filter((study) => study !== null);
  }
}
