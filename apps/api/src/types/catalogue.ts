import { GraphQLJSON } from 'graphql-scalars';
import { Field, ID, Int, ObjectType } from 'type-graphql';
import { about, maybe } from './fields';

@ObjectType(about('A parameter of a model, or an option of a method.'))
export class Setting {
  @Field(() => String, about('Its key in a problem file.'))
  name!: string;

  @Field(() => String, about('What it means.'))
  description!: string;

  @Field(() => Boolean, about('Whether a problem must give it.'))
  required!: boolean;

  @Field(() => GraphQLJSON, maybe('Its value when it is left out.'))
  defaultValue?: unknown;
}

@ObjectType(about('A problem or a study that comes with Rholab.'))
export class Example {
  @Field(() => ID, about('Its name, as `runExample` takes it.'))
  name!: string;

  @Field(() => String, about('Its title.'))
  title!: string;

  @Field(() => String, about('The id of its model.'))
  model!: string;

  @Field(() => String, maybe('The kind of study; null for a plain problem.'))
  study?: string;

  @Field(() => String, about('The text of its file.'))
  source!: string;

  @Field(
    () => GraphQLJSON,
    maybe('What it reproduces: the `source`, its `values`, `notes`, and what is `notReproduced`.'),
  )
  published?: { readonly source: string };
}

@ObjectType(about('A paper or a book that a method comes from.'))
export class Paper {
  @Field(() => ID, about('Its BibTeX key.'))
  key!: string;

  @Field(() => [String], about('Its authors.'))
  authors!: readonly string[];

  @Field(() => String, about('Its title.'))
  title!: string;

  @Field(() => Int, about('The year of publication.'))
  year!: number;

  @Field(() => String, about('The reference, as one line.'))
  citation!: string;

  @Field(() => String, about('The reference, as BibTeX.'))
  bibtex!: string;

  @Field(() => [Method], about('The methods that come from it.'))
  methods!: Method[];

  @Field(() => [Example], about('The studies that reproduce its tables and figures.'))
  reproductions!: Example[];
}

@ObjectType(about('An algorithm that solves a model.'))
export class Method {
  @Field(() => ID, about('Unique within its model.'))
  id!: string;

  @Field(() => String, about('Its name.'))
  title!: string;

  @Field(() => String, about('How it works, and what it suits.'))
  description!: string;

  @Field(() => Int, about('Rises whenever its numbers change.'))
  version!: number;

  @Field(() => [String], about('The papers and books that it comes from.'))
  citations!: string[];

  @Field(() => [Paper], about('The same, in parts.'))
  papers!: Paper[];

  @Field(() => String, about('The id of its model.'))
  model!: string;

  @Field(() => [String], about('`cpu`, and `gpu` if it has a kernel for one.'))
  backends!: string[];

  @Field(() => [Setting], about('Its numerical settings.'))
  options!: Setting[];
}

@ObjectType(about('An equation of a model.'))
export class Equation {
  @Field(() => String, about('Its name.'))
  name!: string;

  @Field(() => String, about('The formula, in TeX.'))
  tex!: string;
}

@ObjectType(about('A kind of physical problem.'))
export class Model {
  @Field(() => ID, about('The value of `model` in a problem file.'))
  id!: string;

  @Field(() => String, about('Its name.'))
  title!: string;

  @Field(() => String, about('What it describes.'))
  description!: string;

  @Field(() => [Equation], about('Its equations, the main one first.'))
  equations!: Equation[];

  @Field(() => [Setting], about('The keys under `parameters`.'))
  parameters!: Setting[];

  @Field(() => [Method], about('The methods that solve it. `auto` picks one of them.'))
  methods!: Method[];
}
