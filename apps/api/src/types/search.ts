import type { RunStatus } from '@rholab/archive';
import { GraphQLDateTimeISO } from 'graphql-scalars';
import { ArgsType, Field, ID, InputType } from 'type-graphql';
import { about, maybe } from './fields';
import { PageArgs } from './paging';
import { Status } from './run';

@InputType(about('Conditions that a run must all meet.'))
export class RunFilter {
  @Field(() => String, maybe('The id of its model.'))
  model?: string | null;

  @Field(() => String, maybe('The id of its method.'))
  method?: string | null;

  @Field(() => Status, maybe('Its status.'))
  status?: RunStatus | null;

  @Field(() => ID, maybe('The hash of its parameter set.'))
  parameterSet?: string | null;

  @Field(() => ID, maybe('The whole id of a study that made or reused it.'))
  study?: string | null;

  @Field(() => Boolean, maybe('Whether a study, and not a person, asked for it.'))
  forStudy?: boolean | null;

  @Field(() => String, maybe('The name of the token that submitted it.'))
  owner?: string | null;

  @Field(() => [String], maybe('It has all of these tags.'))
  tags?: string[] | null;

  @Field(
    () => String,
    maybe('Each word starts a word of its title or note; or the text starts its id.'),
  )
  text?: string | null;

  @Field(() => GraphQLDateTimeISO, maybe('It was submitted then or later.'))
  createdFrom?: Date | null;

  @Field(() => GraphQLDateTimeISO, maybe('It was submitted before then.'))
  createdBefore?: Date | null;

  @Field(
    () => [String],
    maybe(
      'Tests such as `parameters.constants.g>0.1`, on `parameters`, `data` (a scalar result), `options`, `diagnostics` or `seed`.',
    ),
  )
  where?: string[] | null;
}

@InputType(about('An order of runs.'))
export class RunOrder {
  @Field(
    () => String,
    about(
      '`created`, `title`, `model`, `method`, `status`, `tag`, `owner`, or the path of a number as in `where`. A run without that number is left out.',
    ),
  )
  by!: string;

  @Field(() => Boolean, { ...about('Whether the largest comes first.'), defaultValue: false })
  descending!: boolean;
}

@ArgsType()
export class RunSearch extends PageArgs {
  @Field(() => RunFilter, maybe('Only the runs that pass it.'))
  filter?: RunFilter | null;

  @Field(() => RunOrder, maybe('Newest first, if left out.'))
  orderBy?: RunOrder | null;
}

@InputType(about('Conditions that a study must all meet.'))
export class StudyFilter {
  @Field(() => String, maybe('Its kind, such as `sweep`.'))
  kind?: string | null;

  @Field(() => Status, maybe('Its status.'))
  status?: RunStatus | null;

  @Field(() => [String], maybe('It has all of these tags.'))
  tags?: string[] | null;

  @Field(() => String, maybe('A part of its title.'))
  text?: string | null;
}
