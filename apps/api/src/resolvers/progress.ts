import type { Kind, ListedStudy, RunSummary } from '@rholab/archive';
import { Arg, Ctx, ID, Resolver, Root, Subscription } from 'type-graphql';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { Run } from '../types/run';
import { Study } from '../types/study';

interface Request {
  readonly args: { id: string };
  readonly context: Context;
}

const follow =
  (kind: Kind) =>
  async ({ args, context: { service } }: Request): Promise<AsyncIterable<unknown>> => {
    const stop = new AbortController();
    const states = service.watch(await service.identify(args.id, kind), stop.signal);
    // A generator would heed `return` only at its next event, which may be hours away.
    const iterator = {
      next: () => states.next(),
      return: () => (stop.abort(), states.return(undefined)),
    };
    return { [Symbol.asyncIterator]: () => iterator };
  };

const EVENTS =
  'now, and at each change of its status or progress until it ends. Null if it is deleted.';

@Resolver()
export class ProgressResolver {
  @Subscription(() => Run, { ...maybe(`A run ${EVENTS}`), subscribe: follow('run') })
  runProgress(
    @Arg('id', () => ID, about('Its id, or a unique start of it.')) _prefix: string,
    @Root() { id }: { id: string },
    @Ctx() context: Context,
  ): Promise<RunSummary | null> {
    context.renew();
    return context.runs.load(id);
  }

  @Subscription(() => Study, { ...maybe(`A study ${EVENTS}`), subscribe: follow('study') })
  studyProgress(
    @Arg('id', () => ID, about('Its id, or a unique start of it.')) _prefix: string,
    @Root() { id }: { id: string },
    @Ctx() context: Context,
  ): Promise<ListedStudy | null> {
    context.renew();
    return context.studies.load(id);
  }
}
