// The orientation of a molecule along a trajectory.
import { quaternion } from '@rholab/numerics';
import type { Quaternion } from '@rholab/numerics';
import type { Noise } from './walk';

export interface Motion {
  readonly orientation: Quaternion;
  start(noise: Noise): void;
  step(time: number, step: number): void;
}

/** The largest D·h of one random turn. */
const LONGEST_TURN = 0.005;

export const turnsPerStep = (rates: readonly number[], step: number): number =>
  Math.ceil((Math.max(...rates) * step) / LONGEST_TURN);

/** Brownian rotation about the molecule's own axes, from a uniformly random start. */
export class RotationalDiffusion implements Motion {
  readonly orientation = new Float64Array(4);
  private readonly turn = new Float64Array(4);
  private readonly normals = new Float64Array(3);
  private readonly roots: Float64Array;
  private readonly turns: number;
  private noise!: Noise;

  constructor(rates: readonly number[], longestStep: number) {
    this.roots = Float64Array.from(rates, (rate) => Math.sqrt(2 * rate));
    this.turns = turnsPerStep(rates, longestStep);
  }

  start(noise: Noise): void {
    this.noise = noise;
    this.orientation.set(noise.random.direction(4));
  }

  step(_: number, step: number): void {
    const { orientation, turn, normals, roots } = this;
    // Turns do not commute, so the path of a finer grid needs each of them, and not their sum.
    const turns = this.turns * this.noise.merged;
    const root = Math.sqrt(step / turns);
    for (let n = 0; n < turns; n++) {
      for (let k = 0; k < 3; k++) normals[k] = this.noise.random.normal() * (root * roots[k]);
      quaternion.fromVector(normals[0], normals[1], normals[2], turn);
      quaternion.compose(orientation, turn, orientation);
    }
  }
}

/** Brownian rotation about the laboratory's y axis. */
export class PlanarDiffusion implements Motion {
  readonly orientation = new Float64Array(4);
  private readonly normal = new Float64Array(1);
  private noise!: Noise;
  private beta = 0;

  constructor(
    private readonly rate: number,
    private readonly first: number,
  ) {}

  start(noise: Noise): void {
    this.noise = noise;
    quaternion.fromVector(0, (this.beta = this.first), 0, this.orientation);
  }

  step(_: number, step: number): void {
    this.noise.fill(this.normal);
    this.beta += Math.sqrt(2 * this.rate * step) * this.normal[0];
    quaternion.fromVector(0, this.beta, 0, this.orientation);
  }
}

export interface Frames {
  /** From 0. */
  readonly times: Float64Array;
  /** Four numbers for each frame. */
  readonly orientations: Float64Array;
  /** The angular velocity after each frame, about the molecule's axes. */
  readonly velocities: Float64Array;
}

/** `angles` are in radians. */
export function framesOf(times: readonly number[], angles: readonly number[][]): Frames {
  const orientations = new Float64Array(4 * times.length);
  const velocities = new Float64Array(3 * times.length);
  const at = (k: number): Quaternion => orientations.subarray(4 * k, 4 * k + 4);
  angles.forEach(([alpha, beta, gamma], k) => {
    quaternion.fromEuler(alpha, beta, gamma, at(k));
    if (k === 0) return;
    const turn = quaternion.turnBetween(at(k - 1), at(k));
    velocities.set(
      turn.map((angle) => angle / (times[k] - times[k - 1])),
      3 * k - 3,
    );
  });
  return { times: Float64Array.from(times, (time) => time - times[0]), orientations, velocities };
}

/** A given path. With a `window`, each start draws a stretch of that length, and turns it as a whole. */
export class Replay implements Motion {
  readonly orientation = new Float64Array(4);
  private readonly overall = Float64Array.of(1, 0, 0, 0);
  private readonly turn = new Float64Array(4);
  private origin = 0;
  private frame = 0;

  constructor(
    private readonly frames: Frames,
    private readonly window: number | null,
  ) {}

  start({ random }: Noise): void {
    const { times } = this.frames;
    if (this.window !== null) {
      this.origin = random.uniform() * Math.max(0, times[times.length - 1] - this.window);
      this.overall.set(random.direction(4));
    }
    this.frame = 0;
    for (let stride = 1 << 24; stride > 0; stride >>= 1)
      if (this.frame + stride < times.length && times[this.frame + stride] <= this.origin)
        this.frame += stride;
    this.step(0, 0);
  }

  step(time: number, step: number): void {
    const { orientation, turn } = this;
    const { times, orientations, velocities: v } = this.frames;
    const now = this.origin + time + step;
    while (this.frame + 1 < times.length && times[this.frame + 1] <= now) this.frame++;
    const at = 3 * this.frame;
    const since = now - times[this.frame];
    for (let k = 0; k < 4; k++) orientation[k] = orientations[4 * this.frame + k];
    quaternion.fromVector(since * v[at], since * v[at + 1], since * v[at + 2], turn);
    quaternion.compose(this.overall, quaternion.compose(orientation, turn, turn), orientation);
  }
}
