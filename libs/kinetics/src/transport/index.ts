import type { Registry } from '@rholab/core';

export const TRANSPORT_MODELS: Registry = [];
