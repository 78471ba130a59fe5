import type { Task } from '@rholab/numerics';

export const PCS_TASKS: Record<string, () => Promise<Task>> = {
  'pcs-exact': async () => (await import('./forward/exact')).shiftTask,
  'pcs-bootstrap': async () => (await import('./fit/series')).bootstrapTask,
};
