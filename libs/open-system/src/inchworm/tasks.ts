import type { Task } from '@rholab/numerics';

export const INCHWORM_TASKS: Record<string, () => Promise<Task>> = {
  diagrams: async () => (await import('./sampling/replica')).replicaSampler,
  'random-hamiltonian': async () => (await import('./random/solvers')).estimatorSampler,
};
