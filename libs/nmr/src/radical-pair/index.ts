import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { finiteDifference, finiteElement } from './mesh-methods';
import { radicalPair } from './model';
import { analytic, eigenfunction } from './reference-methods';

export const RADICAL_PAIR_MODELS: Registry = [
  register(radicalPair, [finiteElement, finiteDifference, eigenfunction, analytic]),
];
