import type { Layout, StudyDetails } from '@rholab/archive';
import type { StudyResult } from '@rholab/service/documents';
import { GraphQLJSON } from 'graphql-scalars';
import { Field, Float, Int, ObjectType } from 'type-graphql';
import { charged } from '../context';
import type { Context } from '../context';
import { Arrays } from './arrays';
import { about, maybe } from './fields';
import { Connection } from './paging';
import { Warning } from './result';
import { Work } from './run';

@ObjectType(about('A table for people to read.'))
export class Table {
  @Field(() => String, maybe('Its title.'))
  title?: string;

  @Field(() => [String], about('The headings.'))
  columns!: string[];

  @Field(() => GraphQLJSON, about('A list of rows, whose cells are text, numbers or null.'))
  rows!: unknown;

  @Field(() => Int, maybe('The significant digits to show.'))
  digits?: number;
}

@ObjectType(about('What a study found.'))
export class Summary extends Arrays {
  @Field(() => Float, about('The time that the study took.'))
  readonly seconds: number;

  @Field(() => [Table], about('Its tables.'))
  readonly tables: StudyResult['tables'];

  @Field(() => [String], about('Its conclusions, as sentences.'))
  readonly notes: readonly string[];

  @Field(() => [Warning], about('Reasons to be careful.'))
  readonly warnings: readonly Warning[];

  @Field(() => GraphQLJSON, about('Its conclusions, for programs. Each kind of study has its own.'))
  readonly findings: unknown;

  @Field(
    () => GraphQLJSON,
    maybe('The panels and series of its figure. Null if it simply draws each variable.'),
  )
  readonly figure: unknown;

  @Field(() => GraphQLJSON, about('The counts of runs that were `solved`, `reused` and `failed`.'))
  readonly counts: unknown;

  constructor(
    private readonly details: StudyDetails,
    digest: string,
    context: Context,
  ) {
    super({ kind: 'study', id: details.id }, digest);
    const report = JSON.parse(charged(context, details.report ?? '')) as StudyResult;
    this.seconds = report.seconds;
    this.tables = report.tables;
    this.notes = report.notes;
    this.warnings = report.warnings;
    this.findings = report.findings;
    this.figure = report.figure;
    this.counts = report.counts;
  }

  protected layout(): Promise<Layout> {
    return Promise.resolve(this.details.layout as Layout);
  }
}

@ObjectType(
  about('Many runs with one question: a sweep, comparison, convergence test, benchmark or fit.'),
)
export class Study extends Work {
  @Field(
    () => String,
    about('`sweep`, `compare`, `converge`, `benchmark`, `fit`, `score` or `diff`.'),
  )
  kind!: string;
}

@ObjectType(about('A page of studies.'))
export class StudyConnection extends Connection {
  @Field(() => [Study], about('The studies, newest first.'))
  nodes(): readonly unknown[] {
    return this.items;
  }
}
