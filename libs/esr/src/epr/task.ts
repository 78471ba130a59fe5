// The free induction decay along one trajectory.
import { cos, exp, NumericalError, sampler, sin } from '@rholab/numerics';
import type { Vector } from '@rholab/numerics';
import { ItoMotion } from '../langevin/ito';
import type { ItoEquation, ItoOptions } from '../langevin/ito';
import { PlanarDiffusion, Replay, RotationalDiffusion } from '../langevin/motion';
import type { Frames, Motion } from '../langevin/motion';
import { drawOf } from '../langevin/walk';
import type { Noise, Stepping, Walker } from '../langevin/walk';
import { nuclearStates } from '../model/species';
import { Generator } from './generator';
import { carrierOf } from './hamiltonian';
import type { Spins } from './hamiltonian';
import { SkewKrylov } from './krylov';

/** In ns and radians. */
export type MotionData =
  | { readonly kind: 'rotational-diffusion'; readonly rates: readonly number[] }
  | { readonly kind: 'planar'; readonly rate: number; readonly beta: number }
  | { readonly kind: 'sde'; readonly equation: ItoEquation; readonly rate: number }
  | { readonly kind: 'trajectory'; readonly frames: Frames; readonly isIsotropic: boolean };

export interface EprSetup extends Stepping, ItoOptions {
  readonly spins: Spins;
  readonly motion: MotionData;
  /** The decay rate of the signal. */
  readonly damping: number;
  readonly solverTolerance: number;
}

function motionOf(setup: EprSetup): Motion {
  const { motion, times } = setup;
  switch (motion.kind) {
    case 'rotational-diffusion':
      return new RotationalDiffusion(motion.rates, setup.step);
    case 'planar':
      return new PlanarDiffusion(motion.rate, motion.beta);
    case 'sde':
      return new ItoMotion(motion.equation, setup);
    case 'trajectory':
      return new Replay(motion.frames, motion.isIsotropic ? times[times.length - 1] : null);
  }
}

export class SpinWalker implements Walker {
  private readonly motion: Motion;
  private readonly generator: Generator;
  private readonly krylov: SkewKrylov;
  private readonly work: Vector;
  private state: Vector;
  private spare: Vector;
  private readonly states: number;

  constructor(private readonly setup: EprSetup) {
    this.motion = motionOf(setup);
    this.generator = new Generator(setup.spins, setup.frame);
    this.krylov = new SkewKrylov(this.generator, setup.solverTolerance);
    [this.state, this.spare, this.work] = this.krylov.space.vectors(3);
    this.states = nuclearStates(setup.spins);
  }

  get applications(): number {
    return this.generator.applications;
  }

  start(noise: Noise): void {
    this.state.values.fill(0);
    for (let k = 0; k < this.states; k++) this.state.values[this.placeOf(k)] = 1;
    this.motion.start(noise);
    this.generator.setTime(0);
    this.generator.orient(this.motion.orientation);
  }

  step(time: number, h: number): void {
    const { generator, krylov, state, spare, work } = this;
    const { scheme, alpha } = this.setup;
    const isImplicit = scheme === 'i1' || scheme === 'i2';
    let squared = 0;
    if (scheme === 'exponential') krylov.exponentiate(state, h);
    else {
      if (scheme === 'e2') generator.apply(work, h / 2, state, 1, state);
      squared = generator.apply(
        spare,
        isImplicit ? (1 - alpha) * h : h,
        scheme === 'e2' ? work : state,
        1,
        state,
      );
      if (!(squared < 1e200)) {
        throw new NumericalError(
          `The scheme is unstable: ρ overflows at ${time.toPrecision(3)} ns. Shorten the step, or use sle-i2 with alpha of at least ½.`,
        );
      }
      if (!isImplicit) [this.state, this.spare] = [spare, state];
    }
    this.motion.step(time, h);
    generator.addTime(h);
    generator.orient(this.motion.orientation);
    if (isImplicit) krylov.solve(state, alpha * h, spare, Math.sqrt(squared));
  }

  record(index: number, row: Float64Array): void {
    const { generator, states, state } = this;
    const { times, spins, damping } = this.setup;
    const time = times[index];
    generator.setTime(time);
    const { phases } = generator;
    let re = 0;
    let im = 0;
    for (let k = 0; k < states; k++) {
      const up = 2 * k;
      const down = 2 * (states + k);
      const c = phases[up] * phases[down] + phases[up + 1] * phases[down + 1];
      const s = phases[up + 1] * phases[down] - phases[up] * phases[down + 1];
      const at = this.placeOf(k);
      re += c * state.values[at] - s * state.values[at + 1];
      im += s * state.values[at] + c * state.values[at + 1];
    }
    const scale = exp(-damping * time) / states;
    const c = scale * cos(carrierOf(spins) * time);
    const s = scale * sin(carrierOf(spins) * time);
    row[index] = c * re + s * im;
    row[times.length + index] = c * im - s * re;
    const norm = this.krylov.space.normOf(state);
    row[2 * times.length] = Math.max(row[2 * times.length], Math.abs((norm * norm) / states - 1));
  }

  /** Where S₋ has its entry for a nuclear state. */
  private placeOf(state: number): number {
    const { side } = this.generator;
    return 2 * ((side - this.states + state) * side + state);
  }
}

export const eprSampler = sampler('slow-motion-epr', (setup: EprSetup) =>
  drawOf(setup, new SpinWalker(setup)),
);
