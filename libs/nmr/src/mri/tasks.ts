import type { Task } from '@rholab/numerics';

export const MRI_TASKS: Record<string, () => Promise<Task>> = {
  'mri-voxel': async () => (await import('./local/voxels')).voxelTask,
  'mri-monte-carlo': async () => (await import('./local/walkers')).walkerSampler,
};
