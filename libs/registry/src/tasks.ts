import type { Task } from '@rholab/numerics';

/** Every task that a method gives to other threads, by its name. A thread loads only the one it needs. */
export const TASKS: Record<string, () => Promise<Task>> = {
  jumps: async () => (await import('@rholab/open-system/sampling/jumps')).jumpSampler,
  'signed-jumps': async () =>
    (await import('@rholab/open-system/sampling/signed-jumps')).signedJumpSampler,
};
