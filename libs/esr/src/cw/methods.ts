// The ways to G(z) = vᵀ·(A + z)⁻¹·v.
import { positiveNumber } from '@rholab/core';
import * as z from 'zod';
import { GUPTA_2021, MORO_1981, SCHNEIDER_1989 } from '../citations';
import { HYPERFINE_UNITS } from '../model/constants';
import { leastWidth } from '../model/scales';
import {
  CG_OPTIONS,
  cgSolver,
  GMRES_OPTIONS,
  gmresSolver,
  RATIONAL_OPTIONS,
  rationalSolver,
  steps,
} from '../solvers/options';
import { given } from '../truncation/options';
import { cwMethod } from './declare';
import { scoutOf } from './experiment';

const poles = z
  .boolean()
  .default(false)
  .describe('Adds the eigenvalues of the matrix, and their weights.');

const lanczos = cwMethod({
  id: 'cs-lanczos',
  title: 'Complex symmetric Lanczos',
  description:
    'Reduces the matrix to a tridiagonal one, whose continued fraction gives all points at once.',
  version: 1,
  citations: [MORO_1981, SCHNEIDER_1989],
  options: { steps, poles },
  solver: (options) => ({
    ...scoutOf(options.tolerance),
    ...(options.steps !== 'auto' && { steps: options.steps }),
    ...(options.poles && { poles: true }),
  }),
});

const gradients = cwMethod({
  id: 'cs-cg',
  title: 'Complex symmetric conjugate gradients',
  description:
    'Builds the same tridiagonal matrix from one solve at the centre of the spectrum, whose residual shows when to stop.',
  version: 1,
  citations: [SCHNEIDER_1989],
  options: {
    steps,
    poles,
    shift: positiveNumber
      .optional()
      .describe(
        'The half width at which it solves, in the unit of lorentzian; that of the lines if left out, or else 1 G.',
      ),
  },
  solver(options, { species, widthUnit }) {
    const width = Math.min(...species.map(leastWidth));
    const shift = options.shift ? options.shift * widthUnit : width || HYPERFINE_UNITS.G;
    const { tolerance, poles } = options;
    return {
      kind: 'gradients',
      tolerance: tolerance / 10,
      steps: given(options.steps),
      shift: shift - width,
      poles,
    };
  },
});

const cgSweep = cwMethod({
  id: 'cg-sweep',
  title: 'Conjugate gradients at each point',
  description:
    'Solves one preconditioned system at each point, so the Hamiltonian may follow the field.',
  version: 1,
  citations: [SCHNEIDER_1989],
  options: CG_OPTIONS,
  solver: cgSolver,
});

const gmresSweep = cwMethod({
  id: 'gmres-sweep',
  title: 'GMRES at each point',
  description: 'Solves one system at each point by restarted GMRES.',
  version: 1,
  citations: [GUPTA_2021],
  options: GMRES_OPTIONS,
  solver: gmresSolver,
});

const rational = cwMethod({
  id: 'rational-arnoldi',
  title: 'Rational Arnoldi',
  description:
    'Solves at a few shifts, each where the residual is largest, and projects the matrix on those solutions.',
  version: 1,
  citations: [GUPTA_2021],
  options: RATIONAL_OPTIONS,
  solver: rationalSolver,
});

const dense = cwMethod({
  id: 'dense-resolvent',
  title: 'Dense resolvent',
  description:
    'Reduces the whole matrix to Hessenberg form, and solves directly at each point. It is the baseline, for up to 3,000 states.',
  version: 1,
  citations: [MORO_1981],
  options: { poles },
  solver: ({ poles }) => ({ kind: 'dense', poles }),
});

export const LIOUVILLE_METHODS = [lanczos, gradients, cgSweep, gmresSweep, rational, dense];
