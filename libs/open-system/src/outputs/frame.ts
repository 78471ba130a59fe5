import type { Matrix } from '@rholab/numerics';
import type { State } from '../model/state';
import type { Tensor } from '../model/tensor';

/** The picture in which a method holds ρ. */
export interface Frame {
  /** For one that differs from the problem's at t = 0: its count of states, and its initial state. */
  readonly own?: { readonly dimension: number; readonly initial: State };
  /** An observable of the problem, as one of the frame. */
  enter(operator: Tensor): Tensor;
  /** The frame's ρ, as the problem's. */
  leave(rho: Matrix, time: number): Matrix;
  /** The error of ρ that changing the frame adds, up to a time. */
  rounding(time: number): number;
}

export const LAB_FRAME: Frame = {
  enter: (operator) => operator,
  leave: (rho) => rho,
  rounding: () => 0,
};
