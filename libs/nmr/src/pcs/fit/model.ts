import type { Model } from '@rholab/core';
import { pcsFitParameters } from '../parameters';
import type { FitParameters } from '../parameters';
import { pcsFitDensity } from './density-method';
import { pcsFitMultipole, pcsFitPoint } from './series-methods';
import { buildFitSystem } from './system';
import type { FitSystem } from './system';

export const pcsFit: Model<FitSystem, FitParameters> = {
  id: 'pcs-fit',
  title: 'A paramagnetic centre from its pseudocontact shifts',
  description:
    'The position and susceptibility tensor of a centre, and its multipole moments or its whole density, from measured shifts.',
  equations: {
    'Point centre': String.raw`\min_{\mathbf r_0,\chi}\sum_n \frac{1}{\sigma_n^2}\left(\frac{\mathbf r_n^\mathsf{T}\chi\,\mathbf r_n}{4\pi r_n^5} - \delta_n\right)^2`,
    Density: String.raw`\min_{\rho\ge0,\ \int\rho=1}\ \sum_n \left(\delta[\rho](\mathbf r_n) - \delta_n\right)^2 + \lambda\int(\nabla^2\rho)^2\,d\mathbf r`,
  },
  parameters: pcsFitParameters,
  build: buildFitSystem,
  check: ({ warnings }) => warnings,
  candidates: ({ region }, options) =>
    region && !('rank' in options || 'resamples' in options || 'searchRadius' in options)
      ? [{ method: pcsFitDensity.id, reason: 'a region for the density is given' }]
      : [
          { method: pcsFitPoint.id, reason: 'a point is the simplest centre' },
          { method: pcsFitMultipole.id, reason: 'a rank is given' },
          { method: pcsFitDensity.id, reason: 'it takes these options' },
        ],
  equationOptions: ['regularization', 'normalize'],
};
