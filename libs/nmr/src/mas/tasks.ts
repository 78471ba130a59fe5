import type { Task } from '@rholab/numerics';

export const MAS_TASKS: Record<string, () => Promise<Task>> = {};
