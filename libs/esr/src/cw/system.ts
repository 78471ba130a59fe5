// A continuous-wave spectrum is κ·G(i·s)/π, at offsets s = ḡ·μB·B/ħ − 2πν.
import type { Dataset, Warning } from '@rholab/core';
import { equilibriumOf } from '../liouville/potential';
import { BOHR, GAUSSIAN_WIDTH, GHZ, MHZ } from '../model/constants';
import { gridOf, rangeOf, refuse } from '../model/grids';
import { extentOf, hasSharpLines, highFieldDoubts, leastWidth } from '../model/scales';
import { meanOf, principal, speciesOf } from '../model/species';
import type { Species } from '../model/species';
import type { Pole } from '../solvers/problem';
import type { CwParameters } from './schema';

export class CwSystem {
  readonly species: readonly Species[];
  readonly offsets: Float64Array;
  /** The offset at the reference field, if the Hamiltonian follows the field; else null. */
  readonly origin: number | null;
  /** Half of the peak-to-peak modulation, as an offset. */
  readonly modulation: number;
  /** The offset in one unit of a line width. */
  readonly widthUnit: number;
  private readonly axis: Float64Array;
  /** The slope of the offset along the axis. */
  private readonly slope: number;
  private readonly isFieldSweep: boolean;

  constructor(private readonly parameters: CwParameters) {
    const { field, mwFrequency, frequencies, highField } = parameters;
    const perField = meanOf(principal(parameters.g)) * BOHR;
    let reference: number;
    this.isFieldSweep = typeof field !== 'number';
    if (typeof field === 'number') {
      if (!frequencies)
        refuse(
          'field',
          'One field makes no spectrum.',
          'Give a grid of fields with mwFrequency, or add frequencies.',
        );
      for (const key of ['mwFrequency', 'referenceField', 'modulation'] as const)
        if (parameters[key])
          refuse(key, 'This belongs to a sweep of the field.', 'Remove it, or make field a grid.');
      reference = field;
      this.axis = gridOf(frequencies, 'frequencies', 0, 1e5);
      this.offsets = this.axis.map((frequency) => perField * field - GHZ * frequency);
      [this.slope, this.widthUnit, this.origin] = [-GHZ, MHZ, null];
    } else {
      if (frequencies)
        refuse(
          'frequencies',
          'The field and the frequency cannot both be swept.',
          'Make field a number.',
        );
      if (!mwFrequency)
        refuse('mwFrequency', 'A sweep of the field needs mwFrequency.', 'Add it, in GHz.');
      reference = parameters.referenceField ?? (GHZ * mwFrequency) / perField;
      this.axis = gridOf(field, 'field', 0, 1e6);
      this.offsets = this.axis.map((value) => perField * value - GHZ * mwFrequency);
      this.slope = this.widthUnit = perField;
      this.origin = parameters.sweep === 'exact' ? perField * reference - GHZ * mwFrequency : null;
    }
    const unit = this.widthUnit;
    this.modulation = (unit * (parameters.modulation ?? 0)) / 2;
    this.species = speciesOf<Partial<CwParameters>>(
      parameters,
      { field: reference, carrier: perField * reference, highField },
      ({ lorentzian = 0, lorentzianTilt = 0, gaussian = 0 }) => ({
        transverse: (unit * lorentzian) / 2,
        tilted: (unit * lorentzianTilt) / 2,
        electron: 0,
        nuclear: 0,
        spread: (unit * gaussian) / GAUSSIAN_WIDTH,
      }),
    );
    for (const species of this.species) {
      if (leastWidth(species) < 0)
        refuse(
          'lorentzianTilt',
          'This makes the line width negative.',
          'Raise it, or raise lorentzian.',
        );
      if (hasSharpLines(species) && species.sites[0].relaxation.spread === 0)
        refuse('lorentzian', 'Nothing gives the lines a width.', 'Add lorentzian or gaussian.');
    }
  }

  warnings(): Warning[] {
    const { species, axis, parameters } = this;
    const warnings = highFieldDoubts(species, 'Set highField: false to keep them.');
    const [low, high] = rangeOf(axis);
    const { field } = species[0];
    const reach = Math.max(high - low, Math.abs(low - field), Math.abs(high - field));
    if (this.isFieldSweep && parameters.sweep === 'linear' && reach > 0.05 * field) {
      warnings.push({
        code: 'wide-sweep',
        message:
          'The sweep reaches over 5% of the field, where a linear sweep misplaces lines. Set sweep: exact.',
      });
    }
    const [first, last] = rangeOf(this.offsets);
    const isMissed = (one: Species): boolean => {
      const [from, to] = extentOf(one);
      const margin = to - from + 20 * (leastWidth(one) + one.sites[0].relaxation.spread);
      return -last > to + margin || -first < from - margin;
    };
    if (species.every(isMissed)) {
      const centre = Number(this.positionOf(0).toPrecision(6));
      const unit = this.isFieldSweep ? 'mT' : 'GHz';
      warnings.push({
        code: 'off-resonance',
        message: `The sweep misses the spectrum, which lies near ${centre} ${unit}.`,
      });
    }
    return warnings;
  }

  /** The field or the frequency of an offset. */
  positionOf(offset: number): number {
    return this.axis[0] + (offset - this.offsets[0]) / this.slope;
  }

  /** The factors that turn G and dG/dz into the absorption and its derivative. */
  get scales(): [number, number] {
    const scale = Math.abs(this.slope) / Math.PI;
    return [scale, -scale * this.slope];
  }

  /** `parts` are what `Readout` gives. */
  dataset([value, slope]: readonly Float64Array[], poles?: readonly Pole[]): Dataset {
    const [dim, unit] = this.isFieldSweep ? ['B', 'mT'] : ['frequency', 'GHz'];
    const part = (values: Float64Array, offset: number): Float64Array =>
      this.axis.map((_, k) => values[2 * k + offset]);
    const dataset: Dataset = {
      coords: { [dim]: { values: this.axis, unit } },
      data: {
        derivative: { dims: [dim], re: part(slope, 1), unit: `1/${unit}²` },
        absorption: { dims: [dim], re: part(value, 0), unit: `1/${unit}` },
        dispersion: { dims: [dim], re: part(value, 1), unit: `1/${unit}` },
      },
    };
    const [{ potential, sites }] = this.species;
    if (potential && sites.length * this.species.length === 1) {
      for (const name of ['S20', 'S22'] as const)
        dataset.data[name] = { dims: [], re: Float64Array.of(equilibriumOf(potential)[name]) };
    }
    if (poles) {
      const listed = (
        key: keyof Pole,
        scale: number,
      ): { dims: string[]; re: Float64Array; im: Float64Array } => ({
        dims: ['pole'],
        re: Float64Array.from(poles, (pole) => pole[key].re / scale),
        im: Float64Array.from(poles, (pole) => pole[key].im / scale),
      });
      dataset.coords.pole = { values: Float64Array.from(poles.keys()) };
      dataset.data.poles = {
        ...listed('position', this.widthUnit),
        unit: this.isFieldSweep ? 'mT' : 'MHz',
      };
      dataset.data.weights = listed('weight', 1);
    }
    return dataset;
  }
}
