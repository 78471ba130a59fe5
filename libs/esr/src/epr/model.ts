import type { Model } from '@rholab/core';
import { givenPath, rigidPowder } from './exact';
import { eprSchema } from './schema';
import type { EprParameters } from './schema';
import { EprSystem } from './system';

export const slowMotionEpr: Model<EprSystem, EprParameters> = {
  id: 'slow-motion-epr',
  title: 'Slow-motion EPR along trajectories',
  description:
    'The free induction decay and spectrum of an electron spin and its nuclei, with all non-secular terms, along Brownian, user-written or molecular-dynamics trajectories.',
  equations: {
    'Langevin form': String.raw`\dot\rho = -i\,[H(\Omega_t), \rho], \qquad \rho(0) = S_-`,
    Hamiltonian: String.raw`\hbar H = \mu_B B \sum_a g_{az} S_a + \sum_n \left( \mathbf S \cdot A_n \cdot \mathbf I_n - g_n \mu_N B I_{nz} \right)`,
    Signal: String.raw`f(t) = e^{-i\omega_0 t}\, \overline{\operatorname{Tr} S_+ \rho(t)} \,/ \operatorname{Tr} S_+ S_-`,
  },
  parameters: eprSchema,
  build: (parameters) => new EprSystem(parameters),
  check: (system) => system.warnings(),
  exactSolutions: [givenPath, rigidPowder],
  candidates: () => [
    { method: 'sle-i2', reason: 'it is stable, of second order, and takes any motion' },
    { method: 'sle-fokker-planck', reason: 'it takes these options' },
  ],
};
