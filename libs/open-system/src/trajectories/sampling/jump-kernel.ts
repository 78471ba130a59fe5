// Lays a problem out for the kernel that follows a whole wave function: numerics/kernels/jumps.ts.
import {
  ketLength,
  KetOperator,
  NumericalError,
  slice,
  TAYLOR_LIMITS,
  Workspace,
} from '@rholab/numerics';
import type { Draw, Vector } from '@rholab/numerics';
import { realDiagonal } from './recorder';
import { fillHistogram, loadKet } from './trajectory';
import type { TrajectorySetup } from './trajectory';

export interface JumpSetup extends TrajectorySetup {
  /** The longest step. */
  readonly step: number;
}

/** A step aims this far past the jump that the present rate predicts. */
export const OVERSHOOT = 1.2;
export const MOST_ITERATIONS = 100;

/** The kernel takes constant operators in the problem's basis, and records only observables. */
export const suitsKernel = ({ drift, stack, layout, tallies }: JumpSetup): boolean =>
  drift.driven.length + stack.matrix.driven.length + tallies.counts.channels === 0 &&
  stack.basis === null &&
  Object.keys(layout.views).length === 0;

export function kernelFollower(setup: JumpSetup): Draw {
  const { drift, stack, layout, tallies, initial } = setup;
  const workspace = Workspace.current;
  const list = (values: ArrayLike<number>): number => workspace.copyOf(values).address;
  const length = ketLength(layout.dimension);
  const kets = workspace.vector((TAYLOR_LIMITS.order + 4) * length);
  const state = slice(kets, 0, length);
  const [driftOperator, stackOperator] = [drift, stack.matrix].map(
    ({ constant }) => new KetOperator(constant),
  );
  const operators = stack.partners.length;
  const gauges = layout.gauges.flatMap(({ matrices, weights, column, imaginary }) => {
    const diagonal = matrices.length === 1 ? realDiagonal(matrices[0], length / 2) : null;
    const programs = diagonal ? [] : matrices.map((each) => new KetOperator(each).address);
    return [
      diagonal?.address ?? 0,
      list(programs),
      programs.length,
      list(weights),
      column,
      imaginary,
    ];
  });
  const plan = list([
    ...[
      driftOperator.address,
      driftOperator.slices,
      kets.address,
      TAYLOR_LIMITS.order,
      setup.tolerance,
    ],
    ...[
      TAYLOR_LIMITS.firstAngle / drift.constant.normInfinity(),
      setup.step,
      OVERSHOOT,
      MOST_ITERATIONS,
    ],
    ...[
      stackOperator.address,
      stackOperator.slices,
      workspace.vector(ketLength(stack.levels.length)).address,
      operators,
    ],
    ...[stack.bounds, stack.levels, stack.channels.map((channel) => tallies.fired + channel)].map(
      list,
    ),
    ...[
      list(layout.stops),
      layout.stops.length,
      list(layout.outputs),
      list(gauges),
      layout.gauges.length,
    ],
    workspace.vector(5 + TAYLOR_LIMITS.order + operators).address,
  ]);
  let own: Vector | undefined;
  return (random, row) => {
    loadKet(initial.kets, random.choice(initial.weights), state);
    own ??= workspace.vector(row.length);
    own.values.set(row);
    workspace.stream = random;
    const error = workspace.kernels.ketJumps(plan, own.address);
    if (error < 0)
      throw new NumericalError(
        'The step fell below the resolution of t. The tolerance may be too tight.',
      );
    row.set(own.values);
    row[tallies.error] = 2 * error;
    fillHistogram(tallies, row);
  };
}
