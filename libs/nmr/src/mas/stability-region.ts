// The model `runge-kutta-stability`: one step of y′ = λy over the plane of z = hλ, from a scheme's tableau.
import { evaluateGrid, grid, Scope } from '@rholab/core';
import type { Method, Model } from '@rholab/core';
import { cAbs, cExp, complex, cSub, stabilityFunction } from '@rholab/numerics';
import type { GeneralTableau } from '@rholab/numerics';
import * as z from 'zod';
import { KRISTENSEN_2001, SCHEMES } from './schemes';

const TABLEAUS = new Map(
  SCHEMES.flatMap(({ id, scheme: { tableau, lawson } }) =>
    tableau && !lawson ? [[id, tableau] as const] : [],
  ),
);

const parameters = z.strictObject({
  scheme: z
    .enum([...TABLEAUS.keys()])
    .describe('The method of mas-exchange whose tableau is taken.'),
  real: grid.describe('The real parts of z.'),
  imaginary: grid.describe('The imaginary parts of z.'),
});

interface Plane {
  readonly tableau: GeneralTableau;
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

export const tableauStability: Method<Plane> = {
  id: 'stability-function',
  title: 'Stability function',
  description: 'Solves the stages of the tableau at each point.',
  version: 1,
  citations: [KRISTENSEN_2001],
  options: z.strictObject({}),
  tighten: {},
  equation: () => ({ name: 'stability function', exact: true }),
  memory: ({ real, imaginary }) => 200 * real.length * imaginary.length,
  refusal: () => null,
  seconds: ({ real, imaginary }) => 2e-5 * real.length * imaginary.length,
  solve({ tableau, real, imaginary }) {
    const points = Array.from(imaginary).flatMap((im) => Array.from(real, (re) => complex(re, im)));
    const factors = points.map((point) => stabilityFunction(tableau, point));
    const dims = ['imaginary', 'real'];
    const growth = Float64Array.from(factors, cAbs);
    return {
      coords: { real: { values: real }, imaginary: { values: imaginary } },
      data: {
        stable: { dims, re: growth.map((value) => Number(value <= 1 + 1e-14)) },
        growth: { dims, re: growth },
        error: { dims, re: growth.map((_, k) => cAbs(cSub(cExp(points[k]), factors[k]))) },
      },
      errorEstimate: 1e-14 * growth.reduce((most, value) => Math.max(most, value), 1),
    };
  },
};

export const stabilityRegion: Model<Plane, z.infer<typeof parameters>> = {
  id: 'runge-kutta-stability',
  title: 'Stability region of a Runge–Kutta scheme',
  description:
    'The growth and the error of one step over the complex plane, and where the step is stable.',
  equations: {
    'Stability function': String.raw`\mu(z) = 1 + z\,b^\mathsf{T}(1 - z\,a)^{-1}\mathbf 1`,
  },
  parameters,
  build: (given) => ({
    tableau: TABLEAUS.get(given.scheme) as GeneralTableau,
    real: evaluateGrid(new Scope(), given.real, ['parameters', 'real']),
    imaginary: evaluateGrid(new Scope(), given.imaginary, ['parameters', 'imaginary']),
  }),
  check: () => [],
  candidates: () => [{ method: tableauStability.id, reason: 'it is the only method' }],
};
