import type { Task } from '@rholab/numerics';

export const PATH_INTEGRAL_TASKS: Record<string, () => Promise<Task>> = {};
