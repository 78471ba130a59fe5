// One crystallite, by time steps. Each element of ρ obeys y′ = (Ξ + i·diag ω(t))·y by itself, and only
// finite pulses join them: Kristensen et al., Eqs. 2.29 and 2.15. The angle γ is a shift of the rotor's phase.
import { ModulatedStepper, slice, wordsOf, Workspace } from '@rholab/numerics';
import type { ModulatedControl, ModulatedScheme, Vector } from '@rholab/numerics';
import { powderTask } from './crystallites';
import type { Crystal } from './crystallites';
import type { Layout } from './layout';
import { sequenceTime } from './scales';
import {
  elementsOf,
  equilibrium,
  isMirrored,
  levelsOf,
  linesOf,
  pulseGenerator,
  rotate,
  rotation,
} from './spin';
import type { Element, Frequencies, Line } from './spin';
import type { Event, MasSystem } from './system';

export interface SteppedSettings {
  readonly scheme: ModulatedScheme;
  readonly control: ModulatedControl;
  readonly layout: Layout;
}

class SteppedCrystal implements Crystal {
  private readonly workspace = Workspace.current;
  private readonly size: number;
  private readonly layout: Layout;
  private readonly free: ModulatedStepper;
  private readonly steppers: ModulatedStepper[];
  private readonly pulses = new Map<string, ModulatedStepper>();
  private readonly elements: Element[];
  private readonly lines: Line[];
  private readonly initial: number[];
  private readonly events: (() => void)[];
  /** For each γ, the density vector, and each of its elements. */
  private readonly states: Vector[];
  private readonly blocks: Vector[][];
  /** The propagators of the parts of a period, one after another, and each alone. */
  private readonly cycle: Vector;
  private readonly parts: Vector[];
  private readonly whole: Vector;
  private readonly sums: Vector;
  private readonly marks: Vector;
  private readonly signal: Vector;
  private readonly vector: Vector;
  private readonly spare: Vector;

  constructor(
    private readonly system: MasSystem,
    private readonly frequencies: Frequencies,
    private readonly settings: SteppedSettings,
  ) {
    const { workspace } = this;
    const { gammaAngles, parts, marks, direct } = (this.layout = settings.layout);
    const n = (this.size = system.sites.length);
    const hasSequence = system.sequence.length > 0;
    this.free = new ModulatedStepper(system.exchange, settings.scheme, settings.control);
    this.steppers = [this.free];
    this.elements = elementsOf(system);
    this.lines = linesOf(system);
    this.initial = equilibrium(system);
    this.states = workspace.vectors(hasSequence ? gammaAngles : 0, this.initial.length);
    this.blocks = this.states.map((state) =>
      this.elements.map((_, k) => slice(state, 2 * n * k, 2 * n)),
    );
    const length = Math.max(parts, hasSequence ? 2 * gammaAngles : 0);
    this.cycle = workspace.vector(2 * n * n * length);
    this.parts = Array.from({ length }, (_, k) => slice(this.cycle, 2 * n * n * k, 2 * n * n));
    [this.whole, this.spare] = workspace.vectors(2, 2 * n * n);
    this.vector = workspace.vector(2 * n);
    this.sums = workspace.vector(2 * n * parts);
    this.marks = workspace.vector(marks.length);
    wordsOf(this.marks).set(marks);
    this.signal = workspace.vector(2 * (direct.length + marks.length));
    let clock = 0;
    this.events = system.sequence.map((event) => {
      const action = this.actionOf(event, clock);
      if ('duration' in event) clock += event.duration;
      return action;
    });
  }

  add(weight: number, out: Float64Array): number {
    for (const stepper of this.steppers) stepper.steps = 0;
    for (const { values } of this.states) values.set(this.initial);
    for (const event of this.events) event();
    const { values } = this.signal;
    const stride = isMirrored(this.system) ? 2 : 1;
    for (const line of this.lines) {
      this.acquire(line);
      const share = (weight * line.weight) / this.layout.gammaAngles;
      for (let k = 0; k < values.length; k += stride) out[k] += share * values[k];
    }
    return this.steppers.reduce((sum, { steps }) => sum + steps, 0);
  }

  private actionOf(event: Event, clock: number): () => void {
    const { system, settings, states } = this;
    if ('flip' in event) {
      const map = rotation(system, event.flip, event.phase);
      return () => states.forEach(({ values }) => rotate(map, values));
    }
    const { duration, amplitude, phase } = event;
    if (amplitude === 0) return () => this.delay(clock, duration);
    const key = `${amplitude} ${phase}`;
    const stepper =
      this.pulses.get(key) ??
      new ModulatedStepper(
        pulseGenerator(system, amplitude, phase),
        settings.scheme,
        settings.control,
      );
    if (!this.pulses.has(key)) this.steppers.push(stepper);
    this.pulses.set(key, stepper);
    return () => {
      this.frequencies.write(this.elements, stepper.harmonics.values);
      states.forEach((state, j) => {
        stepper.start(j / states.length, system.spinRate);
        stepper.advance(state, 1, clock, duration);
      });
    };
  }

  /** Evolves the elements on and above the diagonal, and copies their conjugates below it. */
  private delay(clock: number, duration: number): void {
    const { free, blocks, size, system } = this;
    const levels = levelsOf(system);
    const isLong = blocks.length * duration * system.spinRate > size;
    this.elements.forEach(([a, b], k) => {
      if (a > b) return;
      this.frequencies.write([[a, b]], free.harmonics.values);
      if (isLong) this.carryRound(k, clock, duration);
      blocks.forEach((block, j) => {
        if (!isLong) {
          free.start(j / blocks.length, system.spinRate);
          free.advance(block[k], 1, clock, duration);
        }
        if (a === b) return;
        const [{ values }, { values: mirror }] = [block[k], block[b * levels + a]];
        for (let at = 0; at < values.length; at++)
          mirror[at] = at % 2 === 0 ? values[at] : -values[at];
      });
    });
  }

  /** A delay from the propagators of one period, which is cut wherever the delay of some γ starts or ends. */
  private carryRound(element: number, clock: number, duration: number): void {
    const { free, blocks, cycle, size, spare } = this;
    const gap = 1 / (this.system.spinRate * blocks.length);
    const gaps = Math.floor(duration / gap);
    const rest = Math.max(0, duration - gaps * gap);
    free.start(0, this.system.spinRate);
    blocks.forEach((_, j) => {
      this.propagator(2 * j, clock + j * gap, rest);
      this.propagator(2 * j + 1, clock + j * gap + rest, gap - rest);
    });
    blocks.forEach((block, j) =>
      this.workspace.kernels.cycleCarry(
        block[element].address,
        size,
        cycle.address,
        2 * blocks.length,
        2 * j,
        2 * gaps + 1,
        spare.address,
      ),
    );
  }

  private propagator(part: number, from: number, span: number): void {
    const { values } = this.parts[part];
    for (let k = 0; k < values.length; k++) values[k] = k % (2 * this.size + 2) === 0 ? 1 : 0;
    this.free.advance(this.parts[part], this.size, from, span);
  }

  /** Leaves the sum over γ of one line in `signal`. */
  private acquire(line: Line): void {
    const { free, size, system, signal, vector, cycle, whole, sums, spare } = this;
    const { gammaAngles, direct, parts, spacing, marks } = this.layout;
    const { kernels } = this.workspace;
    const clock = sequenceTime(system);
    signal.values.fill(0);
    this.frequencies.write([line.element], free.harmonics.values);
    for (let j = 0; j < gammaAngles && direct.length > 0; j++) {
      this.load(line, j);
      free.start(j / gammaAngles, system.spinRate);
      for (let k = 0, time = 0; k < direct.length; time = direct[k++]) {
        free.advance(vector, 1, clock + time, direct[k] - time);
        for (let at = 0; at < 2 * size; at++) signal.values[2 * k + (at % 2)] += vector.values[at];
      }
    }
    if (marks.length === 0) return;
    for (let j = 0; j < gammaAngles; j++) {
      // A static sample shares nothing between its values of γ.
      if (j === 0 || system.spinRate === 0) {
        free.start(j / gammaAngles, system.spinRate);
        for (let part = 0; part < parts; part++)
          this.propagator(part, clock + part * spacing, spacing);
        kernels.cycleProducts(
          whole.address,
          sums.address,
          size,
          cycle.address,
          parts,
          spare.address,
        );
      }
      this.load(line, j);
      kernels.cycleRead(
        signal.address + 16 * direct.length,
        this.marks.address,
        marks.length,
        vector.address,
        size,
        cycle.address,
        parts,
        Math.floor((j * parts) / gammaAngles),
        whole.address,
        sums.address,
        spare.address,
      );
    }
  }

  /** Puts a line's values at t = 0, for the γ numbered j, in `vector`. */
  private load({ element: [a, b], start }: Line, j: number): void {
    const { values } = this.vector;
    if (this.blocks.length > 0)
      return values.set(this.blocks[j][a * levelsOf(this.system) + b].values);
    for (let n = 0; n < this.size; n++) {
      values[2 * n] = start * this.system.populations[n];
      values[2 * n + 1] = 0;
    }
  }
}

export const steppedTask = powderTask<SteppedSettings>(
  'mas-stepped',
  (...given) => new SteppedCrystal(...given),
);
