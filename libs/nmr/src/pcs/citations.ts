import type { Citation } from '@rholab/core';

export const SUTURINA_2016: Citation = {
  key: 'Suturina2016',
  authors: ['E. A. Suturina', 'I. Kuprov'],
  title: 'Pseudocontact shifts from mobile spin labels',
  year: 2016,
  source: 'Phys. Chem. Chem. Phys.',
  volume: 18,
  page: '26412',
};
