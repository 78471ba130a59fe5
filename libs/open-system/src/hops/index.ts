import type { Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';

export const HOPS_METHODS: readonly Method<OpenSystem, never>[] = [];
