import type { Task } from '@rholab/numerics';

export const TRANSPORT_TASKS: Record<string, () => Promise<Task>> = {};
