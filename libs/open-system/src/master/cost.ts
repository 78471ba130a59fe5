// Forecasts of work. They use only the problem, never a clock, so `auto` chooses alike everywhere.
import {
  equalIntervals,
  linspace,
  resolventVectors,
  solverVectors,
  spectralRadius,
  Tape,
} from '@rholab/numerics';
import type { SparseMatrix } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import { outputBytes } from '../outputs/readout';
import { lindbladTerms } from './lindblad';
import type { RotatingFrame } from './rotating-frame';

/** Seconds for one multiply-add in a sparse kernel and in a dense one, and for one call of a kernel. */
export const SPARSE_SECONDS = 2e-10;
export const DENSE_SECONDS = 1e-10;
const CALL_SECONDS = 6e-7;
/** The generator's own planes, the state, and a dense copy of it while it is set up or read. */
const GENERATOR_VECTORS = 8;
/** K and Λ of one bath, in two bases and as the kernels read them. */
const BATH_VECTORS = 24;
/** The Schur form of the preconditioner, and the states that are kept between tasks. */
const STATIONARY_VECTORS = 24;
/** Seconds for a dense eigensystem, divided by N³. */
const EIGEN_SECONDS = 2e-8;
/** The applications that one linear solve takes, roughly. */
const SOLVE_APPLICATIONS = 500;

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
  /** Seconds for what no propagator does: Redfield operators, steady states and spectra. */
  readonly setUp: number;
}

/** The bytes of a run that keeps this many copies of ρ. */
export function memoryFor(system: OpenSystem, vectors: number): number {
  const size = system.space.dimension * system.space.dimension;
  const baths = BATH_VECTORS * (system.parameters.baths?.length ?? 0);
  return (
    8 * size * (vectors + GENERATOR_VECTORS + baths + stationaryVectors(system, size)) +
    outputBytes(system)
  );
}

/** What steady states, correlations and spectra keep besides the propagator, for a state of this size. */
export function stationaryVectors({ needs, startsSteady }: OpenSystem, size: number): number {
  if (needs.resolvent) return STATIONARY_VECTORS + resolventVectors(size);
  if (needs.steadyState || startsSteady) return STATIONARY_VECTORS + solverVectors(size);
  return needs.correlations ? 6 : 0;
}

/** The span through which states are propagated in all, and the number of outputs along it. */
export function propagationOf({ needs, times, taus, wignerGrids, parameters }: OpenSystem): {
  span: number;
  stops: number;
} {
  const [time, tau, wigner] = [times, taus, wignerGrids.times].map((grid) => grid.at(-1) ?? 0);
  let [span, stops] = needs.evolution ? [Math.max(time, wigner), times.length] : [0, 0];
  for (const { from } of Object.values(parameters.correlations ?? {})) {
    const starts = 2 * (from === 'times' ? times.length : 1);
    [span, stops] = [span + starts * tau, stops + starts * taus.length];
  }
  return { span, stops };
}

export function workloadOf(system: OpenSystem, frame?: RotatingFrame, step = Infinity): Workload {
  const { space, needs, operators } = system;
  const { dimension } = space;
  const { sandwiches, channels } = lindbladTerms(system, frame?.hamiltonian);
  const tape = new Tape(channels.map(({ shape }) => shape));
  const driven = channels.length > 1;
  const samples = linspace(0, system.duration, driven ? 64 : 1);
  let radius = frame?.fastest ?? 0;
  for (const time of samples) {
    tape.evaluate(time).forEach((weight, k) => {
      if (Number.isFinite(weight))
        radius += (Math.abs(weight) * spectralRadius(channels[k].box)) / samples.length;
    });
  }
  const perRow = (matrix: SparseMatrix | null): number => (matrix ? matrix.entries / dimension : 0);
  const terms = sandwiches.reduce((sum, { left, right }) => sum + perRow(left) + perRow(right), 10);
  const [size, baths] = [dimension * dimension, operators.baths.length];
  const eigensystem = baths > 0 ? 1e-5 + EIGEN_SECONDS * size * dimension : 0;
  const application =
    CALL_SECONDS * (1 + 2 * baths) +
    size * (SPARSE_SECONDS * terms + DENSE_SECONDS * 4 * baths * dimension) +
    (driven ? eigensystem : 0);
  const solves = (needs.steadyState || system.startsSteady ? 3 : 0) + (needs.resolvent ? 2 : 0);
  const { span, stops } = propagationOf(system);
  const intervals = [system.times, system.taus].flatMap((grid) => equalIntervals(0, grid));
  return {
    size,
    angle: radius * span,
    stops: Math.max(1, stops, span / step),
    intervals: intervals.filter(({ interval }) => interval > 0).length,
    driven,
    application,
    setUp: eigensystem + solves * Math.min(SOLVE_APPLICATIONS, size) * application,
  };
}

/** The exponentials that Magnus steps take, their error estimates included. */
export function magnusSteps({ angle, stops }: Workload): number {
  return 6 * Math.max(stops, angle);
}
