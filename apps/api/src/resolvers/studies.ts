import type { ListedStudy, Provenance as StoredProvenance } from '@rholab/archive';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Args, Ctx, FieldResolver, ID, Int, Query, Resolver, Root } from 'type-graphql';
import { charged, orNull } from '../context';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { cutPage, PageArgs, pageSize } from '../types/paging';
import { Provenance, RunConnection } from '../types/run';
import { RunSearch, StudyFilter } from '../types/search';
import { Study, StudyConnection, Summary } from '../types/study';
import { searchRuns } from './runs';

/** The root of these fields is the archive's `ListedStudy`. */
@Resolver(() => Study)
export class StudyResolver {
  @Query(() => Study, maybe('One study.'))
  async study(
    @Arg('id', () => ID, about('Its id, or a unique start of it.')) prefix: string,
    @Ctx() { service, studies }: Context,
  ): Promise<ListedStudy | null> {
    const found = await orNull(service.identify(prefix, 'study'));
    return found && studies.load(found.id);
  }

  @Query(() => StudyConnection, about('A page of studies.'))
  async studies(
    @Args(() => PageArgs) page: PageArgs,
    @Arg('filter', () => StudyFilter, maybe('Only the studies that pass it.'))
    filter: StudyFilter | null | undefined,
    @Ctx() { service: { studies } }: Context,
  ): Promise<StudyConnection> {
    const size = pageSize(page);
    const found = await studies.list(filter ?? {}, size + 1, page.after);
    return new StudyConnection(...cutPage(found, size, ({ id }) => id), () =>
      studies.count(filter ?? {}),
    );
  }

  @FieldResolver(() => GraphQLJSON, about('What was asked, as `submitStudy` takes it.'))
  async definition(@Root() { id }: ListedStudy, @Ctx() context: Context): Promise<unknown> {
    return charged(context, (await context.details.load(id)).definition);
  }

  @FieldResolver(() => String, maybe('Its file as it was typed, if there was one.'))
  async source(@Root() { id }: ListedStudy, @Ctx() context: Context): Promise<string | null> {
    return charged(context, (await context.details.load(id)).source);
  }

  @FieldResolver(() => [String], about('The `PATH=VALUE` changes that were made to its problem.'))
  async overrides(
    @Root() { id }: ListedStudy,
    @Ctx() { details }: Context,
  ): Promise<readonly string[]> {
    return (await details.load(id)).overrides;
  }

  @FieldResolver(() => Provenance, about('Where it was directed. Each run has its own.'))
  async provenance(
    @Root() { id }: ListedStudy,
    @Ctx() { details }: Context,
  ): Promise<StoredProvenance> {
    return (await details.load(id)).provenance;
  }

  @FieldResolver(
    () => Summary,
    maybe('Null until it has ended. A study that missed its aim has one too.'),
  )
  async summary(
    @Root() { id, digest }: ListedStudy,
    @Ctx() context: Context,
  ): Promise<Summary | null> {
    return digest === null ? null : new Summary(await context.details.load(id), digest, context);
  }

  @FieldResolver(() => Int, about('The count of the runs that it made or reused.'))
  runCount(@Root() { runs }: ListedStudy): number {
    return runs;
  }

  @FieldResolver(() => RunConnection, about('A page of those runs.'))
  runs(
    @Root() { id }: ListedStudy,
    @Args(() => RunSearch) search: RunSearch,
    @Ctx() context: Context,
  ): Promise<RunConnection> {
    return searchRuns(context, search, { study: id });
  }
}
