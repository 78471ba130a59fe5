// dr = (v + ∇·D)dt + √(2D)·dW, by Euler steps that fold at a wall or wrap at a periodic edge. A walker
// carries the spin state of its species, and reacts when its integrated rate passes an exponential draw.
import { productOf, sampler } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import { cellCentres, locate, tabulate } from '../field';
import { Readings } from '../readings';
import type { Schedule, Step } from '../schedule';
import { hasGradient } from '../sequence/stages';
import { choleskyOf, moves } from '../system';
import type { MriSystem } from '../system';
import { follow, rebuild } from './follow';
import type { Carrier, Recipe } from './follow';
import { Molecule } from './molecule';

export interface WalkerSetup extends Recipe {
  readonly step: number;
  /** If true, a sample is what halving the step changes along one path. */
  readonly isBias: boolean;
}

/** The cells an axis from which walkers are drawn, by the number of axes. */
const CELLS = [1, 4096, 256, 48];
/** Every cell is drawn as if it held this share of its species' mean too, so none is missed. */
const FLOOR = 1e-3;

/** Whether one step is exact over any time without a gradient: if nothing depends on the place. */
export function isHomogeneous(system: MriSystem, { space }: Schedule): boolean {
  const { species, reactions, reflecting, b0, b1 } = system;
  const fields = [
    b0,
    b1,
    ...space.terms.map(({ field }) => field),
    ...species.flatMap((one) => [one.diffusion, ...one.velocity]),
  ];
  const isFolded = species.every(
    ({ velocity, tensor }) =>
      velocity.every(({ uniform }) => uniform === 0) &&
      tensor.every((row, a) => row.every((entry, b) => a === b || !entry)),
  );
  return (
    reactions.length === 0 &&
    fields.every(({ uniform }) => uniform !== null) &&
    (isFolded || !reflecting)
  );
}

export const stepsOf = ({ stage }: Step, step: number, homogeneous: boolean): number =>
  homogeneous && !hasGradient(stage) ? 1 : Math.max(1, Math.ceil(stage.duration / step - 1e-9));

class Walker implements Carrier {
  readonly molecule: Molecule;
  readonly position: Float64Array;
  private readonly middle: Float64Array;
  private readonly noise: Float64Array;
  private readonly shift: Float64Array;
  /** −1 along an axis after an odd count of reflections. Mirrored noise keeps two step sizes on one path. */
  private readonly mirror: Float64Array;
  private readonly roots: number[][][];
  private readonly homogeneous: boolean;
  private species = 0;
  /** The integrated rate that is left until the next reaction. */
  private patience = 0;
  private motion!: Random;
  private chemistry!: Random;
  /** Each step is cut into `cuts`, and the noise of each cut is the sum of `draws`. */
  private cuts = 1;
  private draws = 1;

  constructor(
    private readonly system: MriSystem,
    private readonly schedule: Schedule,
    private readonly step: number,
  ) {
    this.molecule = new Molecule(system, schedule.space, { reacts: false });
    [this.position, this.middle, this.noise, this.shift, this.mirror] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(system.size.length),
    );
    this.roots = system.species.map(({ tensor }) => choleskyOf(tensor)!);
    this.homogeneous = isHomogeneous(system, schedule);
  }

  /** All scans share the walker's noise, so that differences between them are smooth. */
  walk(
    random: Random,
    species: number,
    start: Float64Array,
    weight: number,
    readings: Readings,
    cuts = 1,
    draws = 1,
  ): void {
    const { system } = this;
    const amounts = system.species.map((_, k) => (k === species ? weight : 0));
    [this.cuts, this.draws] = [cuts, draws];
    this.schedule.scans.forEach((steps, scan) => {
      [this.motion, this.chemistry] = [random.branch(1), random.branch(2)];
      this.species = species;
      this.patience = system.reactions.length > 0 ? this.chemistry.exponential() : Infinity;
      this.position.set(start);
      this.mirror.fill(1);
      this.molecule.start(steps[0].active, amounts);
      follow(system, steps, this, readings, scan * system.samples);
    });
  }

  advance(step: Step): void {
    const { molecule, position, middle } = this;
    const { stage } = step;
    if (stage.kind === 'pulse') return molecule.evolve(step, 1, position, 0);
    const count = this.cuts * stepsOf(step, this.step, this.homogeneous);
    const dt = stage.duration / count;
    const { isShared } = molecule.lawOf(step);
    // The spins lag behind the walker by `owed`, for as long as only ∫B dt matters to them.
    let [owed, area, hasSettled] = [0, 0, false];
    let before = molecule.fieldAt(stage, position);
    const settle = (): void => {
      molecule.evolve(step, owed, middle, area);
      [owed, area, hasSettled] = [0, 0, true];
    };
    for (let k = 0; k < count; k++) {
      this.move(dt);
      const after = molecule.fieldAt(stage, position);
      for (let left = dt; left > 0;) {
        const rate = this.patience < Infinity ? this.rates().reduce((a, b) => a + b) : 0;
        const reacts = rate * left > this.patience;
        const time = reacts ? this.patience / rate : left;
        owed += time;
        area += (time * (before + after)) / 2;
        left -= time;
        this.patience -= rate * time;
        if (reacts || !isShared) settle();
        if (reacts) this.react(step);
      }
      before = after;
    }
    if (!hasSettled) owed = stage.duration;
    if (owed > 0) settle();
  }

  private rates(): number[] {
    return this.system.reactions.map(({ from, rate }) =>
      from === this.species ? rate.at(this.middle) : 0,
    );
  }

  /** The kinetic term is the gain less the loss, so adding it once moves the state to the product. */
  private react({ active }: Step): void {
    const { re, im } = this.molecule;
    const reaction = this.chemistry.choice(this.rates());
    const [x, y] = [re.slice(0, active.size), im.slice(0, active.size)];
    active.restrict(active.space.kinetics[reaction].matrix).forEach((row, column, value) => {
      re[row] += value * x[column];
      im[row] += value * y[column];
    });
    this.species = this.system.reactions[reaction].to;
    this.patience = this.chemistry.exponential();
  }

  private move(dt: number): void {
    const { position, middle, noise, shift, draws } = this;
    const { size, reflecting, species } = this.system;
    const { diffusion, velocity } = species[this.species];
    const root = this.roots[this.species];
    noise.fill(0);
    for (let k = 0; k < draws; k++)
      for (let a = 0; a < size.length; a++) noise[a] += this.mirror[a] * this.motion.normal();
    const here = diffusion.at(position);
    const spread = Math.sqrt((2 * here * dt) / draws);
    for (let a = 0; a < size.length; a++) {
      shift[a] = velocity[a].at(position) * dt;
      for (let b = 0; b <= a; b++) shift[a] += spread * root[a][b] * noise[b];
      if (diffusion.uniform !== null) continue;
      const nudge = (position[a] > 0 ? -1e-6 : 1e-6) * size[a];
      middle.set(position);
      middle[a] += nudge;
      shift[a] += ((diffusion.at(middle) - here) / nudge) * dt;
    }
    for (let a = 0; a < size.length; a++) {
      const old = position[a];
      if (reflecting && Math.round((old + shift[a]) / size[a]) % 2 !== 0) this.mirror[a] *= -1;
      position[a] = inside(old + shift[a], size[a], reflecting);
      middle[a] = reflecting ? (old + position[a]) / 2 : inside(old + shift[a] / 2, size[a], false);
    }
  }
}

function inside(r: number, length: number, reflecting: boolean): number {
  const turns = Math.round(r / length);
  return (reflecting && turns % 2 !== 0 ? -1 : 1) * (r - turns * length);
}

export const walkerSampler = sampler<WalkerSetup>('mri-monte-carlo', (setup) => {
  const [system, schedule] = rebuild(setup);
  const { size, species } = system;
  const nodes = size.map((length) => cellCentres(length, CELLS[size.length]));
  const cells = productOf(nodes.map(({ length }) => length));
  const cumulative = new Float64Array(species.length * cells);
  let total = 0;
  species.forEach(({ concentration }, k) => {
    const amounts = tabulate(concentration, nodes);
    const floor = (FLOOR * amounts.reduce((a, b) => a + b)) / cells;
    amounts.forEach((amount, cell) => (cumulative[k * cells + cell] = total += amount + floor));
  });
  const isStill = !species.some(moves) && system.reactions.length === 0;
  const walker = new Walker(system, schedule, isStill ? Infinity : setup.step);
  const start = new Float64Array(size.length);
  return (random, row) => {
    if (total === 0) return;
    const target = random.uniform() * total;
    let drawn = 0;
    for (let high = cumulative.length - 1; drawn < high;) {
      const middle = (drawn + high) >> 1;
      if (cumulative[middle] > target) high = middle;
      else drawn = middle + 1;
    }
    const kind = Math.floor(drawn / cells);
    locate(nodes, drawn % cells, start);
    size.forEach(
      (length, a) => (start[a] += ((random.uniform() - 0.5) * length) / nodes[a].length),
    );
    const chance = (cumulative[drawn] - (cumulative[drawn - 1] ?? 0)) / total;
    const weight = species[kind].concentration.at(start) / (chance * cells);
    const readings = new Readings(system, row);
    if (!setup.isBias) return walker.walk(random, kind, start, weight, readings);
    walker.walk(random, kind, start, weight, readings, 1, 2);
    walker.walk(random, kind, start, -weight, readings, 2, 1);
  };
});
