import type { Citation } from '@rholab/core';

export const CAI_2022: Citation = {
  key: 'Cai2022',
  authors: ['Z. Cai', 'J. Lu', 'S. Yang'],
  title: 'Fast algorithms of bath calculations in simulations of quantum system-bath dynamics',
  source: 'Preprint',
  year: 2022,
};

export const CAI_2023: Citation = {
  key: 'Cai2023',
  authors: ['Z. Cai', 'J. Lu', 'S. Yang'],
  title: 'Numerical analysis for inchworm Monte Carlo method: sign problem and error growth',
  source: 'Math. Comp.',
  volume: 92,
  page: '1141',
  year: 2023,
};
