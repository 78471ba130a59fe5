import type { Task } from '@rholab/numerics';

export const MAS_TASKS: Record<string, () => Promise<Task>> = {
  'mas-stepped': async () => (await import('./stepped')).steppedTask,
  'mas-floquet': async () => (await import('./floquet')).floquetTask,
};
