import type { Registry } from '@rholab/core';
import { MAS_MODELS } from './mas';
import { MRI_MODELS } from './mri';
import { PCS_MODELS } from './pcs';
import { RADICAL_PAIR_MODELS } from './radical-pair';

export const NMR_MODELS: Registry = [
  ...MAS_MODELS,
  ...MRI_MODELS,
  ...PCS_MODELS,
  ...RADICAL_PAIR_MODELS,
];
