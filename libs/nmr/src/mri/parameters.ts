import { expression, grid, identifier, numeric, positiveNumber } from '@rholab/core';
import * as z from 'zod';

const real = numeric(z.number());
const index = numeric(z.int().min(0));
const text = z.string().meta({ contentMediaType: 'text/plain' });
const isotope = z.string().optional().describe('The isotope; that of the first spin if left out.');

const voxels = z.strictObject({
  shape: z.array(z.int().min(1)).min(1).max(3).describe('The count of voxels along each axis.'),
  values: z.array(z.number()).describe('The voxels, row-major. They fill the box.'),
  imaginary: z.array(z.number()).optional().describe('Their imaginary parts, for a coil.'),
});
const map = z.union([z.number(), z.string(), voxels], {
  error: 'a number, an expression in x, y and z, or { file }',
});
export type MapSource = z.infer<typeof map>;

const velocity = z.array(map).max(3).optional();
const waveform = z.union([z.number(), z.string(), z.array(expression).min(1)], {
  error: 'a number, a list or an expression in t',
});
const gradient = z.array(expression).max(3).optional().describe('One entry an axis, in T/m.');
const rf = z.strictObject({
  amplitude: waveform.describe('The nutation frequency, in Hz; with a shape, that at 100%.'),
  phase: waveform.optional().describe('In degrees.'),
  offset: waveform.optional().describe('In Hz. A positive one excites spins above the carrier.'),
  steps: expression.optional().describe('The equal slices over which the waveforms are held.'),
  shape: text.optional().describe('A Bruker shape file, as { file: NAME } or as its text.'),
  isotope,
});
export type Rf = z.infer<typeof rf>;

const SIMPLE_EVENTS = [
  z.strictObject({
    pulse: expression.describe('The angle of an instant rotation, in degrees.'),
    phase: expression.optional().describe('In degrees. Phase 0 takes +z to +y.'),
    isotope,
  }),
  z.strictObject({
    duration: expression.describe('The time of evolution, in s.'),
    gradient,
    rf: rf.optional().describe('The radio-frequency field during it.'),
  }),
  z.strictObject({
    select: z.array(expression).min(1).describe('The coherence orders to keep.'),
    isotope,
  }),
  z.strictObject({
    acquire: expression.describe('So many times: sample, then evolve for dwell.'),
    dwell: expression.describe('The time between samples, in s.'),
    gradient,
    phase: expression.optional().describe("The receiver's phase, in degrees."),
    offset: expression.optional().describe("The receiver's offset from the carrier, in Hz."),
    isotope,
  }),
  z.strictObject({
    pulseq: text.describe('A Pulseq sequence, as { file: NAME } or as its text.'),
    isotope,
  }),
] as const;

export type SequenceEvent =
  | z.infer<(typeof SIMPLE_EVENTS)[number]>
  | { repeat: number | string; index?: string; events: SequenceEvent[] };

const AN_EVENT = { error: 'an event: pulse, duration, select, acquire, repeat or pulseq' };

function event(loops: number): z.ZodType<SequenceEvent> {
  if (loops === 0) return z.union(SIMPLE_EVENTS, AN_EVENT);
  const loop = z.strictObject({
    repeat: expression.describe('How often to run the events.'),
    index: identifier.optional().describe('A name for the count of passes, from 0.'),
    events: z.array(event(loops - 1)).describe('The body of the loop. Loops nest three deep.'),
  });
  return z.union([...SIMPLE_EVENTS, loop], AN_EVENT);
}

const spin = z.strictObject({
  name: identifier.optional().describe("Its name in the species' initial."),
  isotope: z.string().default('1H').describe('Such as 1H, 13C or 23Na.'),
  shift: expression.default(0).describe('The chemical shift, in ppm.'),
  t1: map.optional().describe('The longitudinal relaxation time, in s.'),
  t2: map.optional().describe('The transverse relaxation time, in s.'),
  polarization: expression.default(1).describe('⟨2Sz⟩ at the start, for a unit of concentration.'),
  equilibrium: expression.default(1).describe('The polarization to which it relaxes.'),
  position: z.array(real).length(3).optional().describe('In Å, for dipolar relaxation.'),
});

const species = z.strictObject({
  name: z.string().optional().describe('Its name in reactions.'),
  spins: z.array(spin).min(1).max(200).describe('The nuclei of one molecule.'),
  couplings: z
    .array(z.tuple([index, index, expression]))
    .default([])
    .describe('Each is [spin, spin, J in Hz]. Spins count from 0.'),
  concentration: map.default(1).describe('At the start.'),
  diffusion: z
    .union([...map.options, z.array(z.array(expression))], { error: 'a map or a matrix' })
    .default(0)
    .describe('In m²/s: a map, or a matrix with one row an axis.'),
  velocity: velocity.describe("Overrides the sample's."),
  initial: z
    .string()
    .optional()
    .describe(
      'X of ρ = c(1 + X)/dim, an expression of named spins. It replaces the polarizations.',
    ),
  correlationTime: positiveNumber
    .optional()
    .describe('In s. Adds Redfield dipolar relaxation, from the positions of the spins.'),
});

export const spatialNmrParameters = z.strictObject({
  constants: z.record(identifier, expression).default({}).describe('Names for any expression.'),
  field: positiveNumber.describe('B₀, in T.'),
  carrier: z.record(z.string(), real).default({}).describe('By isotope, in ppm; 0 if left out.'),
  sample: z
    .strictObject({
      size: z
        .array(positiveNumber)
        .min(1)
        .max(3)
        .describe('The edges of a box centred on 0, in m.'),
      boundary: z.enum(['periodic', 'reflecting']).default('periodic').describe('Of the box.'),
      velocity: velocity.describe('One map an axis, in m/s.'),
      b0: map.optional().describe('The error of the field, in T.'),
      b1: map.optional().describe('The factor on every pulse.'),
      coil: map.optional().describe("The receiver's complex sensitivity."),
    })
    .optional()
    .describe('The space; one point if left out.'),
  species: z.array(species).min(1).max(200).describe('The molecules.'),
  reactions: z
    .array(
      z.strictObject({
        from: z.string().describe('The name of the reactant.'),
        to: z.string().describe('The name of the product.'),
        rate: map.describe('In 1/s.'),
        map: z
          .array(z.int().min(0).nullable())
          .optional()
          .describe('Spin k becomes spin map[k] of the product, or is lost if that is null.'),
      }),
    )
    .default([])
    .describe('First-order reactions.'),
  scan: z
    .record(identifier, grid)
    .default({})
    .describe('Named grids, which the sequence may use. Each becomes a leading coord.'),
  sequence: z.array(event(3)).min(1).describe('The events, in order.'),
  probes: z
    .array(z.array(real).max(3))
    .default([])
    .describe('Positions at which to report the final magnetization, in m.'),
  spectrum: z
    .strictObject({
      broadening: numeric(z.number().min(0)).default(0).describe('Added line width, in Hz.'),
      phase: real.default(0).describe('In degrees. With 0, a pulse of phase 0 gives absorption.'),
      join: z
        .boolean()
        .default(false)
        .describe('Joins the samples along the last scan into one decay, as for pure shifts.'),
    })
    .optional()
    .describe('Adds the Fourier transform of the samples, on a ppm axis.'),
  image: z
    .strictObject({
      points: z
        .array(numeric(z.int().min(1).max(1024)))
        .optional()
        .describe('The pixels along each axis; by default, those that the samples resolve.'),
    })
    .optional()
    .describe('Adds the magnitude image of all samples of all scans.'),
});

export type Parameters = z.infer<typeof spatialNmrParameters>;
