import type { Model } from '@rholab/core';
import { pcsParameters } from '../parameters';
import type { PcsParameters } from '../parameters';
import { isIsotropic } from '../source';
import { answer } from './answer';
import { pcsFft } from './grid-methods';
import { exactSolver, outputBytes, pcsExact, pcsHarmonic, pcsMultipole } from './methods';
import { buildSystem, checkSystem } from './system';
import type { PcsSystem } from './system';

export const pcs: Model<PcsSystem, PcsParameters> = {
  id: 'pcs',
  title: 'Pseudocontact shifts of a mobile centre',
  description:
    'The pseudocontact shifts of nuclei near a paramagnetic centre that is a point, a mixture of Gaussians, or any density on a grid.',
  equations: {
    Shift: String.raw`\delta(\mathbf r) = \frac{1}{4\pi}\int \rho(\mathbf r')\,\frac{(\mathbf r-\mathbf r')^\mathsf{T}\chi\,(\mathbf r-\mathbf r')}{|\mathbf r-\mathbf r'|^5}\,d\mathbf r'`,
    'Poisson equation': String.raw`\nabla^2\delta = -\tfrac13\,\nabla^\mathsf{T}\chi\,\nabla\rho`,
  },
  parameters: pcsParameters,
  build: buildSystem,
  check: checkSystem,
  candidates: () => [
    { method: pcsExact.id, reason: 'every source is a point or a Gaussian' },
    { method: pcsFft.id, reason: 'it takes any smooth density' },
    { method: pcsHarmonic.id, reason: 'it takes any density, and needs no box' },
    { method: pcsMultipole.id, reason: 'it needs only the moments of the density' },
    { method: 'pcs-finite-difference', reason: 'it takes these options' },
  ],
  exactSolutions: [
    {
      name: 'a mixture of points and isotropic Gaussians',
      version: 1,
      memory: outputBytes,
      recognise: (system) =>
        system.sources.every(isIsotropic) ? () => answer(system, exactSolver) : null,
    },
  ],
  denseMethod: ({ sources }) => (sources.some(({ cube }) => cube) ? null : pcsExact.id),
};
