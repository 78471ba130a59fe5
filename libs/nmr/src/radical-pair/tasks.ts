import type { Task } from '@rholab/numerics';

export const RADICAL_PAIR_TASKS: Record<string, () => Promise<Task>> = {
  'radical-pair': async () => (await import('./task')).pairTask,
};
