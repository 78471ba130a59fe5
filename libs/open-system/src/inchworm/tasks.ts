import type { Task } from '@rholab/numerics';

export const INCHWORM_TASKS: Record<string, () => Promise<Task>> = {};
