import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { masFloquet } from './floquet-method';
import { masExchange } from './model';
import { SCHEMES } from './schemes';
import { stabilityRegion, tableauStability } from './stability-region';
import { steppedMethod } from './stepped-methods';

export const MAS_MODELS: Registry = [
  register(masExchange, [...SCHEMES.map(steppedMethod), masFloquet]),
  register(stabilityRegion, [tableauStability]),
];
