import type { Model } from '@rholab/core';
import { isStatic } from '../model/scales';
import { cwSchema } from './schema';
import type { CwParameters } from './schema';
import { CwSystem } from './system';

export const esrCw: Model<CwSystem, CwParameters> = {
  id: 'esr-cw',
  title: 'Slow-motion ESR spectrum',
  description:
    'The continuous-wave spectrum of an electron spin and its nuclei on a tumbling molecule, from the rigid limit to fast motion, with ordering, exchange and several components.',
  parameters: cwSchema,
  build: (parameters) => new CwSystem(parameters),
  check: (system) => system.warnings(),
  candidates: ({ species }) => [
    ...(species.every(isStatic) ? [{ method: 'rigid-limit', reason: 'nothing moves' }] : []),
    { method: 'cs-lanczos', reason: 'one recursion gives all points' },
    { method: 'cg-sweep', reason: 'each point needs a solve of its own' },
    ...['cs-cg', 'gmres-sweep', 'rational-arnoldi'].map((method) => ({
      method,
      reason: 'it takes these options',
    })),
  ],
};
