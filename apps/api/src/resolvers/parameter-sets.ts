import { countParameterSets, listParameterSets } from '@rholab/archive';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import { charged } from '../context';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { cutPage, PageArgs, pageSize } from '../types/paging';
import { MethodUse, ParameterSet, ParameterSetConnection } from '../types/parameter-set';
import { RunConnection } from '../types/run';
import { RunSearch } from '../types/search';
import { searchRuns } from './runs';

@Resolver(() => ParameterSet)
export class ParameterSetResolver {
  @Query(() => ParameterSet, maybe('One parameter set.'))
  async parameterSet(
    @Arg('hash', () => ID, about('Its whole hash.')) hash: string,
    @Ctx() { service }: Context,
  ): Promise<ParameterSet | undefined> {
    return (await listParameterSets(service.archive.database, { hash }, 1))[0];
  }

  @Query(() => ParameterSetConnection, about('A page of parameter sets.'))
  async parameterSets(
    @Args(() => PageArgs) page: PageArgs,
    @Arg('model', () => String, maybe('Only those of this model.'))
    model: string | null | undefined,
    @Ctx() { service }: Context,
  ): Promise<ParameterSetConnection> {
    const [{ database }, size] = [service.archive, pageSize(page)];
    const found = await listParameterSets(database, { model, after: page.after }, size + 1);
    return new ParameterSetConnection(...cutPage(found, size, ({ runId }) => runId), () =>
      countParameterSets(database, model),
    );
  }

  @FieldResolver(() => GraphQLJSON, about('The `parameters` of the problem.'))
  async parameters(@Root() { runId }: ParameterSet, @Ctx() context: Context): Promise<unknown> {
    return charged(context, (await context.submissions.load(runId)).problem.parameters);
  }

  @FieldResolver(() => [MethodUse], about('Every method that has been run on it.'))
  async methods(@Root() { hash }: ParameterSet, @Ctx() context: Context): Promise<MethodUse[]> {
    const uses = await context.methodsOfSet.load(hash);
    const latest = await Promise.all(uses.map(({ id }) => context.runs.load(id)));
    return uses.map(({ runs }, k) => ({ runs, latest: latest[k] }));
  }

  @FieldResolver(() => RunConnection, about('A page of its runs.'))
  runs(
    @Root() { hash }: ParameterSet,
    @Args(() => RunSearch) search: RunSearch,
    @Ctx() context: Context,
  ): Promise<RunConnection> {
    return searchRuns(context, search, { parameterSet: hash });
  }
}
