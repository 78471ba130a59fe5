// One Monte Carlo wave function. It follows ψ′ = A·ψ until −ln‖ψ‖² has used up an exponential random
// number; then it takes a jump ψ ← Lψ/‖Lψ‖, chosen with a probability in proportion to ‖Lψ‖².
import { KetSpace, KetTaylor, log, sampler } from '@rholab/numerics';
import type { Random, Vector } from '@rholab/numerics';
import { Channels, Images } from './channels';
import { kernelFollower, MOST_ITERATIONS, OVERSHOOT, suitsKernel } from './jump-kernel';
import type { JumpSetup } from './jump-kernel';
import { Recorder } from './recorder';
import type { Dyad } from './recorder';
import { fillHistogram, loadKet } from './trajectory';
import type { Follow, OnJump } from './trajectory';

class JumpTrajectory {
  private readonly taylor: KetTaylor;
  private readonly space: KetSpace;
  private readonly channels: Channels;
  private readonly images: Images;
  private readonly recorder: Recorder;
  private readonly dyads: Dyad[];
  /** The state at the end of a step, and its squared norm. */
  private readonly next: Vector;
  private squares = 1;

  constructor(private readonly setup: JumpSetup) {
    const { drift, schedule, tolerance, stack, layout } = setup;
    this.taylor = new KetTaylor(drift, schedule, tolerance);
    this.space = new KetSpace(layout.dimension);
    this.channels = new Channels(stack, schedule);
    this.images = new Images(stack);
    this.recorder = new Recorder(layout);
    this.next = this.space.vector();
    const ket = this.space.vector();
    this.dyads = [{ ket, bra: ket, weight: 1 }];
  }

  follow(random: Random, row: Float64Array, onJump?: OnJump): void {
    const { taylor, setup } = this;
    const { initial, tallies, step } = setup;
    const { stops } = setup.layout;
    const last = stops[stops.length - 1];
    loadKet(initial.kets, random.choice(initial.weights), taylor.state);
    taylor.reset();
    let stop = 0;
    if (stops[0] === 0)
      this.record(stop++, this.space.sum(this.dyads[0].ket, 1, taylor.state), row);
    let budget = setup.stack.partners.length > 0 ? random.exponential() : Infinity;
    for (let time = 0; time < last;) {
      taylor.begin(time);
      const wait = taylor.growth < 0 ? (OVERSHOOT * budget) / (-2 * taylor.growth) : Infinity;
      let end = taylor.expand(Math.min(last, time + Math.min(step, wait + 1e-14 * time)));
      const loss = this.lossAfter(end - time);
      const jumps = loss >= budget;
      if (jumps) end = Math.min(end, time + this.locate(end - time, loss, budget));
      for (; stop < stops.length && stops[stop] <= end; stop++)
        this.record(stop, taylor.evaluate(stops[stop] - time, this.dyads[0].ket), row);
      time = end;
      budget = jumps ? random.exponential() : budget - loss;
      if (!jumps || !this.jump(time, random, row, onJump))
        this.space.sum(taylor.state, 1 / Math.sqrt(this.squares), this.next);
    }
    row[tallies.error] = 2 * taylor.error;
    fillHistogram(tallies, row);
  }

  /** −ln‖ψ‖² after a part of the step. It leaves that state in `next`. */
  private lossAfter(elapsed: number): number {
    this.squares = this.taylor.evaluate(elapsed, this.next);
    return -2 * this.taylor.growth * elapsed - log(this.squares);
  }

  /** The part of a step after which the loss equals `budget`: from a parabola, and then by guarded secants. */
  private locate(step: number, loss: number, budget: number): number {
    const linear = -2 * this.taylor.growth * step;
    const root = Math.sqrt(Math.max(0, linear * linear + 4 * (loss - linear) * budget));
    const allowed = Math.max(this.setup.tolerance * Math.min(1, loss), 8 * Number.EPSILON);
    let low = 0;
    let high = step;
    let guess = (2 * budget * step) / (linear + root);
    let previous = step;
    let previousMiss = loss - budget;
    for (let iteration = 1; ; iteration++) {
      if (!(guess > low && guess < high) || iteration % 8 === 0) guess = (low + high) / 2;
      const miss = this.lossAfter(guess) - budget;
      if (Math.abs(miss) <= allowed || iteration === MOST_ITERATIONS) return guess;
      if (miss < 0) low = guess;
      else high = guess;
      const change = (miss * (guess - previous)) / (previousMiss - miss);
      previous = guess;
      previousMiss = miss;
      guess += change;
    }
  }

  /** False if the state is dark, and only the integrator's error has used up the norm. */
  private jump(time: number, random: Random, row: Float64Array, onJump?: OnJump): boolean {
    const { channels, images, setup } = this;
    channels.apply(time, this.next, images);
    const chosen = random.choice(images.squares);
    if (chosen < 0) return false;
    channels.jump(images, chosen, this.taylor.state);
    row[setup.tallies.fired + setup.stack.channels[chosen]]++;
    onJump?.(time, setup.stack.channels[chosen]);
    return true;
  }

  private record(stop: number, squares: number, row: Float64Array): void {
    const { layout, tallies } = this.setup;
    const { column, channels, times } = tallies.counts;
    this.dyads[0].weight = 1 / squares;
    this.recorder.record(stop, this.dyads, row);
    for (let channel = 0; channel < channels; channel++) {
      const first = column + channel * times;
      row.fill(
        row[tallies.fired + channel],
        first + layout.outputs[stop],
        first + layout.outputs[stop + 1],
      );
    }
  }
}

export function followJumps(setup: JumpSetup): Follow {
  const trajectory = new JumpTrajectory(setup);
  return (random, row, _, onJump) => trajectory.follow(random, row, onJump);
}

export const jumpSampler = sampler('jumps', (setup: JumpSetup) =>
  suitsKernel(setup) ? kernelFollower(setup) : followJumps(setup),
);
