import type { RunStatus } from '@rholab/archive';
import { GraphQLDateTimeISO, GraphQLJSON } from 'graphql-scalars';
import { Field, Float, ID, Int, ObjectType, registerEnumType } from 'type-graphql';
import { about, maybe } from './fields';
import { Connection } from './paging';

export const Status = {
  QUEUED: 'QUEUED',
  RUNNING: 'RUNNING',
  SUCCEEDED: 'SUCCEEDED',
  FAILED: 'FAILED',
  CANCELLED: 'CANCELLED',
} satisfies Record<RunStatus, RunStatus>;
registerEnumType(Status, { name: 'RunStatus', description: 'Where a run stands.' });

@ObjectType(about('The code, the machine and the person behind a run.'))
export class Provenance {
  @Field(() => String, about('The version of Rholab.'))
  version!: string;

  @Field(() => String, maybe('Its git commit, with `-dirty` if the checkout had changes.'))
  commit?: string | null;

  @Field(() => String, about('`cpu` or `gpu`.'))
  backend!: string;

  @Field(() => String, about('The floating-point format, such as `f64`.'))
  precision!: string;

  @Field(() => String, about('The name of the processor.'))
  device!: string;

  @Field(
    () => Int,
    about('The threads that the run could use. The result does not depend on them.'),
  )
  threads!: number;

  @Field(() => String, about('The JavaScript runtime and its version.'))
  runtime!: string;

  @Field(() => String, about('The operating system and architecture.'))
  platform!: string;

  @Field(() => String, about('The account that ran the solver.'))
  user!: string;

  @Field(() => String, about('The name of the machine.'))
  host!: string;
}

@ObjectType(about('How a rerun compares with its original.'))
export class Comparison {
  @Field(() => String, about('`identical`, `within-tolerance` or `different`.'))
  verdict!: string;

  @Field(() => Float, maybe('The largest difference of any value; null if the variables differ.'))
  maxDifference?: number | null;
}

/** What runs and studies share. */
@ObjectType()
export abstract class Work {
  @Field(() => ID, about('A UUID.'))
  id!: string;

  @Field(() => String, maybe('Its title.'))
  title?: string | null;

  @Field(() => Status, about('Where it stands.'))
  status!: RunStatus;

  @Field(() => Float, about('The finished share of the work, from 0 to 1.'))
  progress!: number;

  @Field(() => String, maybe('Why it failed.'))
  error?: string | null;

  @Field(() => GraphQLDateTimeISO, about('When it was submitted.'))
  createdAt!: Date;

  @Field(() => GraphQLDateTimeISO, maybe('When it ended.'))
  finishedAt?: Date | null;

  @Field(() => [String], about('Its tags, in order.'))
  tags!: readonly string[];

  @Field(() => String, maybe('What its owner has noted.'))
  note?: string | null;

  @Field(() => String, maybe('The name of the token that submitted it.'))
  owner?: string | null;
}

@ObjectType(about('One solve of one problem.'))
export class Run extends Work {
  @Field(() => String, about('The id of the model.'))
  model!: string;

  @Field(() => String, about('The id of the method; never `auto`, but what that picked.'))
  method!: string;

  @Field(() => Int, maybe('The version of the method that gave the result.'))
  methodVersion?: number | null;

  @Field(() => GraphQLJSON, about('The options, with every default filled in.'))
  options!: unknown;

  @Field(() => Float, about('The seed, a whole number.'))
  seed!: number;

  @Field(() => GraphQLDateTimeISO, maybe('When solving began.'))
  startedAt?: Date | null;

  @Field(() => String, about('The backend that was asked for.'))
  backend!: string;

  @Field(() => Boolean, about('Whether it is a changed copy of its parent, and not a rerun.'))
  fork!: boolean;

  @Field(() => Provenance, maybe('Null until it has been solved.'))
  provenance?: Provenance | null;

  @Field(() => Comparison, maybe('For a finished rerun, how it compares with its parent.'))
  comparison?: Comparison | null;
}

@ObjectType(about('A page of runs.'))
export class RunConnection extends Connection {
  @Field(() => [Run], about('The runs; newest first, unless ordered otherwise.'))
  nodes(): readonly unknown[] {
    return this.items;
  }
}

@ObjectType(about('A tag that is in use.'))
export class Tag {
  @Field(() => String, about('The tag.'))
  name!: string;

  @Field(() => Int, about('The count of runs that have it.'))
  runs!: number;
}
