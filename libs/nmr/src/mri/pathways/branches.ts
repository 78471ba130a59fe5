// The detector, carried backwards as a sum of waves w·exp(ik·r). Under a gradient, a state of Σγm = γp
// moves its k at γp·g, and gains exp(∫(ik·v − kᵀDk)dt). Branches of equal k merge.
import { CapacityError, cos, exp, sin } from '@rholab/numerics';
import { Molecule } from '../local/molecule';
import { gyrationsOf } from '../resolution';
import type { Step, Subspace } from '../schedule';
import { hasGradient } from '../sequence/stages';
import type { SpinSpace } from '../spin/space';
import type { MriSystem } from '../system';

export interface Branch {
  readonly k: readonly number[];
  readonly active: Subspace;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export const MOST_BRANCHES = 20_000;
/** A branch whose weights are all below this is dropped. The detector's are about 1. */
const NEGLIGIBLE = 1e-14;

export class Pathways {
  mostBranches = 0;
  private readonly molecule: Molecule;
  private readonly origin: number[];

  constructor(
    private readonly system: MriSystem,
    private readonly space: SpinSpace,
  ) {
    this.molecule = new Molecule(system, space, { reacts: true, adjoint: true });
    this.origin = system.size.map(() => 0);
  }

  /** For each sample of a scan in turn, the branches at time 0. */
  *samples(steps: readonly Step[]): Generator<Branch[]> {
    for (const [index, step] of steps.entries()) {
      const { stage, active } = step;
      const re = Float64Array.from(
        active.states,
        (state) => this.space.detector[stage.isotope][state],
      );
      let detector: Branch[] = [{ k: this.origin, active, re, im: new Float64Array(re.length) }];
      for (let sample = 0; sample < stage.samples; sample++) {
        let branches = this.turn(detector, step, stage.phase);
        for (let k = index - 1; k >= 0; k--) branches = this.back(branches, steps[k]);
        yield branches;
        detector = this.evolve(detector, step);
      }
    }
  }

  private back(branches: Branch[], step: Step): Branch[] {
    const { kind, samples, duration, phase, sweep } = step.stage;
    const passes = Math.max(1, samples);
    let result = this.turn(branches, step, -phase - sweep * duration * passes);
    if (kind !== 'select') result = this.evolve(result, samples > 1 ? this.whole(step) : step);
    return this.turn(result, step, phase);
  }

  private readonly wholes = new Map<Step, Step>();

  /** An acquisition as one stretch of evolution. */
  private whole(step: Step): Step {
    const { stage, active } = step;
    if (!this.wholes.has(step))
      this.wholes.set(step, {
        active,
        stage: { ...stage, samples: 0, duration: stage.duration * stage.samples },
      });
    return this.wholes.get(step)!;
  }

  /** Changes a branch in the molecule, in the subspace of a step. */
  private through(branch: Branch, { active }: Step, change: () => void): Branch {
    const { molecule } = this;
    molecule.active = branch.active;
    molecule.re.set(branch.re);
    molecule.im.set(branch.im);
    molecule.enter(active);
    change();
    return {
      k: branch.k,
      active,
      re: molecule.re.slice(0, active.size),
      im: molecule.im.slice(0, active.size),
    };
  }

  private turn(branches: Branch[], step: Step, angle: number): Branch[] {
    const orders = this.space.orders[step.stage.isotope];
    return branches.map((branch) =>
      angle === 0 && branch.active === step.active
        ? branch
        : this.through(branch, step, () => this.molecule.turn(orders, angle)),
    );
  }

  private evolve(branches: readonly Branch[], step: Step): Branch[] {
    const { molecule, system, space, origin } = this;
    const { stage, active } = step;
    const area = stage.duration * molecule.fieldAt(stage, origin);
    const evolved = branches.map((branch) =>
      this.through(branch, step, () => molecule.evolve(step, stage.duration, origin, area)),
    );
    if (stage.kind === 'pulse') return evolved;
    const splits = hasGradient(stage);
    const merged = new Map<string, Branch>();
    for (const { k, re, im } of evolved) {
      for (const gyration of splits ? gyrationsOf(active) : [0]) {
        const shift = stage.gradient.map((g) => gyration * g * stage.duration);
        const next = k.map((component, axis) => component + shift[axis]);
        const key = next
          .map((component, axis) => Math.round(component * system.size[axis] * 1e9))
          .join();
        const factors = this.transport(k, shift, stage.duration);
        let target = merged.get(key);
        active.states.forEach((state, n) => {
          if (splits && space.gyration[state] !== gyration) return;
          const [c, s] = factors[space.species[state]];
          const [x, y] = [c * re[n] - s * im[n], s * re[n] + c * im[n]];
          if (Math.abs(x) + Math.abs(y) < NEGLIGIBLE) return;
          if (!target) {
            target = {
              k: next,
              active,
              re: new Float64Array(re.length),
              im: new Float64Array(re.length),
            };
            merged.set(key, target);
          }
          target.re[n] += x;
          target.im[n] += y;
        });
      }
    }
    this.mostBranches = Math.max(this.mostBranches, merged.size);
    if (merged.size <= MOST_BRANCHES) return [...merged.values()];
    throw new CapacityError(
      `The sequence splits into more than ${MOST_BRANCHES} pathways. Use mri-polyadic.`,
    );
  }

  /** For each species, the complex factor of a wave whose k moves evenly by `shift`. */
  private transport(k: readonly number[], shift: readonly number[], time: number): number[][] {
    const mean = k.map((component, axis) => component + shift[axis] / 2);
    return this.system.species.map(({ diffusion, tensor, velocity }) => {
      let [decay, phase] = [0, 0];
      tensor.forEach((row, a) => {
        phase += mean[a] * velocity[a].uniform! * time;
        row.forEach(
          (entry, b) => (decay += entry * (mean[a] * mean[b] + (shift[a] * shift[b]) / 12)),
        );
      });
      const size = exp(-decay * diffusion.uniform! * time);
      return [size * cos(phase), size * sin(phase)];
    });
  }
}
