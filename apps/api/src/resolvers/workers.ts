import { Roster } from '@rholab/archive';
import type { LiveWorker, RunSummary } from '@rholab/archive';
import { GraphQLDateTimeISO } from 'graphql-scalars';
import {
  Ctx,
  Field,
  FieldResolver,
  ID,
  Int,
  ObjectType,
  Query,
  Resolver,
  Root,
} from 'type-graphql';
import type { Context } from '../context';
import { about } from '../types/fields';
import { Run } from '../types/run';

@ObjectType(about('A process that takes runs from the queue.'))
class Worker {
  @Field(() => ID, about('A UUID, new at each start.'))
  id!: string;

  @Field(() => String, about('The name of its machine.'))
  host!: string;

  @Field(() => String, about('Its version of Rholab.'))
  version!: string;

  @Field(() => String, about('The name of its processor.'))
  device!: string;

  @Field(() => [String], about('`cpu`, and `gpu` if it takes runs that need one.'))
  backends!: readonly string[];

  @Field(() => Int, about('The threads that its runs share.'))
  threads!: number;

  @Field(() => GraphQLDateTimeISO, about('When it started.'))
  startedAt!: Date;

  @Field(() => GraphQLDateTimeISO, about('Its last sign of life.'))
  heartbeatAt!: Date;
}

@Resolver(() => Worker)
export class WorkerResolver {
  @Query(() => [Worker], about('The workers that are alive, oldest first.'))
  workers(@Ctx() { service }: Context): Promise<LiveWorker[]> {
    return new Roster(service.archive.database).live();
  }

  @FieldResolver(() => [Run], about('What it is solving.'))
  async runs(@Root() { runIds }: LiveWorker, @Ctx() { runs }: Context): Promise<RunSummary[]> {
    return (await Promise.all(runIds.map((id) => runs.load(id)))).filter((run) => run !== null);
  }
}
