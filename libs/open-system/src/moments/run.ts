// Solves a problem at one order, or on one grid.
import type { Context, Solution, Warning } from '@rholab/core';
import { cAbs, complex, Workspace } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { answer } from '../dynamics/answer';
import type { Dynamics } from '../dynamics/dynamics';
import { displacementOf, isDriven, UNDISPLACED } from './displacement';
import type { Displacement } from './displacement';
import { encodingOf, reading } from './encoding';
import { Expansion, initialAmplitude } from './expansion';
import { MomentGenerator } from './generator';
import { integratorFor } from './integrator';
import type { MomentOptions } from './options';
import { representationsOf } from './resolution';
import type { Resolution } from './resolution';
import type { Structure } from './structure';

/** A displacement starts at ⟨a⟩ if that is larger than this. */
const FAR_AMPLITUDE = 0.5;

export interface Run {
  readonly resolution: Resolution;
  /** Its error estimate is that of the integrator and the solvers alone. */
  readonly solution: Solution;
  readonly warnings: readonly Warning[];
  /** The largest moment that a propagation met. It multiplies the rounding errors. */
  readonly condition: number;
}

export function runExpansion(
  structure: Structure,
  options: MomentOptions,
  resolution: Resolution,
  host: Context,
): Run {
  const { view, modes } = structure;
  const warnings: Warning[] = [];
  const context: Context = { ...host, warn: (warning) => void warnings.push(warning) };
  const { initial } = view.operators;
  const startOf = (name: string): Complex | 'rest' => {
    const amplitude = initial && initialAmplitude(structure, name, initial);
    return !amplitude ? 'rest' : cAbs(amplitude) > FAR_AMPLITUDE ? amplitude : complex(0);
  };
  return Workspace.current.scoped(() => {
    const expansion = new Expansion(structure, representationsOf(structure, options, resolution));
    const generators: MomentGenerator[] = [];
    let condition = 1;
    const dynamicsOf = (displacements: readonly Displacement[]): Dynamics => {
      const generator = new MomentGenerator(expansion, displacements);
      generators.push(generator);
      const alphasAt = (time: number): Complex[] => displacements.map((each) => each.at(time));
      const integrator = integratorFor(
        generator,
        options.tolerance,
        !options.displace && modes.some(isDriven),
      );
      const propagator = reading(
        integrator,
        expansion,
        alphasAt,
        (size) => (condition = Math.max(condition, size)),
      );
      return {
        ...{ system: view, context, generator, propagator },
        encoding: encodingOf(expansion, alphasAt),
        preconditioning: generator.preconditioning(),
        mayLosePositivity: true,
        allowedNegativity: Math.max(options.tolerance, 1e-10),
      };
    };
    const transient = modes.map((mode) =>
      options.displace ? displacementOf(mode, startOf(mode.name)) : UNDISPLACED,
    );
    const moving = dynamicsOf(transient);
    const { steadyState, resolvent } = view.needs;
    const needsRest =
      (steadyState || resolvent || view.startsSteady) &&
      transient.some(({ isConstant }) => !isConstant);
    const solution = answer(
      moving,
      needsRest ? dynamicsOf(modes.map((mode) => displacementOf(mode))) : moving,
    );
    const { terms: _terms, ritzValues: _ritz, ...rest } = solution.statistics ?? {};
    const applications = generators.reduce((sum, each) => sum + each.applications, 0);
    const statistics = { ...rest, applications, elements: expansion.indices.dimension };
    return { resolution, solution: { ...solution, statistics }, warnings, condition };
  });
}
