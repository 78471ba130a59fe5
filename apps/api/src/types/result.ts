import type { Layout } from '@rholab/archive';
import type { Diagnostics } from '@rholab/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Field, Float, ObjectType } from 'type-graphql';
import type { Context } from '../context';
import { Arrays } from './arrays';
import { about, maybe } from './fields';

@ObjectType(about('A reason to be careful with a result.'))
export class Warning {
  @Field(() => String, about('Its kind, for programs.'))
  code!: string;

  @Field(() => String, about('What was seen, and what to do.'))
  message!: string;
}

@ObjectType(about('The numbers of a run, and how far to trust them.'))
export class Result extends Arrays {
  @Field(() => Float, about('The time from the parsed problem to the result.'))
  readonly seconds: number;

  @Field(() => Float, maybe('An estimate of the largest numerical error of any value.'))
  readonly errorEstimate: number | null;

  @Field(() => [Warning], about('What the error estimate does not tell.'))
  readonly warnings: readonly Warning[];

  @Field(() => GraphQLJSON, about('All that the method counted and found.'))
  readonly diagnostics: Diagnostics;

  constructor(id: string, digest: string, diagnostics: Diagnostics) {
    super({ kind: 'run', id }, digest);
    this.diagnostics = diagnostics;
    this.seconds = diagnostics.seconds;
    this.errorEstimate = diagnostics.errorEstimate;
    this.warnings = diagnostics.warnings;
  }

  protected layout({ layouts }: Context): Promise<Layout> {
    return layouts.load(this.owner.id);
  }
}
