import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { LIOUVILLE_METHODS } from './cw/methods';
import { esrCw } from './cw/model';
import { eldor2d, ELDOR_METHODS } from './eldor/methods';
import { rigidLimit } from './rigid/method';
import { planarRotor, ROTOR_METHODS } from './rotor/methods';

export const ESR_MODELS: Registry = [
  register(esrCw, [...LIOUVILLE_METHODS, rigidLimit]),
  register(eldor2d, ELDOR_METHODS),
  register(planarRotor, ROTOR_METHODS),
];
