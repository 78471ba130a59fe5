import type { Task } from '@rholab/numerics';

export const RATE_TASKS: Record<string, () => Promise<Task>> = {};
