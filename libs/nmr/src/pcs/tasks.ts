import type { Task } from '@rholab/numerics';

export const PCS_TASKS: Record<string, () => Promise<Task>> = {};
