// The parameters of a radical pair, as a user types them.
import { grid, numeric } from '@rholab/core';
import * as z from 'zod';

export const FREE_ELECTRON_G = 2.00231930436;

export const between = (least: number, most: number): z.ZodType<number> =>
  numeric(z.number().min(least).max(most));

const numberOrGrid = z.union([z.number(), z.string(), ...grid.options], {
  error: 'a number, {from, to, points} or a list of numbers',
});

const nucleus = z.strictObject({
  hyperfine: between(-1e4, 1e4).describe('The isotropic hyperfine coupling, in mT.'),
  spin: numeric(
    z
      .number()
      .min(0.5)
      .max(10)
      .multipleOf(0.5, { error: 'This is no spin.\nWrite a multiple of 0.5.' }),
  )
    .default(0.5)
    .describe('The nuclear spin.'),
});

const radical = z.strictObject({
  g: between(0.1, 20).default(FREE_ELECTRON_G).describe('The isotropic g factor.'),
  t1: between(1e-18, 1e30).optional().describe('The longitudinal relaxation time, in s.'),
  t2: between(1e-18, 1e30)
    .optional()
    .describe('The transverse relaxation time, in s; t1 if left out.'),
  nuclei: z.array(nucleus).max(100).default([]).describe('The nuclei that its electron sees.'),
});

export const pairSchema = z.strictObject({
  contact: between(0.1, 1e4)
    .optional()
    .describe('The contact distance d, in Å. Without it and diffusion, all is in reduced units.'),
  diffusion: between(1e-20, 1e3)
    .optional()
    .describe("The sum D of both radicals' diffusion constants, in cm²/s."),
  mixing: numberOrGrid
    .optional()
    .describe('Q of H₀ = Q(S_Az − S_Bz), in rad/s, in place of radicals and field.'),
  field: numberOrGrid.optional().describe('The magnetic field, in mT.'),
  radicals: z
    .array(radical)
    .length(2, { error: 'A pair has two radicals.\nList A, and then B.' })
    .optional()
    .describe('The radicals A and B.'),
  highField: z.boolean().default(false).describe('Keeps only S_z I_z of each hyperfine term.'),
  exchange: z
    .strictObject({
      j0: between(-1e18, 1e18).describe('J at contact, in rad/s. S lies 2J above T.'),
      decay: between(1e-6, 1e6).optional().describe('λ of J = j0·exp(−λ(r − d)), in 1/Å.'),
      range: between(1e-6, 1e6)
        .optional()
        .describe('The distance over which J falls by 10⁵, in Å, in place of decay.'),
    })
    .optional()
    .describe('The exchange interaction.'),
  reaction: z
    .strictObject({
      singlet: between(0, 1e30).default(0).describe('The rate constant of singlets, in M⁻¹s⁻¹.'),
      triplet: between(0, 1e30).default(0).describe('The rate constant of triplets, in M⁻¹s⁻¹.'),
      form: z
        .enum(['haberkorn', 'population'])
        .default('haberkorn')
        .describe('The sink is κ{P, ρ}/2 for haberkorn, and κPρP for population.'),
    })
    .optional()
    .describe('The intrinsic reactivity at contact.'),
  initial: z
    .enum(['singlet', 'triplet', 't0', 'random'])
    .default('singlet')
    .describe('The electron spin state at birth. Nuclei start unpolarized.'),
  separation: between(0, 1e9)
    .optional()
    .describe('The distance at birth, in Å; contact if left out.'),
  onsager: between(-1e6, 1e6)
    .default(0)
    .describe('The Onsager radius r_c of U = −r_c/r, in Å. A positive one attracts.'),
  scavenging: between(0, 1e18).default(0).describe('The rate at which pairs are removed, in 1/s.'),
  times: grid.optional().describe('The times of survival and polarizationTrace, in s.'),
});

export type PairParameters = z.output<typeof pairSchema>;
