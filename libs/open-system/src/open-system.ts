import type { Model } from '@rholab/core';
import { FOR_STUDIES } from './exact/studies';
import { candidates } from './auto';
import { parametersSchema } from './model/schema';
import type { Parameters } from './model/schema';
import { OpenSystem } from './model/system';

export const openSystem: Model<OpenSystem, Parameters> = {
  id: 'open-system',
  title: 'Open quantum system',
  description:
    'A finite quantum system with Lindblad jumps, harmonic baths or both: its evolution, steady state, correlations and spectra. The Hamiltonian and the jumps may depend on time.',
  equations: {
    'Lindblad equation, with jumps': String.raw`\dot\rho = -i[H(t), \rho] + \sum_k \Big( L_k \rho L_k^\dagger - \tfrac12 \{ L_k^\dagger L_k, \rho \} \Big)`,
    'Harmonic baths': String.raw`H_\text{total} = H + \sum_b \sum_j \Big( \omega_{bj}\, a_{bj}^\dagger a_{bj} + g_{bj}\, Q_b\, (a_{bj} + a_{bj}^\dagger) \Big), \qquad J_b(\omega) = \pi \sum_j g_{bj}^2\, \delta(\omega - \omega_{bj})`,
    'The response of a bath': String.raw`C(t) = \frac1\pi \int_0^\infty J(\omega) \Big( \coth\frac{\omega}{2k_BT} \cos\omega t - i \sin\omega t \Big)\, d\omega`,
    'Redfield approximation': String.raw`\dot\rho = -i[H, \rho] - \sum_b \big[ Q_b, \Lambda_b \rho - \rho \Lambda_b^\dagger \big], \qquad \Lambda_b = \int_0^\infty C_b(\tau)\, e^{-iH\tau} Q_b\, e^{iH\tau}\, d\tau`,
  },
  parameters: parametersSchema,
  build: (parameters) => new OpenSystem(parameters),
  check: (system) => system.operators.warnings,
  ...FOR_STUDIES,
  candidates,
};
