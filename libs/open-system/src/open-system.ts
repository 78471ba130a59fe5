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
  parameters: parametersSchema,
  build: (parameters) => new OpenSystem(parameters),
  check: (system) => system.operators.warnings,
  ...FOR_STUDIES,
  candidates,
};
