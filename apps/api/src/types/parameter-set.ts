import { Field, ID, Int, ObjectType } from 'type-graphql';
import { about, maybe } from './fields';
import { Connection } from './paging';
import { Run } from './run';

@ObjectType(about('The physics of a problem, which all methods that suit it share.'))
export class ParameterSet {
  @Field(() => ID, about('The SHA-256 of the canonical JSON of `{ model, parameters }`.'))
  hash!: string;

  @Field(() => String, about('The id of its model.'))
  model!: string;

  @Field(() => String, maybe('The title of a run of it.'))
  title?: string | null;

  /** That run. */
  runId!: string;
}

@ObjectType(about('A method that has been run on a parameter set.'))
export class MethodUse {
  @Field(() => Int, about('The count of its runs.'))
  runs!: number;

  @Field(() => Run, maybe('The newest that succeeded, or else the newest.'))
  latest!: unknown;
}

@ObjectType(about('A page of parameter sets.'))
export class ParameterSetConnection extends Connection {
  @Field(() => [ParameterSet], about('The sets, newest first.'))
  nodes(): readonly unknown[] {
    return this.items;
  }
}
