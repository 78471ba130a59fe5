import { evaluateTimes, grid, Scope } from '@rholab/core';
import type { Dataset } from '@rholab/core';
import { pow } from '@rholab/numerics';
import * as z from 'zod';
import { PER_SECOND } from '../model/constants';
import { refuse } from '../model/grids';
import { between, rate } from '../model/schema';
import { transferRate } from './task';
import type { Pair } from './task';

const fluorophore = z.strictObject({
  t2: between(1e-9, 1e30).optional().describe('The dephasing time, in ns; infinite if left out.'),
  lifetime: between(1e-9, 1e30)
    .optional()
    .describe('The fluorescence lifetime, in ns; infinite if left out.'),
  diffusion: rate
    .optional()
    .describe('The rotational diffusion constant of its dipole, in 1/s; 0 if left out.'),
});

export const transferSchema = z.strictObject({
  donor: fluorophore.describe('The fluorophore that is excited at first.'),
  acceptor: fluorophore.describe('The other one.'),
  detuning: between(-1e9, 1e9)
    .default(0)
    .describe('The difference δ of their frequencies, in rad/ns.'),
  coupling: between(-1e9, 1e9)
    .optional()
    .describe('V in rad/ns. The coupling is V times the orientation factor κ.'),
  forsterRadius: between(1e-3, 1e3)
    .optional()
    .describe('R₀ in nm, with distance in place of coupling.'),
  distance: between(1e-2, 1e6).optional().describe('The distance between them, in nm.'),
  times: grid.describe('The output times, in ns.'),
});

export type TransferParameters = z.output<typeof transferSchema>;

export class TransferSystem {
  readonly pair: Pair;
  readonly times: Float64Array;
  readonly span: number;
  readonly coords: Dataset['coords'];

  constructor(parameters: TransferParameters) {
    const both = [parameters.donor, parameters.acceptor];
    const rest = {
      detuning: parameters.detuning,
      dephasing: both.reduce((sum, { t2 = Infinity }) => sum + 1 / t2, 0),
      decay: both.map(({ lifetime = Infinity }) => 1 / lifetime),
      diffusion: both.map(({ diffusion = 0 }) => diffusion * PER_SECOND),
    };
    this.pair = { ...rest, coupling: couplingOf(parameters, rest) };
    this.times = evaluateTimes(new Scope(undefined, NaN), parameters.times, [
      'parameters',
      'times',
    ]);
    this.span = this.times[this.times.length - 1];
    this.coords = { t: { values: this.times, unit: 'ns' } };
  }

  /** A row holds the donor's populations, and then the acceptor's. */
  dataset(row: Float64Array): Dataset {
    const count = this.times.length;
    const [donor, acceptor] = [0, count].map((at) => ({
      dims: ['t'],
      re: row.slice(at, at + count),
    }));
    return { coords: this.coords, data: { donor, acceptor } };
  }
}

function couplingOf(
  { coupling, forsterRadius, distance }: TransferParameters,
  pair: Omit<Pair, 'coupling'>,
): number {
  const either = 'Give either coupling, or forsterRadius with distance.';
  if (coupling !== undefined) {
    if (forsterRadius ?? distance)
      refuse(
        forsterRadius ? 'forsterRadius' : 'distance',
        'The coupling is already given.',
        either,
      );
    return coupling;
  }
  if (!forsterRadius || !distance)
    refuse(
      forsterRadius ? 'distance' : distance ? 'forsterRadius' : 'coupling',
      'This is missing.',
      either,
    );
  if (pair.decay[0] === 0)
    refuse('donor', "A Förster radius needs the donor's lifetime.", 'Give lifetime.');
  if (pair.dephasing === 0)
    refuse('donor', 'A Förster radius needs dephasing.', 'Give t2 for the donor or the acceptor.');
  // κ² is ⅔ on average.
  return Math.sqrt(
    (pow(forsterRadius / distance, 6) * pair.decay[0]) / ((2 / 3) * transferRate(pair, 1)),
  );
}
