// Tests the terms that a hierarchy used, on oscillators that stand in for its system. They have its smallest
// and its largest Bohr frequency, and the coupling that gives them its ⟨Q²⟩.
import type { Warning } from '@rholab/core';
import { exp, linspace } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import type { Decomposition } from '../baths/decomposition';
import { Spectrum } from '../model/spectral';
import type { OpenSystem } from '../model/system';
import { Equilibrium } from './equilibrium';
import { Examiner } from './examiner';
import { undampedPart } from './friction';

/** A relative error above which the test draws a warning. */
const ERROR_LIMIT = 1e-2;
/** Levels closer than this share of the spectrum's width are one. */
const DEGENERACY = 1e-9;
/** The spectra are compared at these multiples of the oscillator's frequency. */
const MULTIPLES = linspace(-2.95, 2.95, 60);

export interface Surrogate {
  readonly bath: number;
  readonly omega0: number;
  readonly v0: number;
  /** False if the oscillator has no steady state on these terms. It then has no deltas. */
  readonly stable: boolean;
  readonly deltaC?: number;
  readonly deltaQ2?: number;
  readonly deltaP2?: number;
  readonly deltaSpectrum?: number;
}

/** `rho` is the steady state, or else the last. `span` is the time up to which C is compared. */
export function testOnSurrogates(
  system: OpenSystem,
  decompositions: readonly Decomposition[],
  { rho, terminator, span }: { rho: Matrix; terminator: boolean; span: number },
  warn: (warning: Warning) => void,
): { surrogates: Surrogate[]; error: number | null; remark: string } {
  const frequencies = extremeBohrFrequencies(system);
  let largest = 0;
  const surrogates = system.operators.baths.flatMap((environment, bath) => {
    const { coupling, density, kT } = environment;
    const variance = coupling.times(coupling).timesDense(rho).trace().re;
    const obstacles: [boolean, string][] = [
      [frequencies.length === 0, 'the Hamiltonian has no Bohr frequency'],
      [undampedPart(density.parts) !== undefined, 'discrete modes never equilibrate'],
      [!(variance > 0 && density.reorganization() > 0), 'it does not act'],
      [
        kT === 0 && density.parts.some(({ kind }) => kind === 'exponentials'),
        'a density of kind exponentials needs a temperature above 0 for it',
      ],
    ];
    const obstacle = obstacles.find(([holds]) => holds)?.[1];
    if (obstacle) {
      warn({ code: 'bath-untested', message: `Bath ${bath} was not tested, since ${obstacle}.` });
      return [];
    }
    return frequencies.map((omega0): Surrogate => {
      const equilibrium = new Equilibrium(environment, omega0);
      const v0 = couplingFor(equilibrium, variance);
      const grid = MULTIPLES.map((multiple) => multiple * omega0);
      const window = span / system.units.hbar || 10 / omega0;
      const examiner = new Examiner(environment, equilibrium, v0, grid, window);
      const marks = examiner.mark(decompositions[bath], terminator);
      largest = Math.max(largest, marks?.worst ?? Infinity);
      if (!marks || marks.worst > ERROR_LIMIT) {
        const outcome = marks
          ? `is off by ${marks.worst.toPrecision(2)} of its exact equilibrium`
          : 'is unstable';
        warn({
          code: 'bath-test',
          message: `On the terms of bath ${bath}, an oscillator with omega0 = ${omega0.toPrecision(3)} and v0 = ${v0.toPrecision(3)} ${outcome}. Long times and steady states may need more terms or a longer fitTime.`,
        });
      }
      if (!marks) return { bath, omega0, v0, stable: false };
      const { deltaC, deltaQ2, deltaP2, worstSpectrum: deltaSpectrum } = marks;
      const deltas = { ...(deltaC !== undefined && { deltaC }), deltaQ2, deltaP2, deltaSpectrum };
      return { bath, omega0, v0, stable: true, ...deltas };
    });
  });
  const error = surrogates.length > 0 && largest < Infinity ? largest : null;
  const remark =
    largest < Infinity ? `largest relative error ${largest.toPrecision(2)}` : 'unstable';
  return { surrogates, error, remark: surrogates.length > 0 ? remark : 'not done' };
}

/** Of H(0) without its counterterms. There is one if both are the same, and none if all levels are. */
function extremeBohrFrequencies({ operators }: OpenSystem): number[] {
  const whole = operators.hamiltonian.at(0);
  const bare = operators.baths
    .filter(({ counterterm }) => counterterm)
    .reduce(
      (h, { coupling, density }) => h.plus(coupling.times(coupling), -density.reorganization()),
      whole,
    );
  const energies = new Spectrum(bare).levels.map(({ energy }) => energy);
  const largest = energies[energies.length - 1] - energies[0];
  const resolution = Math.max(DEGENERACY * largest, 1e-13 * whole.normInfinity());
  const gaps = energies.slice(1).map((energy, k) => energy - energies[k]);
  const smallest = Math.min(...gaps.filter((gap) => gap > resolution));
  if (smallest === Infinity) return [];
  return largest - smallest > resolution ? [smallest, largest] : [largest];
}

/** The root of v0²·⟨q²⟩ = variance. The left side rises with v0. */
function couplingFor(equilibrium: Equilibrium, variance: number): number {
  let [low, high] = [-40, 40];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (exp(2 * middle) * equilibrium.variances(exp(middle)).q2 < variance) low = middle;
    else high = middle;
  }
  return exp(low);
}
