import type { Method, Registry } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { DIAGRAM_METHODS } from './methods';
import { RANDOM_HAMILTONIAN } from './random/model';

export const INCHWORM_METHODS: readonly Method<OpenSystem, never>[] = DIAGRAM_METHODS;

export const INCHWORM_MODELS: Registry = [RANDOM_HAMILTONIAN];
