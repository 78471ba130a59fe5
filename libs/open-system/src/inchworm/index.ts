import type { Method, Registry } from '@rholab/core';
import type { OpenSystem } from '../model/system';

export const INCHWORM_METHODS: readonly Method<OpenSystem, never>[] = [];

export const INCHWORM_MODELS: Registry = [];
