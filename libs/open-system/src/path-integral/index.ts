import type { Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';

export const PATH_INTEGRAL_METHODS: readonly Method<OpenSystem, never>[] = [];
