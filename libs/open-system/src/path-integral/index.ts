import type { Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { quapi } from './quapi';
import { tempo } from './tempo';

export const PATH_INTEGRAL_METHODS: readonly Method<OpenSystem, never>[] = [quapi, tempo];
