import type { Registry } from '@rholab/core';

export const RATE_MODELS: Registry = [];
