import { parameterSetHash } from '@rholab/archive';
import type { ListedStudy, RunSummary } from '@rholab/archive';
import { Ctx, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import type { Context } from '../context';
import { Example } from '../types/catalogue';
import { about, maybe } from '../types/fields';
import { Run } from '../types/run';
import { Study } from '../types/study';

/** The parameter set of each example's problem. */
const hashes = new Map<string, Promise<string>>();

@Resolver(() => Example)
export class ExampleResolver {
  @Query(() => [Example], about('Every example.'))
  examples(@Ctx() { examples }: Context): readonly Example[] {
    return examples.list();
  }

  @FieldResolver(
    () => Run,
    maybe('The newest run that succeeded on its parameters; null for a study.'),
  )
  async latestRun(
    @Root() example: Example,
    @Ctx() context: Context,
  ): Promise<RunSummary | undefined> {
    if (example.study) return undefined;
    const hash =
      hashes.get(example.name) ??
      context.examples
        .load(example)
        .then((loaded) => ('problem' in loaded ? parameterSetHash(loaded.problem) : ''));
    hashes.set(example.name, hash);
    const uses = await context.methodsOfSet.load(await hash);
    const runs = await Promise.all(uses.map(({ id }) => context.runs.load(id)));
    return runs
      .flatMap((run) => (run?.status === 'SUCCEEDED' ? run : []))
      .sort((a, b) => b.createdAt.getTime() - a.createdAt.getTime())[0];
  }

  @FieldResolver(
    () => Study,
    maybe('The newest study made from its unchanged file; one that succeeded, if any did.'),
  )
  async latestStudy(
    @Root() { study, source }: Example,
    @Ctx() context: Context,
  ): Promise<ListedStudy | null> {
    const [latest] = study ? await context.studiesOfSource.load(source) : [];
    return latest ? context.studies.load(latest) : null;
  }
}
