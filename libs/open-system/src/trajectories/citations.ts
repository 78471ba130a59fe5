import type { Citation } from '@rholab/core';

export const DALIBARD_1992: Citation = {
  key: 'Dalibard1992',
  authors: ['J. Dalibard', 'Y. Castin', 'K. Mølmer'],
  title: 'Wave-function approach to dissipative processes in quantum optics',
  year: 1992,
  source: 'Phys. Rev. Lett.',
  volume: 68,
  page: '580',
};

export const KONDOV_2003: Citation = {
  key: 'Kondov2003',
  authors: ['I. Kondov', 'U. Kleinekathöfer', 'M. Schreiber'],
  title:
    'Stochastic unraveling of Redfield master equations and its application to electron transfer problems',
  year: 2003,
  source: 'J. Chem. Phys.',
  volume: 119,
  page: '6635',
};

export const GERDTS_1997: Citation = {
  key: 'Gerdts1997',
  authors: ['T. Gerdts', 'U. Manthe'],
  title: 'A wave packet approach to the Liouville–von Neumann equation for dissipative systems',
  year: 1997,
  source: 'J. Chem. Phys.',
  volume: 106,
  page: '3017',
};

export const GISIN_1992: Citation = {
  key: 'Gisin1992',
  authors: ['N. Gisin', 'I. C. Percival'],
  title: 'The quantum-state diffusion model applied to open systems',
  year: 1992,
  source: 'J. Phys. A',
  volume: 25,
  page: '5677',
};
