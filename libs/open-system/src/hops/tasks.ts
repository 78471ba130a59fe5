import type { Task } from '@rholab/numerics';

export const HOPS_TASKS: Record<string, () => Promise<Task>> = {
  hops: async () => (await import('./sampling/sampler')).hopsSampler,
};
