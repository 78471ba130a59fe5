import type { Task } from '@rholab/numerics';

/** Every task that a method gives to other threads, by its name. A thread loads only the one it needs. */
export const TASKS: Record<string, () => Promise<Task>> = {
  'eldor-2d': async () => (await import('@rholab/esr/eldor/task')).eldorTask,
  'energy-transfer': async () => (await import('@rholab/esr/transfer/task')).transferSampler,
  'esr-cw': async () => (await import('@rholab/esr/cw/task')).cwTask,
  'slow-motion-epr': async () => (await import('@rholab/esr/epr/task')).eprSampler,
  jumps: async () => (await import('@rholab/open-system/sampling/jumps')).jumpSampler,
  qsd: async () => (await import('@rholab/open-system/sampling/diffusion')).diffusionSampler,
  sde: async () => (await import('@rholab/sde/sde/sampler')).sdeSampler,
  'stochastic-hartree': async () =>
    (await import('@rholab/sde/two-electron/sampler')).hartreeSampler,
  'signed-jumps': async () =>
    (await import('@rholab/open-system/sampling/signed-jumps')).signedJumpSampler,
};
