import type { Task } from '../runtime/tasks';
import { Random } from './random';

/** Fills a row of zeros with one sample, from the sample's own stream and nothing that came before. */
export type Draw = (random: Random, row: Float64Array, index: number) => void;

export type Sampler<Setup> = Task<{ readonly seed: number; readonly setup: Setup }>;

/** The task of drawing samples. `start` is called once on each thread. */
export function sampler<Setup>(name: string, start: (setup: Setup) => Draw): Sampler<Setup> {
  return {
    name,
    start({ seed, setup }) {
      const draw = start(setup);
      return (index, row) => draw(new Random(seed, index), row, index);
    },
  };
}
