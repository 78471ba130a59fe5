import type { Citation } from '@rholab/core';

export const ZHOU_2024: Citation = {
  key: 'Zhou2024',
  authors: ['L. Zhou', 'X. Gao', 'Z. Shuai'],
  title:
    'A stochastic Schrödinger equation and matrix product state approach to carrier transport in organic semiconductors with nonlocal electron–phonon interaction',
  source: 'J. Chem. Phys.',
  volume: 161,
  page: '084118',
  year: 2024,
};

export const SUESS_2014: Citation = {
  key: 'Suess2014',
  authors: ['D. Suess', 'A. Eisfeld', 'W. T. Strunz'],
  title: 'Hierarchy of stochastic pure states for open quantum system dynamics',
  source: 'Phys. Rev. Lett.',
  volume: 113,
  page: '150403',
  year: 2014,
};
