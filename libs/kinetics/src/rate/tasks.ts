import type { Task } from '@rholab/numerics';

export const RATE_TASKS: Record<string, () => Promise<Task>> = {
  'dvr-quapi': async () => (await import('./dvr/path-sum')).pathSumTask,
  'dvr-pimc': async () => (await import('./dvr/path-sampler')).pathSampler,
  'near-equilibrium-qcpi': async () => (await import('./qcpi/trajectory')).qcpiSampler,
};
