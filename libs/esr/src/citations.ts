import type { Citation } from '@rholab/core';

export const MORO_1981: Citation = {
  key: 'Moro1981',
  authors: ['G. Moro', 'J. H. Freed'],
  title:
    'Calculation of ESR spectra and related Fokker–Planck forms by the use of the Lanczos algorithm',
  year: 1981,
  source: 'J. Chem. Phys.',
  volume: 74,
  page: '3757',
};

export const SCHNEIDER_1989: Citation = {
  key: 'Schneider1989',
  authors: ['D. J. Schneider', 'J. H. Freed'],
  title: "Calculating slow motional magnetic resonance spectra: a user's guide",
  year: 1989,
  source: 'Biol. Magn. Reson.',
  volume: 8,
  page: '1',
};

export const GUPTA_2021: Citation = {
  key: 'Gupta2021',
  authors: ['P. Gupta', 'K. Chaudhari', 'J. H. Freed'],
  title:
    'Microsecond dynamics in proteins by two-dimensional ESR. II. Addressing computational challenges',
  year: 2021,
  source: 'J. Chem. Phys.',
  volume: 154,
  page: '084115',
};

export const HAKANSSON_2011: Citation = {
  key: 'Hakansson2011',
  authors: ['P. Håkansson', 'P. B. Nair'],
  title: 'Implicit numerical schemes for the stochastic Liouville equation in Langevin form',
  year: 2011,
  source: 'Phys. Chem. Chem. Phys.',
  volume: 13,
  page: '9578',
};
