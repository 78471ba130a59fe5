import type { Extent, Layout } from '@rholab/archive';
import type { Diagnostics } from '@rholab/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Ctx, Field, Float, Int, ObjectType } from 'type-graphql';
import type { Context } from '../context';

type Values = (number | null)[];

async function load(
  { arrays }: Context,
  id: string,
  extent: Extent | undefined,
): Promise<Values | null> {
  if (!extent) return null;
  return Array.from(await arrays.load({ id, extent }), (value) =>
    Number.isFinite(value) ? value : null,
  );
}

@ObjectType({ description: 'The values along one dimension, such as the times.' })
export class Coord {
  @Field(() => String, { description: 'The name of the dimension.' })
  readonly name: string;

  @Field(() => String, { nullable: true, description: 'Null if the problem has no units.' })
  readonly unit?: string;

  constructor(
    private readonly runId: string,
    private readonly layout: Layout,
    name: string,
  ) {
    this.name = name;
    this.unit = layout.coords[name].unit;
  }

  @Field(() => [Float], { description: 'Its points.' })
  values(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.runId, this.layout.coords[this.name].values);
  }
}

@ObjectType({ description: 'A reported quantity. Its values are flat, and row-major over `dims`.' })
export class Variable {
  @Field(() => String, { description: 'Its name in the problem.' })
  readonly name: string;

  @Field(() => [String], { description: 'The coords that it runs over; none for a scalar.' })
  readonly dims: readonly string[];

  @Field(() => [Int], { description: 'The length of each dim.' })
  readonly shape: number[];

  @Field(() => String, { nullable: true, description: 'Null if it has none.' })
  readonly unit?: string;

  private readonly extents: Layout['data'][string];

  constructor(
    private readonly runId: string,
    { coords, data }: Layout,
    name: string,
  ) {
    this.name = name;
    this.extents = data[name];
    this.dims = data[name].dims;
    this.shape = this.dims.map((dim) => coords[dim].values.length);
    this.unit = data[name].unit;
  }

  @Field(() => [Float], {
    nullable: 'items',
    description: 'The real parts; null where a value is undefined.',
  })
  re(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.runId, this.extents.re);
  }

  @Field(() => [Float], {
    nullable: 'itemsAndList',
    description: 'The imaginary parts; null if it is real.',
  })
  im(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.runId, this.extents.im);
  }

  @Field(() => [Float], {
    nullable: 'itemsAndList',
    description: 'The standard errors of a sampled result.',
  })
  stderr(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.runId, this.extents.stderr);
  }
}

@ObjectType({ description: 'A reason to be careful with a result.' })
export class Warning {
  @Field(() => String, { description: 'Its kind, for programs.' })
  code!: string;

  @Field(() => String, { description: 'What was seen, and what to do.' })
  message!: string;
}

@ObjectType({ description: 'The numbers of a run, and how far to trust them.' })
export class Result {
  @Field(() => String, { description: 'The SHA-256 of the coords and variables.' })
  readonly digest: string;

  @Field(() => Float, { description: 'The time from the parsed problem to the result.' })
  readonly seconds: number;

  @Field(() => Float, {
    nullable: true,
    description: 'An estimate of the largest numerical error of any value.',
  })
  readonly errorEstimate: number | null;

  @Field(() => [Warning], { description: 'What the error estimate does not tell.' })
  readonly warnings: readonly Warning[];

  @Field(() => GraphQLJSON, { description: 'All that the method counted and found.' })
  readonly diagnostics: Diagnostics;

  constructor(
    private readonly runId: string,
    digest: string,
    diagnostics: Diagnostics,
  ) {
    this.digest = digest;
    this.diagnostics = diagnostics;
    this.seconds = diagnostics.seconds;
    this.errorEstimate = diagnostics.errorEstimate;
    this.warnings = diagnostics.warnings;
  }

  @Field(() => [Coord], { description: 'Every coord, by name.' })
  async coords(@Ctx() { layouts }: Context): Promise<Coord[]> {
    const layout = await layouts.load(this.runId);
    return Object.keys(layout.coords)
      .sort()
      .map((name) => new Coord(this.runId, layout, name));
  }

  @Field(() => [Variable], { description: 'Every variable, by name.' })
  async variables(@Ctx() { layouts }: Context): Promise<Variable[]> {
    const layout = await layouts.load(this.runId);
    return Object.keys(layout.data)
      .sort()
      .map((name) => new Variable(this.runId, layout, name));
  }

  @Field(() => Variable, {
    nullable: true,
    description: 'One variable; null if there is none of that name.',
  })
  async variable(
    @Arg('name', () => String) name: string,
    @Ctx() context: Context,
  ): Promise<Variable | null> {
    return (await this.variables(context)).find((variable) => variable.name === name) ?? null;
  }
}
