import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { dvrQuapi } from './dvr/dvr-quapi';
import { reactionRate } from './reaction-rate';

export const RATE_MODELS: Registry = [register(reactionRate, [dvrQuapi])];
