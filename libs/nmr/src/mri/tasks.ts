import type { Task } from '@rholab/numerics';

export const MRI_TASKS: Record<string, () => Promise<Task>> = {};
