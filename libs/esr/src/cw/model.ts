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
  equations: {
    'The absorption': String.raw`I(\omega) \propto \operatorname{Re}\, v^{\mathsf T} \big( \mathcal L + T_2^{-1} - i\omega \big)^{-1} v, \qquad v \propto S_+ \sqrt{P}`,
    'The stochastic Liouville operator': String.raw`\mathcal L = \Gamma + i[H(\Omega), \cdot\,], \qquad \Gamma \sqrt{P} = 0, \qquad P \propto e^{-u(\Omega)}`,
    'The spin Hamiltonian at an orientation': String.raw`\hbar H(\Omega) = \mu_B\, \mathbf B \cdot g(\Omega) \cdot \mathbf S + \sum_n \big( \mathbf S \cdot A_n(\Omega) \cdot \mathbf I_n - g_n \mu_N B\, I_{nz} \big)`,
  },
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
