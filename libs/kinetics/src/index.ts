import type { Registry } from '@rholab/core';
import { RATE_MODELS } from './rate';
import { PROPAGATOR_MODELS } from './propagator';
import { TRANSPORT_MODELS } from './transport';

export const KINETICS_MODELS: Registry = [
  ...RATE_MODELS,
  ...PROPAGATOR_MODELS,
  ...TRANSPORT_MODELS,
];
