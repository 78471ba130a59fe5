import type { Task } from '@rholab/numerics';

export const PROPAGATOR_TASKS: Record<string, () => Promise<Task>> = {
  'filinov-mc': async () => (await import('./paths/sampler')).filinovSampler,
  'sliced-quadrature': async () => (await import('./grid/split-operator')).splitOperatorTask,
};
