import type { Kind, ListedStudy, RunSummary } from '@rholab/archive';
import { InputError } from '@rholab/core';
import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  ID,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from 'type-graphql';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { Run } from '../types/run';
import { Study } from '../types/study';

const MOST_CITED = 100;

@ArgsType()
export class Target {
  @Field(() => ID, about('Its id, or a unique start of it.'))
  id!: string;
}

@ArgsType()
class Change extends Target {
  @Field(() => String, maybe('A new title; an empty one removes it. For its owner or an admin.'))
  title?: string | null;

  @Field(() => String, maybe('A new note; an empty one removes it. For its owner or an admin.'))
  note?: string | null;

  @Field(() => [String], maybe('Tags to add.'))
  addTags?: string[] | null;

  @Field(() => [String], maybe('Tags to remove.'))
  removeTags?: string[] | null;
}

@ObjectType(about('Whoever is asking.'))
class Viewer {
  @Field(() => String, maybe('The name of the token; null without one.'))
  name!: string | null;

  @Field(() => String, about('`read`, `write` or `admin`.'))
  role!: string;
}

/** Acts on a run or a study, and returns its whole id. What was loaded before is then stale. */
async function act(
  context: Context,
  kind: Kind,
  prefix: string,
  action: (target: { kind: Kind; id: string }) => Promise<unknown>,
): Promise<string> {
  const entry = await context.service.identify(prefix, kind);
  await action(entry);
  context.renew();
  return entry.id;
}

@Resolver()
export class CurationResolver {
  @Query(() => Viewer, about('Who the server takes you for.'))
  viewer(@Ctx() { service }: Context): Viewer {
    return service.principal;
  }

  @Query(() => String, about('BibTeX for runs or studies, and for the methods that they used.'))
  bibtex(
    @Arg('ids', () => [ID], about(`Up to ${MOST_CITED} ids.`)) ids: string[],
    @Ctx() { service }: Context,
  ): Promise<string> {
    if (ids.length > MOST_CITED) throw new InputError(`Cite at most ${MOST_CITED} at a time.`);
    return service.cite(ids);
  }

  @Mutation(() => Run, about('Changes the title, the note or the tags of a run.'))
  async annotateRun(
    @Args(() => Change) change: Change,
    @Ctx() context: Context,
  ): Promise<RunSummary | null> {
    return context.runs.load(
      await act(context, 'run', change.id, (run) => context.service.annotate(run, change)),
    );
  }

  @Mutation(() => Study, about('Changes the title, the note or the tags of a study.'))
  async annotateStudy(
    @Args(() => Change) change: Change,
    @Ctx() context: Context,
  ): Promise<ListedStudy | null> {
    return context.studies.load(
      await act(context, 'study', change.id, (study) => context.service.annotate(study, change)),
    );
  }

  @Mutation(() => Run, about('Stops a queued or running run. One that has ended stays as it is.'))
  async cancelRun(
    @Args(() => Target) { id }: Target,
    @Ctx() context: Context,
  ): Promise<RunSummary | null> {
    return context.runs.load(await act(context, 'run', id, (run) => context.service.cancel(run)));
  }

  @Mutation(() => Study, about('Stops a study and its waiting runs. Its finished runs stay.'))
  async cancelStudy(
    @Args(() => Target) { id }: Target,
    @Ctx() context: Context,
  ): Promise<ListedStudy | null> {
    return context.studies.load(
      await act(context, 'study', id, (study) => context.service.cancel(study)),
    );
  }

  @Mutation(
    () => ID,
    about('Deletes a run for good, and returns its id. Its reruns and forks stay.'),
  )
  deleteRun(@Args(() => Target) { id }: Target, @Ctx() context: Context): Promise<string> {
    return act(context, 'run', id, (run) => context.service.remove(run));
  }

  @Mutation(
    () => ID,
    about(
      'Deletes a study for good, with those of its runs that nobody has annotated, repeated or reused.',
    ),
  )
  deleteStudy(@Args(() => Target) { id }: Target, @Ctx() context: Context): Promise<string> {
    return act(context, 'study', id, (study) => context.service.remove(study));
  }
}
