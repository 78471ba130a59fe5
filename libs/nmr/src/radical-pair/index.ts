import type { Registry } from '@rholab/core';

export const RADICAL_PAIR_MODELS: Registry = [];
