import { numeric, positiveNumber } from '@rholab/core';
import * as z from 'zod';

const real = numeric(z.number().min(-1e9).max(1e9));
const length = numeric(z.number().min(1e-3).max(1e6));
const triple = z.array(real).length(3);
const word = z.union([z.string().min(1), z.int()], { error: 'a name or a number' });
const euler = triple.optional().describe('α, β and γ of Rz(α)·Ry(β)·Rz(γ), in degrees.');

const document = <const Formats extends readonly [string, ...string[]]>(formats: Formats) =>
  ({
    format: z.enum(formats).optional().describe('The format of the text.'),
    text: z.string().describe('The content of the file. { file: NAME } stands for it.'),
  }) as const;

const chi = z.union(
  [
    z.array(triple).length(3),
    z.strictObject({
      axial: real.describe('Δχ_ax = 3χ_zz/2.'),
      rhombic: real.optional().describe('Δχ_rh = χ_xx − χ_yy; 0 if left out.'),
      euler,
    }),
  ],
  { error: 'a 3×3 matrix or {axial, rhombic, euler}' },
);

const structure = z
  .strictObject({
    ...document(['pdb']),
    model: z
      .union([numeric(z.int()), z.literal('all')], { error: 'the number of a model, or all' })
      .optional()
      .describe(
        'The model to use; the first if left out. "all" averages the shifts over the models.',
      ),
    chain: word.optional().describe('The chain to use; all if left out.'),
  })
  .optional()
  .describe('The atoms, from a PDB file.');

const cube = {
  center: triple.describe('Its centre, in Å.'),
  size: length.describe('Its edge, in Å.'),
};
const field = z
  .strictObject({ ...cube, spacing: length.default(1).describe('Between nodes, in Å.') })
  .optional()
  .describe('A cube in which to report the shift on a grid, as the variable "field".');
const atoms = z.array(z.string().min(1)).min(1).optional();

const source = z.strictObject({
  position: triple.optional().describe('The centre of a point or a Gaussian, in Å.'),
  sigma: z
    .union([numeric(z.number().min(0).max(1e6)), z.array(length).length(3)], {
      error: 'one standard deviation or three',
    })
    .optional()
    .describe('The standard deviations of a Gaussian, in Å. Without them it is a point.'),
  euler,
  cube: z
    .strictObject(document(['cube']))
    .optional()
    .describe('A density from a Gaussian cube file.'),
  weight: positiveNumber.default(1).describe('Its population. The weights are normalised.'),
  chi: chi.optional().describe('Its own tensor, in place of the common one.'),
});

export const pcsParameters = z.strictObject({
  chi: chi.optional().describe('The susceptibility tensor, in 10⁻³² m³.'),
  sources: z.array(source).min(1).describe('The parts of the probability density of the centre.'),
  nuclei: z.array(triple).min(1).optional().describe('The positions of the nuclei, in Å.'),
  structure,
  atoms: atoms.describe('The names of the atoms of the structure to report; all if left out.'),
  field,
  shiftTensors: z.boolean().default(false).describe('Also report the full shift tensors.'),
  momentRank: numeric(z.int().min(0).max(60))
    .optional()
    .describe('Also report the multipole moments of the density, up to this rank.'),
});

const shiftFile = z.strictObject(document(['npc', 'csv']));
const shiftList = z
  .array(
    z.strictObject({
      position: triple.describe('Of the nucleus, in Å.'),
      pcs: real.describe('The measured shift, in ppm.'),
      error: numeric(z.number().min(0)).default(0).describe('Its standard error; 0 if unknown.'),
    }),
  )
  .min(1);
const SHIFTS = 'a file, or a list of {position, pcs, error}';
const shiftSet = z.union([shiftFile, shiftList], { error: SHIFTS });

export const pcsFitParameters = z.strictObject({
  shifts: z
    .union([shiftFile, shiftList, z.array(shiftSet).min(1)], { error: SHIFTS })
    .describe('The measured shifts. Several files or lists are several metals at one site.'),
  structure,
  unmatched: z
    .enum(['refuse', 'skip'])
    .default('refuse')
    .describe('What to do with shifts that match no atom. Either way they are named.'),
  start: z
    .union(
      [
        triple,
        z.strictObject({
          residue: word.describe('Its number, with any insertion code.'),
          atom: z.string().describe('Its name.'),
          chain: word.optional().describe('Its chain, if several have it.'),
        }),
      ],
      { error: 'a position or {residue, atom}' },
    )
    .optional()
    .describe('Where to look for the centre. Without it, the whole structure is searched.'),
  fixPosition: z.boolean().default(false).describe('Keep the centre at "start".'),
  atoms: atoms.describe(
    'The names of the atoms whose shifts to predict; by default those in the list.',
  ),
  field,
  region: z.strictObject(cube).optional().describe('The cube in which to reconstruct a density.'),
  chi: chi.optional().describe('The tensor of a density, in 10⁻³² m³. It is fitted if left out.'),
  probes: z
    .array(triple)
    .min(1)
    .optional()
    .describe('Positions at which to report the density, in Å.'),
});

export type PcsParameters = z.output<typeof pcsParameters>;
export type FitParameters = z.output<typeof pcsFitParameters>;
export type GivenTensor = z.output<typeof chi>;
export type GivenShifts = z.output<typeof shiftSet>;
