import type { Citation } from '@rholab/core';

export const CASH_1990: Citation = {
  key: 'Cash1990',
  authors: ['J. R. Cash', 'A. H. Karp'],
  title:
    'A variable order Runge-Kutta method for initial value problems with rapidly varying right-hand sides',
  source: 'ACM Trans. Math. Softw.',
  volume: 16,
  page: '201',
  year: 1990,
};

export const DORMAND_1980: Citation = {
  key: 'Dormand1980',
  authors: ['J. R. Dormand', 'P. J. Prince'],
  title: 'A family of embedded Runge-Kutta formulae',
  source: 'J. Comput. Appl. Math.',
  volume: 6,
  page: '19',
  year: 1980,
};

export const HAIRER_1993: Citation = {
  key: 'Hairer1993',
  authors: ['E. Hairer', 'S. P. Nørsett', 'G. Wanner'],
  title: 'Solving Ordinary Differential Equations I: Nonstiff Problems',
  source: 'Springer',
  year: 1993,
};

export const HIGHAM_2005: Citation = {
  key: 'Higham2005',
  authors: ['N. J. Higham'],
  title: 'The scaling and squaring method for the matrix exponential revisited',
  source: 'SIAM J. Matrix Anal. Appl.',
  volume: 26,
  page: '1179',
  year: 2005,
};

export const HUISINGA_1999: Citation = {
  key: 'Huisinga1999',
  authors: ['W. Huisinga', 'L. Pesce', 'R. Kosloff', 'P. Saalfrank'],
  title: 'Faber and Newton polynomial integrators for open-system density matrix propagation',
  source: 'J. Chem. Phys.',
  volume: 110,
  page: '5538',
  year: 1999,
};

export const KONDOV_2001: Citation = {
  key: 'Kondov2001',
  authors: ['I. Kondov', 'U. Kleinekathöfer', 'M. Schreiber'],
  title: 'Efficiency of different numerical methods for solving Redfield equations',
  source: 'J. Chem. Phys.',
  volume: 114,
  page: '1497',
  year: 2001,
};

export const MCLACHLAN_1992: Citation = {
  key: 'McLachlan1992',
  authors: ['R. I. McLachlan', 'P. Atela'],
  title: 'The accuracy of symplectic integrators',
  source: 'Nonlinearity',
  volume: 5,
  page: '541',
  year: 1992,
};

export const TANIMURA_1989: Citation = {
  key: 'Tanimura1989',
  authors: ['Y. Tanimura', 'R. Kubo'],
  title:
    'Time evolution of a quantum system in contact with a nearly Gaussian-Markoffian noise bath',
  source: 'J. Phys. Soc. Jpn.',
  volume: 58,
  page: '101',
  year: 1989,
};

export const ISHIZAKI_2005: Citation = {
  key: 'Ishizaki2005',
  authors: ['A. Ishizaki', 'Y. Tanimura'],
  title:
    'Quantum dynamics of system strongly coupled to low-temperature colored noise bath: Reduced hierarchy equations approach',
  source: 'J. Phys. Soc. Jpn.',
  volume: 74,
  page: '3131',
  year: 2005,
};

export const SHI_2009: Citation = {
  key: 'Shi2009',
  authors: ['Q. Shi', 'L. Chen', 'G. Nan', 'R.-X. Xu', 'Y. Yan'],
  title: 'Efficient hierarchical Liouville space propagator to quantum dissipative dynamics',
  source: 'J. Chem. Phys.',
  volume: 130,
  page: '084105',
  year: 2009,
};

export const GRABERT_1988: Citation = {
  key: 'Grabert1988',
  authors: ['H. Grabert', 'P. Schramm', 'G.-L. Ingold'],
  title: 'Quantum Brownian motion: The functional integral approach',
  source: 'Phys. Rep.',
  volume: 168,
  page: '115',
  year: 1988,
};

export const TOKIEDA_2024: Citation = {
  key: 'Tokieda2024',
  authors: ['M. Tokieda'],
  title:
    'Moment expansion method for composite open quantum systems including a damped oscillator mode',
  source: 'Phys. Rev. A',
  volume: 109,
  page: '062228',
  year: 2024,
};

export const TOKIEDA_2025: Citation = {
  key: 'Tokieda2025',
  authors: ['M. Tokieda'],
  title: 'Testing bath correlation functions for open quantum dynamics simulations',
  source: 'Phys. Rev. Research',
  volume: 7,
  page: '043178',
  year: 2025,
};

export const XU_2009: Citation = {
  key: 'Xu2009',
  authors: ['J. Xu', 'R.-X. Xu', 'M. Luo', 'Y. Yan'],
  title: 'Hierarchical theory of quantum dissipation: Partial fraction decomposition scheme',
  source: 'Preprint',
  year: 2009,
};
