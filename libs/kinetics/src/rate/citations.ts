import type { Citation } from '@rholab/core';

export const SIM_2001: Citation = {
  key: 'Sim2001',
  authors: ['E. Sim', 'G. Krilov', 'B. J. Berne'],
  title: 'Quantum rate constants from short-time dynamics: an analytic continuation approach',
  source: 'J. Phys. Chem. A',
  year: 2001,
};

export const BOSE_2021: Citation = {
  key: 'Bose2021',
  authors: ['A. Bose', 'N. Makri'],
  title:
    'Quantum-classical path integral evaluation of reaction rates with a near-equilibrium flux formulation',
  source: 'Int. J. Quantum Chem.',
  volume: 121,
  page: 'e26618',
  year: 2021,
};
