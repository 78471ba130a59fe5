import type { Registry } from '@rholab/core';

export const MAS_MODELS: Registry = [];
