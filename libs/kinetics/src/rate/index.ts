import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { dvrPimc } from './dvr/dvr-pimc';
import { dvrQuapi } from './dvr/dvr-quapi';
import { classicalTst } from './limits/classical-tst';
import { goldenRule } from './limits/golden-rule';
import { nonequilibriumFlux } from './nonequilibrium/nonequilibrium-flux';
import { nearEquilibriumQcpi } from './qcpi/near-equilibrium-qcpi';
import { reactionRate } from './reaction-rate';
import { stacem } from './stacem/stacem';

export const RATE_MODELS: Registry = [
  register(reactionRate, [
    dvrQuapi,
    dvrPimc,
    stacem,
    nonequilibriumFlux,
    nearEquilibriumQcpi,
    goldenRule,
    classicalTst,
  ]),
];
