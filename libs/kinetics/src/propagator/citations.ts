import type { Citation } from '@rholab/core';

export const MAKRI_1988: Citation = {
  key: 'Makri1988',
  authors: ['N. Makri', 'W. H. Miller'],
  title: 'Monte Carlo path integration for the real time propagator',
  source: 'J. Chem. Phys.',
  volume: 89,
  page: '2170',
  year: 1988,
};
