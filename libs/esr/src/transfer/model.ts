import type { Model } from '@rholab/core';
import { frozenDipoles } from './frozen';
import { transferSchema, TransferSystem } from './system';
import type { TransferParameters } from './system';

export const energyTransfer: Model<TransferSystem, TransferParameters> = {
  id: 'energy-transfer',
  title: 'Energy transfer between tumbling fluorophores',
  description:
    'The excitation of a donor and an acceptor at a fixed distance, whose transition dipoles reorient, from coherent exchange to Förster transfer.',
  equations: {
    Populations: String.raw`\dot y_D = -y_D/\tau_D - 2H \operatorname{Im} c, \qquad \dot y_A = -y_A/\tau_A + 2H \operatorname{Im} c`,
    Coherence: String.raw`\dot c = (i\delta - \Gamma)\, c + iH\,(y_D - y_A)`,
    Coupling: String.raw`H = V \left[ \mathbf u_D \cdot \mathbf u_A - 3 (\mathbf u_D \cdot \hat{\mathbf r})(\mathbf u_A \cdot \hat{\mathbf r}) \right]`,
  },
  parameters: transferSchema,
  build: (parameters) => new TransferSystem(parameters),
  check: () => [],
  exactSolutions: [frozenDipoles],
  candidates: () => [
    { method: 'sle-i2', reason: 'it is stable under fast dephasing, and of second order' },
    { method: 'sle-fokker-planck', reason: 'it takes these options' },
  ],
};
