// Forecasts of work. They use only the problem, never a clock, so `auto` chooses alike everywhere.
import { equalIntervals, linspace, spectralRadius, Tape } from '@rholab/numerics';
import type { SparseMatrix } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import { lindbladTerms } from './lindblad';

/** Seconds for one multiply-add in a sparse kernel and in a dense one, and for one call of a kernel. */
export const SPARSE_SECONDS = 2e-10;
export const DENSE_SECONDS = 1e-10;
const CALL_SECONDS = 6e-7;
/** The generator's own planes, the state, and a dense copy of it while it is set up or read. */
const GENERATOR_VECTORS = 8;

export interface Workload {
  /** The length of a packed density matrix. */
  readonly size: number;
  /** The spectral radius, integrated over the span: the phase that the fastest mode runs through. */
  readonly angle: number;
  /** The number of outputs, or of steps of the given length if that is larger. */
  readonly stops: number;
  /** How many different output intervals follow each other. */
  readonly intervals: number;
  readonly driven: boolean;
  /** Seconds for one application of the generator. */
  readonly application: number;
}

/** The bytes of a run that keeps this many copies of ρ. */
export function memoryFor({ space, times, parameters }: OpenSystem, vectors: number): number {
  const outputs = times.length * (2 + 4 * Object.keys(parameters.observables).length);
  return 8 * (space.dimension * space.dimension * (vectors + GENERATOR_VECTORS) + outputs);
}

export function workloadOf(system: OpenSystem, step = Infinity): Workload {
  const { dimension } = system.space;
  const { sandwiches, channels } = lindbladTerms(system);
  const tape = new Tape(channels.map(({ shape }) => shape));
  const samples = linspace(0, system.duration, system.isDriven ? 64 : 1);
  let radius = 0;
  for (const time of samples) {
    tape.evaluate(time).forEach((weight, k) => {
      if (Number.isFinite(weight))
        radius += (Math.abs(weight) * spectralRadius(channels[k].box)) / samples.length;
    });
  }
  const perRow = (matrix: SparseMatrix | null): number => (matrix ? matrix.entries / dimension : 0);
  const terms = sandwiches.reduce((sum, { left, right }) => sum + perRow(left) + perRow(right), 10);
  return {
    size: dimension * dimension,
    angle: radius * system.duration,
    stops: Math.max(system.times.length, system.duration / step),
    intervals: equalIntervals(0, system.times).filter(({ interval }) => interval > 0).length,
    driven: system.isDriven,
    application: CALL_SECONDS + SPARSE_SECONDS * dimension * dimension * terms,
  };
}

/** The exponentials that Magnus steps take, their error estimates included. */
export function magnusSteps({ angle, stops }: Workload): number {
  return 6 * Math.max(stops, angle);
}
