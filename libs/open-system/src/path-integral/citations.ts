import type { Citation } from '@rholab/core';

export const TOPALER_1993: Citation = {
  key: 'Topaler1993',
  authors: ['M. Topaler', 'N. Makri'],
  title:
    'System-specific discrete variable representations for path integral calculations with quasi-adiabatic propagators',
  source: 'Chem. Phys. Lett.',
  volume: 210,
  page: '448',
  year: 1993,
};

export const MAKRI_1995: Citation = {
  key: 'Makri1995',
  authors: ['N. Makri', 'D. E. Makarov'],
  title:
    'Tensor propagator for iterative quantum time evolution of reduced density matrices. I. Theory',
  source: 'J. Chem. Phys.',
  volume: 102,
  page: '4600',
  year: 1995,
};

export const STRATHEARN_2018: Citation = {
  key: 'Strathearn2018',
  authors: ['A. Strathearn', 'P. Kirton', 'D. Kilda', 'J. Keeling', 'B. W. Lovett'],
  title: 'Efficient non-Markovian quantum dynamics using time-evolving matrix product operators',
  source: 'Nat. Commun.',
  volume: 9,
  page: '3322',
  year: 2018,
};
