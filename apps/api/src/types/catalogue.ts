import { GraphQLJSON } from 'graphql-scalars';
import { Field, ID, Int, ObjectType } from 'type-graphql';

@ObjectType({ description: 'A parameter of a model, or an option of a method.' })
export class Setting {
  @Field(() => String, { description: 'Its key in a problem file.' })
  name!: string;

  @Field(() => String, { description: 'What it means.' })
  description!: string;

  @Field(() => Boolean, { description: 'Whether a problem must give it.' })
  required!: boolean;

  @Field(() => GraphQLJSON, { nullable: true, description: 'Its value when it is left out.' })
  defaultValue?: unknown;
}

@ObjectType({ description: 'An algorithm that solves a model.' })
export class Method {
  @Field(() => ID, { description: 'Unique within its model.' })
  id!: string;

  @Field(() => String, { description: 'Its name.' })
  title!: string;

  @Field(() => String, { description: 'How it works, and what it suits.' })
  description!: string;

  @Field(() => Int, { description: 'Rises whenever its numbers change.' })
  version!: number;

  @Field(() => [String], { description: 'The papers and books that it comes from.' })
  citations!: string[];

  @Field(() => [Setting], { description: 'Its numerical settings.' })
  options!: Setting[];
}

@ObjectType({ description: 'A kind of physical problem.' })
export class Model {
  @Field(() => ID, { description: 'The value of `model` in a problem file.' })
  id!: string;

  @Field(() => String, { description: 'Its name.' })
  title!: string;

  @Field(() => String, { description: 'What it describes.' })
  description!: string;

  @Field(() => [Setting], { description: 'The keys under `parameters`.' })
  parameters!: Setting[];

  @Field(() => [Method], { description: 'The methods that solve it. `auto` picks one of them.' })
  methods!: Method[];
}
