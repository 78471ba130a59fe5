import type { Extent, Layout } from '@rholab/archive';
import type { Reference } from '@rholab/service';
import { Args, ArgsType, Arg, Ctx, Field, Float, InputType, Int, ObjectType } from 'type-graphql';
import type { Context } from '../context';
import { flatIndices, rangesOf } from '../slices';
import type { Range, Selection } from '../slices';
import { about, maybe } from './fields';

type Values = (number | null)[];

/** The length of a number in JSON. */
const BYTES_EACH = 20;

@InputType(about('A range of indices along one dim. A negative index counts from the end.'))
export class Slice {
  @Field(() => String, about('The name of the dim.'))
  dim!: string;

  @Field(() => Int, maybe('The first index; 0 if left out.'))
  from?: number | null;

  @Field(() => Int, maybe('The index after the last; the end if left out.'))
  to?: number | null;

  @Field(() => Int, maybe('The distance between indices; 1 if left out.'))
  step?: number | null;
}

@ArgsType()
class SelectionArgs {
  @Field(() => [Slice], maybe('Only these parts. A dim that is not named is taken whole.'))
  slice?: Slice[] | null;

  @Field(
    () => Int,
    maybe('Thins each dim evenly to at most this many points. That can hide a narrow peak.'),
  )
  maxPoints?: number | null;
}

/** Whose arrays they are. They lie in the archive, unless their `numbers` come along. */
export type Owner = Reference & { readonly numbers?: Float64Array };

/** Stored arrays, and the part of them that is wanted. */
interface View {
  readonly owner: Owner;
  readonly shape: readonly number[];
  readonly ranges: readonly Range[];
}

/** Reads only the stretch between the first and the last value that is wanted. */
async function load(
  context: Context,
  { owner, shape, ranges }: View,
  extent?: Extent,
): Promise<Values | null> {
  if (!extent) return null;
  context.charge(BYTES_EACH * ranges.reduce((size, { count }) => size * count, 1));
  const indices = flatIndices(shape, ranges);
  if (indices.length === 0) return [];
  const [first] = indices;
  const stretch = {
    offset: extent.offset + first,
    length: indices[indices.length - 1] - first + 1,
  };
  context.charge(stretch.length);
  const values =
    owner.numbers?.subarray(stretch.offset) ??
    (await context.arrays.load({ ...owner, extent: stretch }));
  return Array.from(indices, (index) =>
    Number.isFinite(values[index - first]) ? values[index - first] : null,
  );
}

@ObjectType(about('The values along one dimension, such as the times.'))
export class Coord {
  @Field(() => String, about('The name of the dimension.'))
  readonly name: string;

  @Field(() => String, maybe('Null if the problem has no units.'))
  readonly unit?: string;

  @Field(() => [String], maybe('The names of its points, if it runs over things such as methods.'))
  readonly labels?: string[];

  private readonly view: View;
  private readonly extent: Extent;

  constructor(owner: Owner, { coords }: Layout, name: string, range?: Range) {
    const { values, unit, labels } = coords[name];
    const { start, step, count } = (range ??= { start: 0, step: 1, count: values.length });
    this.name = name;
    this.unit = unit;
    this.labels = labels && Array.from({ length: count }, (_, k) => labels[start + k * step]);
    this.extent = values;
    this.view = { owner, shape: [values.length], ranges: [range] };
  }

  @Field(() => [Float], about('Its points.'))
  values(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.view, this.extent);
  }
}

@ObjectType(about('A reported quantity. Its values are flat, and row-major over `dims`.'))
export class Variable {
  @Field(() => String, about('Its name in the problem.'))
  readonly name: string;

  @Field(() => [String], about('The coords that it runs over; none for a scalar.'))
  readonly dims: readonly string[];

  @Field(() => [Int], about('The length of each dim, after slicing.'))
  readonly shape: number[];

  @Field(() => [Coord], about('The coord of each dim, sliced alike.'))
  readonly coords: Coord[];

  @Field(() => String, maybe('Null if it has none.'))
  readonly unit?: string;

  private readonly view: View;
  private readonly extents: Layout['data'][string];

  constructor(owner: Owner, layout: Layout, name: string, selection: Selection) {
    const { dims, unit } = (this.extents = layout.data[name]);
    const shape = dims.map((dim) => layout.coords[dim].values.length);
    const ranges = rangesOf(dims, shape, selection);
    this.name = name;
    this.dims = dims;
    this.unit = unit;
    this.shape = ranges.map(({ count }) => count);
    this.coords = dims.map((dim, d) => new Coord(owner, layout, dim, ranges[d]));
    this.view = { owner, shape, ranges };
  }

  @Field(() => [Float], {
    ...about('The real parts; null where a value is undefined.'),
    nullable: 'items',
  })
  re(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.view, this.extents.re);
  }

  @Field(() => [Float], {
    ...about('The imaginary parts; null if it is real.'),
    nullable: 'itemsAndList',
  })
  im(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.view, this.extents.im);
  }

  @Field(() => [Float], {
    ...about('The standard errors of a sampled result.'),
    nullable: 'itemsAndList',
  })
  stderr(@Ctx() context: Context): Promise<Values | null> {
    return load(context, this.view, this.extents.stderr);
  }
}

/** Coords and variables. */
@ObjectType()
export abstract class Labelled {
  constructor(protected readonly owner: Owner) {}

  protected abstract layout(context: Context): Promise<Layout>;

  @Field(() => [Coord], about('Every coord, by name.'))
  async coords(@Ctx() context: Context): Promise<Coord[]> {
    const layout = await this.layout(context);
    return Object.keys(layout.coords)
      .sort()
      .map((name) => new Coord(this.owner, layout, name));
  }

  @Field(() => [Variable], about('Every variable, by name.'))
  async variables(
    @Arg('maxPoints', () => Int, maybe('Thins each dim evenly to at most this many points.'))
    maxPoints: number | null | undefined,
    @Ctx() context: Context,
  ): Promise<Variable[]> {
    const layout = await this.layout(context);
    return Object.keys(layout.data)
      .sort()
      .map((name) => new Variable(this.owner, layout, name, { maxPoints }));
  }

  @Field(
    () => Variable,
    maybe('One variable, or a part of it; null if there is none of that name.'),
  )
  async variable(
    @Arg('name', () => String, about('Its name.')) name: string,
    @Args(() => SelectionArgs) selection: SelectionArgs,
    @Ctx() context: Context,
  ): Promise<Variable | null> {
    const layout = await this.layout(context);
    return Object.hasOwn(layout.data, name)
      ? new Variable(this.owner, layout, name, selection)
      : null;
  }
}

/** What a run's result and a study's summary share. */
@ObjectType()
export abstract class Arrays extends Labelled {
  @Field(() => String, about('The SHA-256 of the coords and variables.'))
  readonly digest: string;

  constructor(owner: Reference, digest: string) {
    super(owner);
    this.digest = digest;
  }

  @Field(() => String, about('The address of the whole of it as a file, on this server.'))
  download(
    @Arg('format', () => String, {
      ...about('json, csv, npz, nc, svg or png.'),
      defaultValue: 'json',
    })
    format: string,
  ): string {
    return `/download/${this.owner.id}.${encodeURIComponent(format)}`;
  }
}
