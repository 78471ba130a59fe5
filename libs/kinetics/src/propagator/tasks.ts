import type { Task } from '@rholab/numerics';

export const PROPAGATOR_TASKS: Record<string, () => Promise<Task>> = {};
