import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { LIOUVILLE_METHODS } from './cw/methods';
import { esrCw } from './cw/model';
import { eldor2d, ELDOR_METHODS } from './eldor/methods';
import { eprFokkerPlanck } from './epr/fokker-planck';
import { EPR_SCHEMES } from './epr/methods';
import { slowMotionEpr } from './epr/model';
import { rigidLimit } from './rigid/method';
import { planarRotor, ROTOR_METHODS } from './rotor/methods';
import { transferFokkerPlanck } from './transfer/fokker-planck';
import { TRANSFER_SCHEMES } from './transfer/methods';
import { energyTransfer } from './transfer/model';

export const ESR_MODELS: Registry = [
  register(esrCw, [...LIOUVILLE_METHODS, rigidLimit]),
  register(eldor2d, ELDOR_METHODS),
  register(planarRotor, ROTOR_METHODS),
  register(slowMotionEpr, [...EPR_SCHEMES, eprFokkerPlanck]),
  register(energyTransfer, [...TRANSFER_SCHEMES, transferFokkerPlanck]),
];
