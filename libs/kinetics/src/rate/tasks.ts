import type { Task } from '@rholab/numerics';

export const RATE_TASKS: Record<string, () => Promise<Task>> = {
  'dvr-quapi': async () => (await import('./dvr/path-sum')).pathSumTask,
};
