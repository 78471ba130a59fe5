// The schemes of Kristensen et al., each as data for the one engine.
import type { Citation } from '@rholab/core';
import {
  BUTCHER5,
  GAUSS4,
  KUTTA3,
  LOBATTO4,
  PADE3,
  RADAU_I3,
  RADAU_II3,
  RK4,
} from '@rholab/numerics';
import type { ModulatedScheme } from '@rholab/numerics';

export const KRISTENSEN_2001: Citation = {
  key: 'Kristensen2001',
  authors: ['J. H. Kristensen', 'G. L. Hoatson', 'R. L. Vold'],
  title: 'Design and implementation of Runge–Kutta methods for MAS NMR lineshape calculations',
  year: 2001,
  source: 'J. Comput. Phys.',
  volume: 170,
  page: '415',
};

export interface NamedScheme {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly scheme: ModulatedScheme;
}

const EXPLICIT = 'Explicit, and stable while a step is no longer than the time between jumps.';
const SEMI_IMPLICIT =
  'One stage is implicit. It is stable only a little beyond the explicit schemes.';
const LAWSON =
  'Exponentiates the jumps, so it is stable at any rate. It is accurate only while a step is shorter than the time between jumps.';

export const SCHEMES: readonly NamedScheme[] = [
  {
    id: 'mas-rk3',
    title: 'Kutta’s scheme of order 3',
    description: EXPLICIT,
    scheme: { tableau: KUTTA3 },
  },
  {
    id: 'mas-rk4',
    title: 'Classical Runge–Kutta of order 4',
    description: EXPLICIT,
    scheme: { tableau: RK4 },
  },
  {
    id: 'mas-butcher5',
    title: 'Butcher’s scheme of order 5',
    description: EXPLICIT,
    scheme: { tableau: BUTCHER5 },
  },
  {
    id: 'mas-gauss4',
    title: 'Implicit Gauss scheme of order 4',
    description: 'Two coupled implicit stages, stable and accurate at any jump rate.',
    scheme: { tableau: GAUSS4 },
  },
  {
    id: 'mas-radau1',
    title: 'First Radau scheme of order 3',
    description: SEMI_IMPLICIT,
    scheme: { tableau: RADAU_I3 },
  },
  {
    id: 'mas-radau2',
    title: 'Second Radau scheme of order 3',
    description: SEMI_IMPLICIT,
    scheme: { tableau: RADAU_II3 },
  },
  {
    id: 'mas-lobatto4',
    title: 'Lobatto scheme of order 4',
    description: SEMI_IMPLICIT,
    scheme: { tableau: LOBATTO4 },
  },
  {
    id: 'mas-pade3',
    title: 'Implicit scheme of Padé type',
    description:
      'Damps fast jumps at any step. It is of order 3 in a static sample, and tends to order 2 in a spinning one.',
    scheme: { tableau: PADE3 },
  },
  {
    id: 'mas-lawson3',
    title: 'Modified explicit scheme of order 3',
    description: LAWSON,
    scheme: { tableau: KUTTA3, lawson: true },
  },
  {
    id: 'mas-lawson4',
    title: 'Modified explicit scheme of order 4',
    description: LAWSON,
    scheme: { tableau: RK4, lawson: true },
  },
  {
    id: 'mas-lawson5',
    title: 'Modified explicit scheme of order 5',
    description: LAWSON,
    scheme: { tableau: BUTCHER5, lawson: true },
  },
  {
    id: 'mas-eigen',
    title: 'Eigenvalue method',
    description:
      'Holds the generator at its value in the middle of each step, and exponentiates it. It is of order 2, and exact in a static sample.',
    scheme: { tableau: null },
  },
];

export const EQUATION = { name: 'Liouville equation with Markov jumps', exact: true };
