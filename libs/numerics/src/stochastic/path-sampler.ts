import { sampler } from '../random/sampler';
import type { Sampler } from '../random/sampler';
import { Walker } from './walker';
import type { StochasticEquation, Walk } from './walker';

export interface PathSetup<Model> {
  readonly model: Model;
  readonly walk: Walk;
  /** If set, a row is what halving the steps changes. Each round of comparisons has its own number. */
  readonly comparison?: number;
}

export interface PathSampler<Model> extends Sampler<PathSetup<Model>> {
  equation(model: Model): StochasticEquation;
}

/** The task of following paths of an equation, which each thread builds from portable data. */
export function pathSampler<Model>(
  name: string,
  equation: (model: Model) => StochasticEquation,
): PathSampler<Model> {
  const task = sampler<PathSetup<Model>>(name, ({ model, walk, comparison }) => {
    const walker = new Walker(equation(model), walk);
    if (comparison === undefined) return (random, row) => walker.follow(random, row);
    let coarse: Float64Array | undefined;
    return (random, row) => {
      coarse ??= new Float64Array(row.length);
      walker.follow(random, coarse.fill(0));
      walker.follow(random, row, true);
      for (let k = 0; k < row.length; k++) row[k] -= coarse[k];
    };
  });
  return { ...task, equation };
}
