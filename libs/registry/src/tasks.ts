import type { Task } from '@rholab/numerics';
import { RATE_TASKS } from '@rholab/kinetics/rate/tasks';
import { PROPAGATOR_TASKS } from '@rholab/kinetics/propagator/tasks';
import { TRANSPORT_TASKS } from '@rholab/kinetics/transport/tasks';
import { MAS_TASKS } from '@rholab/nmr/mas/tasks';
import { MRI_TASKS } from '@rholab/nmr/mri/tasks';
import { PCS_TASKS } from '@rholab/nmr/pcs/tasks';
import { RADICAL_PAIR_TASKS } from '@rholab/nmr/radical-pair/tasks';
import { PATH_INTEGRAL_TASKS } from '@rholab/open-system/path-integral/tasks';
import { INCHWORM_TASKS } from '@rholab/open-system/inchworm/tasks';
import { HOPS_TASKS } from '@rholab/open-system/hops/tasks';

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
  ...RATE_TASKS,
  ...PROPAGATOR_TASKS,
  ...TRANSPORT_TASKS,
  ...MAS_TASKS,
  ...MRI_TASKS,
  ...PCS_TASKS,
  ...RADICAL_PAIR_TASKS,
  ...PATH_INTEGRAL_TASKS,
  ...INCHWORM_TASKS,
  ...HOPS_TASKS,
};
