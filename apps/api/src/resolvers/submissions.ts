import type { ListedStudy, RunSummary } from '@rholab/archive';
import { InputError, quote, Source, suggest, toProblem } from '@rholab/core';
import type { Backend } from '@rholab/core';
import { requireWriter } from '@rholab/service';
import { GraphQLJSON } from 'graphql-scalars';
import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  Float,
  ID,
  Mutation,
  ObjectType,
  Resolver,
} from 'type-graphql';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { Run } from '../types/run';
import { Study } from '../types/study';
import { Target } from './curation';

@ArgsType()
class Origin {
  @Field(() => String, maybe('The file that it was read from, for the record.'))
  source?: string | null;

  @Field(
    () => [String],
    maybe('The `PATH=VALUE` changes that were made to that file, for the record.'),
  )
  overrides?: string[] | null;
}

@ArgsType()
class RunArgs extends Origin {
  @Field(() => GraphQLJSON, about('A problem, or the YAML or JSON text of one.'))
  problem!: unknown;

  @Field(
    () => Boolean,
    maybe('Returns an archived run of the same problem and settings, if there is one.'),
  )
  reuse?: boolean | null;

  @Field(
    () => ID,
    maybe(
      'The run that this is a changed copy of. A larger ensemble goes on where that one ended.',
    ),
  )
  forkOf?: string | null;

  @Field(
    () => String,
    maybe('`cpu` (the default), `auto` or `gpu`. A GPU run waits for a worker that has one.'),
  )
  backend?: Backend | null;

  @Field(() => Float, maybe('The seconds after which a worker gives it up.'))
  timeLimit?: number | null;
}

@ArgsType()
class StudyArgs extends Origin {
  @Field(
    () => GraphQLJSON,
    about('`{ kind, problem, settings }`, with the settings of a study file.'),
  )
  study!: unknown;

  @Field(() => String, maybe("The problem's title, if left out."))
  title?: string | null;

  @Field(() => Boolean, maybe('False solves every run afresh.'))
  reuse?: boolean | null;
}

@ObjectType(about('What an example started: a run or a study.'))
class Started {
  @Field(() => Run, maybe('Null for a study.'))
  run?: RunSummary | null;

  @Field(() => Study, maybe('Null for a run.'))
  study?: ListedStudy | null;
}

@Resolver()
export class SubmissionResolver {
  @Mutation(
    () => Run,
    about('Checks a problem and queues it. A refused one is an error, and is not stored.'),
  )
  async submitRun(
    @Args(() => RunArgs) args: RunArgs,
    @Ctx() { service, runs }: Context,
  ): Promise<RunSummary | null> {
    const { problem, reuse, forkOf, backend, timeLimit, overrides } = args;
    requireWriter(service.principal);
    const typed = typeof problem === 'string' ? new Source(problem) : undefined;
    const request = {
      ...{ reuse, forkOf, timeLimit, backend: backend ?? 'cpu', overrides: overrides ?? [] },
      source: args.source ?? typed?.text ?? null,
    };
    try {
      return await runs.load(
        await service.submitRun(toProblem(typed ? typed.read() : problem), request),
      );
    } catch (error) {
      throw typed && error instanceof InputError ? typed.locate(error) : error;
    }
  }

  @Mutation(
    () => Run,
    about('Queues a run again, with its method, options and seed. Returns the new run.'),
  )
  async rerun(
    @Args(() => Target) { id }: Target,
    @Ctx() { service, runs }: Context,
  ): Promise<RunSummary | null> {
    return runs.load(await service.rerun(id));
  }

  @Mutation(() => Study, about('Checks a study and queues it. Its runs spread over all workers.'))
  async submitStudy(
    @Args(() => StudyArgs) args: StudyArgs,
    @Ctx() { service, studies }: Context,
  ): Promise<ListedStudy | null> {
    const { study, title, source, overrides, reuse } = args;
    return studies.load(
      await service.submitStudy(study, { title, source, reuse, overrides: overrides ?? [] }),
    );
  }

  @Mutation(
    () => Started,
    about('Queues an example. A run that the archive has already is reused.'),
  )
  async runExample(
    @Arg('name', () => ID, about('Its name.')) name: string,
    @Ctx() { service, examples, runs, studies }: Context,
  ): Promise<Started> {
    requireWriter(service.principal);
    const example = examples.list().find((each) => each.name === name);
    if (!example) {
      const names = examples.list().map((each) => each.name);
      throw new InputError(`There is no example ${quote(name)}.`, {
        hint: suggest(name, names, 'examples'),
      });
    }
    const [{ source, title }, loaded] = [example, await examples.load(example)];
    return 'problem' in loaded
      ? { run: await runs.load(await service.submitRun(loaded.problem, { source, reuse: true })) }
      : {
          study: await studies.load(
            await service.submitStudy(loaded.definition, { source, title }),
          ),
        };
  }
}
