import type { Parameters } from '../parameters';
import type { Readings } from '../readings';
import { scheduleOf } from '../schedule';
import type { Schedule, Step } from '../schedule';
import type { BasisOptions } from '../spin/space';
import { buildSystem } from '../system';
import type { MriSystem } from '../system';
import type { Molecule } from './molecule';

/** What a thread needs to build the problem again. */
export interface Recipe {
  readonly parameters: Parameters;
  readonly basis: BasisOptions;
}

export const recipeOf = ({ parameters }: MriSystem, { basis }: Schedule): Recipe => ({
  parameters,
  basis,
});

export function rebuild({ parameters, basis }: Recipe): [MriSystem, Schedule] {
  const system = buildSystem(parameters);
  return [system, scheduleOf(system, basis)];
}

/** A molecule with a place, which stays or moves. */
export interface Carrier {
  readonly molecule: Molecule;
  readonly position: Float64Array;
  /** Evolves for the stage's duration: for an acquisition, one dwell. */
  advance(step: Step): void;
}

/** Takes a started molecule through one scan, and adds its signal from sample `first` on. */
export function follow(
  system: MriSystem,
  steps: readonly Step[],
  carrier: Carrier,
  readings: Readings,
  first: number,
): void {
  const { molecule, position } = carrier;
  let sample = first;
  for (const step of steps) {
    const { stage, active } = step;
    molecule.enter(active);
    if (stage.kind === 'select') continue;
    const [orders, weights] = [
      active.space.orders[stage.isotope],
      active.space.detector[stage.isotope],
    ];
    molecule.turn(orders, stage.phase);
    if (stage.samples === 0) carrier.advance(step);
    for (let k = 0; k < stage.samples; k++, sample++) {
      const [re, im] = [molecule.read(weights, molecule.re), molecule.read(weights, molecule.im)];
      const [a, b] = [system.coil[0].at(position), system.coil[1].at(position)];
      readings.re[sample] += a * re - b * im;
      readings.im[sample] += a * im + b * re;
      carrier.advance(step);
    }
    molecule.turn(orders, -stage.phase - stage.sweep * stage.duration * Math.max(1, stage.samples));
  }
}
