import { register } from '@rholab/core';
import type { Registry } from '@rholab/core';
import { pcsFitDensity } from './fit/density-method';
import { pcsFit } from './fit/model';
import { pcsFitMultipole, pcsFitPoint } from './fit/series-methods';
import { pcsFft, pcsFiniteDifference } from './forward/grid-methods';
import { pcsExact, pcsHarmonic, pcsMultipole, pcsPoint } from './forward/methods';
import { pcs } from './forward/model';

export const PCS_MODELS: Registry = [
  register(pcs, [pcsPoint, pcsExact, pcsMultipole, pcsHarmonic, pcsFft, pcsFiniteDifference]),
  register(pcsFit, [pcsFitPoint, pcsFitMultipole, pcsFitDensity]),
];
