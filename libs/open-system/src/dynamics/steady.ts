import { InputError } from '@rholab/core';
import { hermitianEigenvalues, Kernel, Matrix, SparseMatrix, Workspace } from '@rholab/numerics';
import type { Accuracy, Functional, Vector } from '@rholab/numerics';
import type { Outputs } from '../outputs/outputs';
import { Readout } from '../outputs/readout';
import { densityMatrixIn, stateFrom, traceWith } from './dynamics';
import type { Dynamics, Known } from './dynamics';
import { warnOfNegativity } from './evolve';

/** An error above which the steady state draws a warning. */
const ERROR_LIMIT = 1e-4;

export interface Steady extends Known {
  readonly degenerate: boolean;
  readonly kernel: Kernel;
  /** ‖𝓛ρ‖, in inverse time. */
  readonly residual: number;
}

/** The kernel of the generator at t = 0. */
export function kernelOf(dynamics: Dynamics): Kernel {
  const { dimension } = dynamics.system.space;
  return new Kernel(
    dynamics.generator.at({ time: 0, weight: 1 }),
    traceWith(dynamics, SparseMatrix.identity(dimension)),
    dynamics.encoding?.unit() ??
      stateFrom(dynamics, Matrix.identity(dimension).scaled(1 / dimension)),
    dynamics.preconditioning,
  );
}

/** The one steady state, or else the long-time average that is reached from `initial`. */
export function findSteadyState(dynamics: Dynamics, initial: Vector | null): Steady {
  const { system, context, generator } = dynamics;
  const kernel = kernelOf(dynamics);
  const state = Workspace.current.vector(generator.size);
  const unique = kernel.unique(state);
  const fromInitial = (): Accuracy => {
    if (!initial) {
      throw new InputError(
        'There is more than one steady state, so it depends on where the system starts.',
        {
          path: system.startsSteady ? ['parameters', 'initial'] : system.needs.steadyState,
          hint: 'Give a state as "initial", or add a jump that links the conserved sectors.',
        },
      );
    }
    context.warn({
      code: 'degenerate-steady-state',
      message:
        'There is more than one steady state. This one is the long-time average that is reached from the initial state.',
    });
    state.values.set(initial.values);
    return kernel.project(state);
  };
  const { error, converged } = unique ?? fromInitial();
  if (!converged || !(error <= ERROR_LIMIT)) {
    context.warn({
      code: 'not-converged',
      message: `The steady state ${converged ? 'is ill-conditioned' : 'did not converge'}, and may be off by ${error.toPrecision(2)}. Some mode relaxes far more slowly than the others.`,
    });
  }
  return { state, error, kernel, degenerate: !unique, residual: kernel.residual(state) };
}

export function readSteadyState(dynamics: Dynamics, { state, error }: Steady): Outputs {
  const readout = new Readout(dynamics.system, 'steady');
  const rho = densityMatrixIn(dynamics, state);
  readout.record(
    0,
    Float64Array.from(readout.probes, (probe) =>
      (dynamics.encoding?.probe(probe as Functional) ?? probe).of(state.values),
    ),
  );
  readout.inspect(0, rho);
  if (dynamics.mayLosePositivity)
    warnOfNegativity(dynamics, hermitianEigenvalues(rho)[0], error, 'in the steady state');
  return readout.finish(error, dynamics.context);
}
