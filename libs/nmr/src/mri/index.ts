import type { Registry } from '@rholab/core';

export const MRI_MODELS: Registry = [];
