import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { bathTest } from './bath-test/model';
import { oscillatorExact } from './bath-test/oscillator-exact';
import { oscillatorHeom } from './bath-test/oscillator-heom';
import { heom } from './heom/heom';
import { arnoldi } from './master/methods/arnoldi';
import { chebyshev } from './master/methods/chebyshev';
import { cashKarp, dop853, dopri5 } from './master/methods/embedded-pairs';
import { expm } from './master/methods/expm';
import { faber } from './master/methods/faber';
import { rk4, symplectic } from './master/methods/fixed-step';
import { newton } from './master/methods/newton';
import { moments } from './moments/moments';
import { openSystem } from './open-system';
import { jumps } from './trajectories/methods/jumps';
import { signedJumps } from './trajectories/methods/signed-jumps';
import { vwp } from './vwp/vwp';
import { qsdAdaptive, qsdRk4 } from './trajectories/methods/diffusion';
import { PATH_INTEGRAL_METHODS } from './path-integral';
import { INCHWORM_METHODS, INCHWORM_MODELS } from './inchworm';
import { HOPS_METHODS } from './hops';

export const OPEN_SYSTEM_MODELS: Registry = [
  register(openSystem, [
    ...[expm, rk4, cashKarp, dopri5, dop853, arnoldi, chebyshev, newton, faber, symplectic],
    ...[heom, moments, jumps, signedJumps, vwp, qsdRk4, qsdAdaptive],
    ...PATH_INTEGRAL_METHODS,
    ...HOPS_METHODS,
    ...INCHWORM_METHODS,
  ]),
  register(bathTest, [oscillatorExact, oscillatorHeom]),
  ...INCHWORM_MODELS,
];
