import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { mriPolyadic, mriSparse } from './grid/methods';
import { mriMonteCarlo, mriVoxel } from './local/methods';
import { spatialNmr } from './model';
import { mriPathways } from './pathways/method';

export const MRI_MODELS: Registry = [
  register(spatialNmr, [mriPolyadic, mriSparse, mriVoxel, mriMonteCarlo, mriPathways]),
];
