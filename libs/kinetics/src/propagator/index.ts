import type { Registry } from '@rholab/core';

export const PROPAGATOR_MODELS: Registry = [];
