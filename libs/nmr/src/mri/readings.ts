import type { Coord, Dataset, Variable } from '@rholab/core';
import { clockOf } from './sequence/stages';
import type { MriSystem } from './system';
import { withViews } from './views';

/** What a run reports, as parts of one row of numbers. Each part is row-major, with the scans first. */
export class Readings {
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly mx: Float64Array;
  readonly my: Float64Array;
  readonly mz: Float64Array;

  constructor(
    private readonly system: MriSystem,
    readonly row: Float64Array = new Float64Array(widthOf(system)),
  ) {
    const samples = system.scans.length * system.samples;
    const probes = system.scans.length * system.parameters.probes.length;
    [this.re, this.im] = [0, 1].map((k) => row.subarray(k * samples, (k + 1) * samples));
    [this.mx, this.my, this.mz] = [0, 1, 2].map((k) =>
      row.subarray(2 * samples + k * probes).subarray(0, probes),
    );
  }

  dataset(stderr?: Float64Array): Dataset {
    const { system } = this;
    const { samples, scanCoords, parameters } = system;
    const scans = Object.keys(scanCoords);
    const counting = (length: number): Coord => ({
      values: Float64Array.from({ length }, (_, k) => k),
    });
    const coords = { ...scanCoords };
    const data: Record<string, Variable> = {};
    if (samples > 0) {
      coords.sample = counting(samples);
      data.signal = {
        dims: [...scans, 'sample'],
        re: this.re.slice(),
        im: this.im.slice(),
        ...(stderr && { stderr }),
      };
      data.time = clockTimes(system);
    }
    if (parameters.probes.length > 0) {
      coords.probe = counting(parameters.probes.length);
      data.mxy = { dims: [...scans, 'probe'], re: this.mx.slice(), im: this.my.slice() };
      data.mz = { dims: [...scans, 'probe'], re: this.mz.slice() };
    }
    return withViews(system, { coords, data });
  }
}

export const widthOf = ({ scans, samples, parameters }: MriSystem): number =>
  scans.length * (2 * samples + 3 * parameters.probes.length);

/** The time of each sample. It has the scans' dims only if they change it. */
function clockTimes({ scans, samples, scanCoords }: MriSystem): Variable {
  const times = new Float64Array(scans.length * samples);
  let index = 0;
  for (const stages of scans) {
    let clock = 0;
    for (const stage of stages) {
      for (let k = 0; k < stage.samples; k++) times[index++] = clock + k * stage.duration;
      clock += clockOf(stage);
    }
  }
  return times.every((time, k) => time === times[k % samples])
    ? { dims: ['sample'], re: times.slice(0, samples), unit: 's' }
    : { dims: [...Object.keys(scanCoords), 'sample'], re: times, unit: 's' };
}
