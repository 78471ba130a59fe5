import type { Registry } from '@rholab/core';

export const PCS_MODELS: Registry = [];
