import { grid, LIMITS } from '@rholab/core';
import type { Dataset, Warning } from '@rholab/core';
import * as z from 'zod';
import { BOHR, GAUSSIAN_WIDTH, MHZ, PER_SECOND } from '../model/constants';
import { gridOf, refuse } from '../model/grids';
import { hasSharpLines, highFieldDoubts } from '../model/scales';
import { between, gTensor, mixtureOf, MOLECULE, seconds } from '../model/schema';
import { meanOf, principal, speciesOf } from '../model/species';
import type { Species } from '../model/species';

const LONGEST = 1e9;

const keys = {
  ...MOLECULE,
  T2e: seconds.optional().describe("The electron's transverse relaxation time, in s."),
  T1e: seconds.optional().describe("The electron's longitudinal relaxation time, in s."),
  T1n: seconds.optional().describe('The relaxation time of each nucleus, in s.'),
  gaussian: between(0, 1e6)
    .optional()
    .describe(
      "The full width at half maximum of a static spread of the electron's frequency, in MHz.",
    ),
};

export const eldorSchema = z.strictObject({
  ...keys,
  g: gTensor,
  ...mixtureOf(keys),
  field: between(1e-6, 1e6).describe('In mT.'),
  mixingTimes: grid.describe('The times between the second pulse and the third, in ns.'),
  f1: grid.optional().describe('The first frequency, in MHz from the resonance of the mean g.'),
  f2: grid.optional().describe('The second frequency.'),
  t1: grid.optional().describe('The times between the first two pulses, in ns; in place of f1.'),
  t2: grid.optional().describe('The times after the third pulse, in ns; in place of f2.'),
  pathway: z
    .enum(['Sc-', 'Sc+'])
    .default('Sc-')
    .describe('The coherence orders +1, 0, −1, which form an echo, or +1, 0, +1.'),
  deadTimes: z
    .array(between(0, LONGEST))
    .length(2)
    .optional()
    .describe('The t1 and t2 at which the transforms start, in ns.'),
});

export type EldorParameters = z.output<typeof eldorSchema>;

/** What is recorded, as plain data. */
export interface Acquisition {
  readonly mixingTimes: Float64Array;
  /** Two grids of times, or of angular frequencies. */
  readonly axes: readonly Float64Array[];
  readonly inTime: boolean;
  readonly deadTimes: readonly number[];
  readonly isEcho: boolean;
}

export class EldorSystem {
  readonly species: readonly Species[];
  readonly acquisition: Acquisition;
  /** The number of values of the signal. */
  readonly size: number;
  private readonly coords: Dataset['coords'];

  constructor(parameters: EldorParameters) {
    const { field, deadTimes = [0, 0] } = parameters;
    const inTime = !!(parameters.t1 ?? parameters.t2);
    const names = inTime ? (['t1', 't2'] as const) : (['f1', 'f2'] as const);
    if (inTime && (parameters.f1 ?? parameters.f2))
      refuse(
        parameters.f1 ? 'f1' : 'f2',
        'The signal runs over times or over frequencies.',
        'Give t1 and t2, or f1 and f2.',
      );
    if (inTime && deadTimes.some(Boolean))
      refuse(
        'deadTimes',
        'These belong to the transforms over f1 and f2.',
        'Start t1 and t2 at the dead times.',
      );
    const grids = names.map((name) =>
      gridOf(
        parameters[name] ??
          refuse(name, `The key "${name}" is missing.`, 'Give f1 and f2, or t1 and t2.'),
        name,
        inTime ? 0 : -1e6,
        inTime ? LONGEST : 1e6,
      ),
    );
    const mixingTimes = gridOf(parameters.mixingTimes, 'mixingTimes', 0, LONGEST);
    this.size = mixingTimes.length * grids[0].length * grids[1].length;
    if (this.size > LIMITS.gridPoints)
      refuse(
        names[0],
        `The signal would have ${this.size} values, and the limit is ${LIMITS.gridPoints}.`,
        'Use fewer points.',
      );
    this.coords = {
      mixingTime: { values: mixingTimes, unit: 'ns' },
      ...Object.fromEntries(
        names.map((name, k) => [name, { values: grids[k], unit: inTime ? 'ns' : 'MHz' }]),
      ),
    };
    const axes = inTime ? grids : grids.map((values) => values.map((f) => f * MHZ));
    this.acquisition = {
      mixingTimes,
      axes,
      inTime,
      deadTimes,
      isEcho: parameters.pathway === 'Sc-',
    };
    const carrier = meanOf(principal(parameters.g)) * BOHR * field;
    const rateOf = (time = Infinity): number => PER_SECOND / time;
    this.species = speciesOf<Partial<EldorParameters>>(
      parameters,
      { field, carrier, highField: true },
      (own) => ({
        transverse: rateOf(own.T2e),
        tilted: 0,
        electron: rateOf(own.T1e),
        nuclear: rateOf(own.T1n),
        spread: (MHZ * (own.gaussian ?? 0)) / GAUSSIAN_WIDTH,
      }),
    );
    if (!inTime && this.species.some(hasSharpLines))
      refuse('T2e', 'Nothing gives the lines a width.', 'Add T2e, or ask for t1 and t2.');
  }

  warnings(): Warning[] {
    return highFieldDoubts(this.species, 'This model leaves them out.');
  }

  dataset(signal: Float64Array): Dataset {
    const [re, im] = [0, 1].map((offset) =>
      Float64Array.from({ length: this.size }, (_, k) => signal[2 * k + offset]),
    );
    const unit = this.acquisition.inTime ? undefined : 'ns²';
    return {
      coords: this.coords,
      data: { signal: { dims: Object.keys(this.coords), re, im, unit } },
    };
  }
}
