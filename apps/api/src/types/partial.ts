import type { Layout } from '@rholab/archive';
import { mapArrays } from '@rholab/core';
import type { PartialResult as Means } from '@rholab/core';
import { Field, Float, ObjectType } from 'type-graphql';
import type { Context } from '../context';
import { Labelled } from './arrays';
import { about } from './fields';

@ObjectType(about('The means of an unfinished ensemble. They have not been checked for warnings.'))
export class PartialResult extends Labelled {
  @Field(() => Float, about('How many samples they are the means of.'))
  readonly samples: number;

  @Field(() => Float, about('The largest standard error of any value.'))
  readonly largestStderr: number;

  private readonly extents: Layout;

  constructor(id: string, means: Means, context: Context) {
    let total = 0;
    const extents = mapArrays(means, ({ length }) => ({
      offset: (total += length) - length,
      length,
    }));
    context.charge(8 * total);
    const numbers = new Float64Array(total);
    let at = 0;
    mapArrays(means, (values) => numbers.set(values, (at += values.length) - values.length));
    super({ kind: 'run', id, numbers });
    this.extents = extents;
    this.samples = means.samples;
    this.largestStderr = means.largestStderr;
  }

  protected layout(): Promise<Layout> {
    return Promise.resolve(this.extents);
  }
}
