import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { sdeAdaptive, sdeRk4 } from './sde/methods';
import { sde } from './sde/model';
import { fullCi } from './two-electron/full-ci';
import { stochasticHartree } from './two-electron/hartree';
import { twoElectron } from './two-electron/model';

export const SDE_MODELS: Registry = [
  register(sde, [sdeRk4, sdeAdaptive]),
  register(twoElectron, [fullCi, stochasticHartree]),
];
