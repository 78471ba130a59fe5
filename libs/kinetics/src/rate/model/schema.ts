import { complexValue, expression, grid, identifier, unitsSchema } from '@rholab/core';
import { densitySchema } from '@rholab/open-system/baths/density';
import { operator, parametersSchema } from '@rholab/open-system/model/schema';
import * as z from 'zod';

const units = unitsSchema.extend({
  length: z.enum(['bohr', 'angstrom']).optional().describe('The unit of x; bohr if left out.'),
  mass: z
    .enum(['me', 'amu'])
    .optional()
    .describe("The unit of the mass; the electron's if left out."),
});

const table = z.strictObject({
  x: z.array(expression).min(4).describe('Positions in rising order, which cover the range.'),
  value: z.array(expression).min(4).describe('The potential at each position.'),
});

const potential = z.union([z.string(), z.number(), table], {
  error: 'an expression of x, or {x, value}',
});
export type PotentialSource = z.infer<typeof potential>;

export const particleSchema = z.strictObject({
  mass: expression.describe('The mass.'),
  potential: potential.describe(
    'V in the energy unit: an expression of x, or a table that a cubic spline joins.',
  ),
  range: z.tuple([expression, expression]).describe('The positions of the two hard walls.'),
  surface: expression
    .optional()
    .describe('The dividing surface; 0 if left out. The reactants lie to its left.'),
  reactantFrom: expression
    .optional()
    .describe('The left edge of the reactants; the wall if left out.'),
});
export type ParticleSource = z.infer<typeof particleSchema>;

const bath = z.strictObject({
  coupling: operator.describe(
    'What the bath acts through: a function of x, or a Hermitian operator on the states.',
  ),
  density: densitySchema,
  counterterm: z
    .boolean()
    .optional()
    .describe('Adds λ·coupling² to the Hamiltonian; false if left out.'),
});

const fluxData = z.strictObject({
  t: z.array(expression).min(4).max(1000).describe('Times in rising order, best from 0.'),
  value: z.array(expression).min(4).describe('The flux at each time, in 1/time².'),
  stderr: z.array(expression).optional().describe('The standard error of each value.'),
});
export type FluxDataSource = z.infer<typeof fluxData>;

const coordinate = z.strictObject({
  mass: expression.describe('The mass.'),
  potential: z
    .array(potential)
    .min(2)
    .describe('The potential in each basis state, in order: an expression of x, or a table.'),
  range: z.tuple([expression, expression]).describe('The interval in which the coordinate lives.'),
});

const solvent = z.strictObject({
  statistics: z
    .enum(['quantum', 'classical'])
    .optional()
    .describe('Of the equilibrium from which trajectories start; quantum if left out.'),
  coordinates: z
    .array(coordinate)
    .min(1)
    .max(256)
    .describe('Coordinates that meet only through the state of the system.'),
});
export type SolventSource = z.infer<typeof solvent>;

export const rateSchema = z.strictObject({
  units: units.optional().describe('Laboratory units. Without them, ħ = k_B = 1.'),
  constants: z
    .record(identifier, complexValue)
    .optional()
    .describe('Named numbers. Each may be an expression of the others.'),
  particle: particleSchema
    .optional()
    .describe('A particle in one dimension. Give this, or discrete states.'),
  space: parametersSchema.shape.space
    .optional()
    .describe('The parts of a system of discrete states, in tensor order.'),
  operators: parametersSchema.shape.operators,
  hamiltonian: operator.optional().describe('H of the discrete states, in the energy unit.'),
  reactant: operator
    .optional()
    .describe('The projector on the reactant states. It must commute with every coupling.'),
  temperature: expression.describe(
    'Of the system and all baths: in the temperature unit, or as k_B·T in the energy unit.',
  ),
  baths: z
    .array(bath)
    .optional()
    .describe('Independent harmonic baths, in equilibrium with the system.'),
  solvent: solvent
    .optional()
    .describe(
      'For discrete states: coordinates of any potential, beside the baths or in their place.',
    ),
  fluxData: fluxData
    .optional()
    .describe('A flux correlation function from elsewhere, in place of the system.'),
  times: grid
    .optional()
    .describe('The times of the flux. Without them, only the partition functions are reported.'),
});
export type RateParameters = z.infer<typeof rateSchema>;
