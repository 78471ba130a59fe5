import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { eigenbasis } from './grid/eigenbasis';
import { slicedQuadrature } from './grid/sliced-quadrature';
import { pathPropagator } from './path-propagator';
import { filinovMc } from './paths/filinov-mc';
import { stationaryPhase } from './paths/stationary-phase';

export const PROPAGATOR_MODELS: Registry = [
  register(pathPropagator, [filinovMc, stationaryPhase, slicedQuadrature, eigenbasis]),
];
