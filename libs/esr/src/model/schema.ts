// The keys that describe the molecules, which esr-cw and eldor-2d share.
import { numeric } from '@rholab/core';
import * as z from 'zod';
import { ISOTOPES } from './constants';

export const between = (least: number, most: number): z.ZodType<number> =>
  numeric(z.number().min(least).max(most));

export const rate = between(0, 1e15);
export const seconds = between(1e-16, 1e30);

const tensor = (entry: z.ZodType<number>): z.ZodType<number | number[]> =>
  z.union([entry, z.array(entry).min(2).max(3)], {
    error: 'a number, [perpendicular, parallel] or [x, y, z]',
  });
const triple = (entry: z.ZodType<number>): z.ZodType<number | number[]> =>
  z.union([entry, z.array(entry).length(3)], { error: 'one number or three' });

const angle = between(-3600, 3600);
const frame = (what: string): z.ZodOptional<z.ZodType<number[]>> =>
  z.array(angle).length(3).optional().describe(`The zyz Euler angles of ${what}, in degrees.`);

const nucleus = z.strictObject({
  isotope: z
    .enum(Object.keys(ISOTOPES) as (keyof typeof ISOTOPES)[])
    .optional()
    .describe('Gives spin and gn.'),
  spin: numeric(z.number().min(0.5).max(4.5).multipleOf(0.5, 'A spin is a multiple of 0.5.'))
    .optional()
    .describe('The nuclear spin.'),
  gn: between(-10, 10).optional().describe("The nuclear g factor; 0, or the isotope's."),
  A: tensor(between(-1e5, 1e5)).describe('The principal hyperfine couplings, in hyperfineUnit.'),
  AFrame: frame('the hyperfine tensor'),
});

const coefficient = between(-50, 50).optional();
export const gTensor = tensor(between(0.1, 20)).describe('The principal g values.');

export const MOLECULE = {
  g: gTensor.optional(),
  gFrame: frame('the g tensor'),
  nuclei: z.array(nucleus).max(8).optional().describe('The nuclei that couple to the electron.'),
  hyperfineUnit: z.enum(['MHz', 'mT', 'G']).optional().describe('MHz if left out.'),
  diffusion: tensor(rate).optional().describe('The rotational diffusion tensor D, in 1/s.'),
  correlationTime: tensor(seconds).optional().describe('1/(6D) in s, in place of diffusion.'),
  diffusionFrame: frame('the diffusion tensor and the potential'),
  potential: z
    .strictObject({
      c20: coefficient,
      c22: coefficient,
      c40: coefficient,
      c42: coefficient,
      c44: coefficient,
    })
    .optional()
    .describe('The coefficients of the ordering potential −U/kT.'),
  directorTilt: z
    .union([angle, z.literal('momd')], { error: 'an angle in degrees, or momd' })
    .optional()
    .describe('The angle between field and director, or momd for the average over all.'),
  directorDiffusion: z
    .array(rate)
    .length(2)
    .optional()
    .describe('Diffusion perpendicular to the director and about it, in 1/s.'),
  nonBrownian: z
    .strictObject({
      time: triple(between(0, 1e30)).describe('The residence time, in s.'),
      exponent: triple(between(0, 1)).describe('1 is jump diffusion, and 0.5 free diffusion.'),
    })
    .optional()
    .describe('Turns each rate x of diffusion into x/(1 + time·x)^exponent.'),
  discreteJumps: z
    .strictObject({ sites: numeric(z.int().min(2).max(100)), rate })
    .optional()
    .describe('Jumps among equivalent sites about the z axis of diffusion, at a rate in 1/s.'),
  heisenberg: z
    .strictObject({
      rate,
      partner: z
        .enum(['random', 'aligned'])
        .optional()
        .describe('Whether the partner has any orientation (the default), or the same.'),
    })
    .optional()
    .describe('Heisenberg spin exchange, at a rate in 1/s.'),
};

export type Molecule = z.output<z.ZodObject<typeof MOLECULE>>;

const weight = between(0, 1e30).describe('Its share of the spins, in any unit.');
const MOST_COMPONENTS = 20;
const componentExchange = rate
  .optional()
  .describe('The rate of exchange among the components, in 1/s. For two, k₁₂ + k₂₁.');

interface Mixture<Keys extends z.ZodRawShape> {
  components: z.ZodOptional<
    z.ZodArray<ReturnType<typeof z.strictObject<Keys & { weight: typeof weight }>>>
  >;
  componentExchange: typeof componentExchange;
}

/** The keys of a mixture, each of whose components may set `keys` for itself. */
export function mixtureOf<Keys extends z.ZodRawShape>(keys: Keys): Mixture<Keys> {
  const components = z
    .array(z.strictObject({ ...keys, weight }))
    .min(1)
    .max(MOST_COMPONENTS)
    .optional()
    .describe('Components, each with a weight and the keys in which it differs.');
  return { components, componentExchange };
}
