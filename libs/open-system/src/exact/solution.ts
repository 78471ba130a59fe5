// Turns formulas for ρ into everything that a problem asks for.
import type { Context, ExactSolution, Solution } from '@rholab/core';
import { packHermitian } from '@rholab/numerics';
import type { Matrix, SparseMatrix } from '@rholab/numerics';
import { densityMatrixOf } from '../model/state';
import type { OpenSystem } from '../model/system';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { joinOutputs } from '../outputs/outputs';
import type { Outputs } from '../outputs/outputs';
import { outputBytes, Readout } from '../outputs/readout';

/** The dense N×N matrices of real numbers that are alive at once, at most. */
const MATRICES = 32;

/** ρ at any time, with a bound on its error in the Frobenius norm over the problem's span. */
export interface History {
  readonly at: (time: number) => Matrix;
  readonly error: number;
}

/** The absorption at a frequency in radians per time unit, with its error. */
export type LineShape = (omega: number) => { value: number; error: number };

/** What is known of an equation in closed form. Each is null where its formula does not hold. */
export interface Formulas {
  evolution(initial: Matrix): History | null;
  steadyState?(): History | null;
  absorption?(dipole: SparseMatrix, from: History): LineShape | null;
}

/** A closed form of a constant Lindblad equation. */
export function lindbladSolution(
  name: string,
  version: number,
  formulasOf: (system: OpenSystem) => Formulas | null,
): ExactSolution<OpenSystem> {
  return constantSolution(name, version, (system) =>
    system.operators.baths.length > 0 ? null : formulasOf(system),
  );
}

/** A closed form without a drive, for those problems that ask no more than it gives. */
export function constantSolution(
  name: string,
  version: number,
  formulasOf: (system: OpenSystem) => Formulas | null,
): ExactSolution<OpenSystem> {
  return {
    name,
    version,
    memory: (system) =>
      8 * MATRICES * system.space.dimension * system.space.dimension + outputBytes(system),
    recognise(system) {
      const { requests } = system.operators;
      if (system.isDriven || requests.correlations.length + requests.spectra.length > 0)
        return null;
      if (system.parameters.countJumps) return null;
      const formulas = formulasOf(system);
      return formulas && solverFrom(system, formulas);
    },
  };
}

function solverFrom(
  system: OpenSystem,
  formulas: Formulas,
): ((context: Context) => Solution) | null {
  const { needs, operators, startsSteady } = system;
  const { absorption } = operators.requests;
  const steady = needs.steadyState || startsSteady ? formulas.steadyState?.() : null;
  const typed = operators.initial && densityMatrixOf(operators.initial).toDense();
  const history = typed ? formulas.evolution(typed) : steady;
  const from = absorption?.from === 'steady' ? steady : history;
  const lineShape = absorption && from && formulas.absorption?.(absorption.dipole, from);
  if ((needs.steadyState && !steady) || (needs.evolution && !history) || (absorption && !lineShape))
    return null;
  return (context) => {
    const { errors, ...dataset } = joinOutputs([
      lowestEigenvalues(system),
      steady ? read(system, 'steady', steady, context) : {},
      needs.evolution && history ? read(system, 'times', history, context) : {},
      lineShape ? spectrumOf(system, lineShape) : {},
    ]);
    return {
      ...dataset,
      errorEstimate: Math.max(0, ...Object.values(errors)),
      statistics: { errorEstimates: errors },
    };
  };
}

function read(
  system: OpenSystem,
  when: 'times' | 'steady',
  { at, error }: History,
  context: Context,
): Outputs {
  const readout = new Readout(system, when);
  const packed = new Float64Array(system.space.dimension * system.space.dimension);
  readout.stops.forEach((time, stop) => {
    const rho = at(time);
    packHermitian(rho, packed);
    readout.record(
      stop,
      Float64Array.from(readout.probes, (probe) => probe.of(packed)),
    );
    if (readout.needsMatrix(stop)) readout.inspect(stop, rho);
    if (when === 'times') context.progress((stop + 1) / readout.stops.length);
  });
  return readout.finish(error, context);
}

function spectrumOf({ frequencies, units }: OpenSystem, lineShape: LineShape): Outputs {
  const found = Array.from(frequencies, (energy) => lineShape(energy / units.hbar));
  return {
    coords: { omega: { values: frequencies, unit: units.energy } },
    data: { absorption: { dims: ['omega'], re: Float64Array.from(found, ({ value }) => value) } },
    errors: { absorption: found.reduce((most, { error }) => Math.max(most, error), 0) },
  };
}
