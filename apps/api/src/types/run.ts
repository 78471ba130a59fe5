import type { RunStatus } from '@rholab/archive';
import { GraphQLDateTimeISO, GraphQLJSON } from 'graphql-scalars';
import { Field, Float, ID, InputType, Int, ObjectType, registerEnumType } from 'type-graphql';

const Status = {
  QUEUED: 'QUEUED',
  RUNNING: 'RUNNING',
  SUCCEEDED: 'SUCCEEDED',
  FAILED: 'FAILED',
  CANCELLED: 'CANCELLED',
} satisfies Record<RunStatus, RunStatus>;
registerEnumType(Status, { name: 'RunStatus', description: 'Where a run stands.' });

@ObjectType({ description: 'The code, the machine and the person behind a run.' })
export class Provenance {
  @Field(() => String, { description: 'The version of Rholab.' })
  version!: string;

  @Field(() => String, {
    nullable: true,
    description: 'Its git commit, with `-dirty` if the checkout had changes.',
  })
  commit?: string | null;

  @Field(() => String, { description: '`cpu` or `gpu`.' })
  backend!: string;

  @Field(() => String, { description: 'The floating-point format, such as `f64`.' })
  precision!: string;

  @Field(() => String, { description: 'The name of the processor.' })
  device!: string;

  @Field(() => Int, {
    description: 'The threads that the run could use. The result does not depend on them.',
  })
  threads!: number;

  @Field(() => String, { description: 'The JavaScript runtime and its version.' })
  runtime!: string;

  @Field(() => String, { description: 'The operating system and architecture.' })
  platform!: string;

  @Field(() => String, { description: 'The account that ran the solver.' })
  user!: string;

  @Field(() => String, { description: 'The name of the machine.' })
  host!: string;
}

@ObjectType({ description: 'How a rerun compares with its original.' })
export class Comparison {
  @Field(() => String, { description: '`identical`, `within-tolerance` or `different`.' })
  verdict!: string;

  @Field(() => Float, {
    nullable: true,
    description: 'The largest difference of any value; null if the variables differ.',
  })
  maxDifference?: number | null;
}

@ObjectType({ description: 'The physics of a problem, which all methods that suit it share.' })
export class ParameterSet {
  @Field(() => ID, { description: 'The SHA-256 of the canonical JSON of `{ model, parameters }`.' })
  hash!: string;

  @Field(() => GraphQLJSON, { description: 'The `parameters` of the problem.' })
  parameters!: unknown;
}

@ObjectType({ description: 'One solve of one problem.' })
export class Run {
  @Field(() => ID, { description: 'A UUID.' })
  id!: string;

  @Field(() => String, { nullable: true, description: 'The title of the problem.' })
  title?: string | null;

  @Field(() => Status, { description: 'Where it stands.' })
  status!: RunStatus;

  @Field(() => String, { description: 'The id of the model.' })
  model!: string;

  @Field(() => String, { description: 'The id of the method; never `auto`, but what that picked.' })
  method!: string;

  @Field(() => Int, {
    nullable: true,
    description: 'The version of the method that gave the result.',
  })
  methodVersion?: number | null;

  @Field(() => GraphQLJSON, { description: 'The options, with every default filled in.' })
  options!: unknown;

  @Field(() => Float, { description: 'The seed, a whole number.' })
  seed!: number;

  @Field(() => Float, { description: 'The finished share of the work, from 0 to 1.' })
  progress!: number;

  @Field(() => String, { nullable: true, description: 'Why it failed.' })
  error?: string | null;

  @Field(() => GraphQLDateTimeISO, { description: 'When it was submitted.' })
  createdAt!: Date;

  @Field(() => GraphQLDateTimeISO, { nullable: true, description: 'When solving began.' })
  startedAt?: Date | null;

  @Field(() => GraphQLDateTimeISO, { nullable: true, description: 'When it ended.' })
  finishedAt?: Date | null;

  @Field(() => Provenance, { nullable: true, description: 'Null until it has been solved.' })
  provenance?: Provenance | null;

  @Field(() => Comparison, {
    nullable: true,
    description: 'For a finished rerun, how it compares with its parent.',
  })
  comparison?: Comparison | null;
}

@ObjectType({ description: 'Where a page ends.' })
export class PageInfo {
  @Field(() => String, { nullable: true, description: 'Pass it as `after` to get the next page.' })
  endCursor?: string | null;

  @Field(() => Boolean, { description: 'Whether there is one.' })
  hasNextPage!: boolean;
}

@ObjectType({ description: 'A page of runs.' })
export class RunConnection {
  @Field(() => [Run], { description: 'The runs, newest first.' })
  nodes!: Run[];

  @Field(() => PageInfo, { description: 'How to go on.' })
  pageInfo!: PageInfo;

  constructor(private readonly count: () => Promise<number>) {}

  @Field(() => Int, { description: 'The number of runs that pass the filter, on all pages.' })
  totalCount(): Promise<number> {
    return this.count();
  }
}

@InputType({ description: 'Conditions that a run must all meet.' })
export class RunFilter {
  @Field(() => String, { nullable: true, description: 'The id of its model.' })
  model?: string | null;

  @Field(() => String, { nullable: true, description: 'The id of its method.' })
  method?: string | null;

  @Field(() => Status, { nullable: true, description: 'Its status.' })
  status?: RunStatus | null;

  @Field(() => ID, { nullable: true, description: 'The hash of its parameter set.' })
  parameterSet?: string | null;
}
