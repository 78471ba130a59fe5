// The iterative sum over the system's paths for one trajectory. A path has one entry (s⁺, s⁻) of ρ in each
// step, and the phase by which the environment answers it: for harmonic baths
//
//   −Σₖ (σ⁺ₙ − σ⁻ₙ)·Im ηₖ·(σ⁺ₙ₋ₖ + σ⁻ₙ₋ₖ),
//
// whatever the trajectory, and for a solvent that of its branching trajectories.
import { cos, sin } from '@rholab/numerics';
import type { Branches } from './branches';
import { responseOf } from './harmonic';
import type { ModeBath } from './harmonic';
import { SmallMatrix } from './small-matrix';

interface Complexes {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** Over the histories of one length, whose newest entry is the last digit. */
interface Table extends Complexes {
  /** The history of pairs that the solvent sees. */
  readonly branch: Int32Array;
}

const complexes = (size: number): Complexes => ({
  re: new Float64Array(size),
  im: new Float64Array(size),
});

export class PathAmplitudes {
  /** The sum over all but the newest step. */
  readonly rho: SmallMatrix;
  /** The steps that the amplitudes tell apart. */
  private held = 0;
  /** The baths' factor on a new step, for each number of steps before it. */
  private readonly tables: Table[] = [];
  private amplitudes: Complexes;
  private next: Complexes;
  private readonly link: Complexes;

  constructor(
    baths: readonly ModeBath[],
    private readonly levels: number,
    step: number,
    private readonly memory: number,
    private readonly branches: Branches | null,
  ) {
    const entries = levels * levels;
    const etas = baths.map((bath) => {
      const at = (lag: number): number => responseOf(bath, lag * step);
      return Array.from({ length: memory + 1 }, (_, lag) =>
        lag === 0 ? at(1) : at(lag + 1) - 2 * at(lag) + at(lag - 1),
      );
    });
    const angleOf = (lag: number, newest: number, older: number): number =>
      baths.reduce((sum, { coupling: s }, b) => {
        const difference = s[Math.floor(newest / levels)] - s[newest % levels];
        return (
          sum - difference * etas[b][lag] * (s[Math.floor(older / levels)] + s[older % levels])
        );
      }, 0);
    let [angles, branch, places] = [new Float64Array(1), new Int32Array(1), 1];
    for (let lag = 0; lag <= memory; lag++, places *= branches?.pairs.length ?? 1) {
      const [known, before] = [angles, branch];
      const oldest = (index: number): number => Math.floor(index / known.length);
      angles = Float64Array.from(
        { length: known.length * entries },
        (_, k) => known[k % known.length] + angleOf(lag, k % entries, oldest(k)),
      );
      branch = Int32Array.from(
        angles,
        (_, k) => before[k % known.length] + places * (branches?.pairOf[oldest(k)] ?? 0),
      );
      this.tables.push({ re: angles.map(cos), im: angles.map(sin), branch });
    }
    this.rho = new SmallMatrix(levels);
    [this.amplitudes, this.next] = [0, 1].map(() => complexes(angles.length / entries));
    this.link = complexes(entries * entries);
  }

  start(initial: SmallMatrix): void {
    this.held = 0;
    for (const { re, im } of [this.rho, this.amplitudes]) {
      re.set(initial.re);
      im.set(initial.im);
    }
  }

  /** Adds a step, which the propagator reaches from the last. True if the oldest step was summed out. */
  advance(propagator: SmallMatrix): boolean {
    const { amplitudes, next, link, branches, held, rho } = this;
    const entries = rho.re.length;
    const { re: factorRe, im: factorIm, branch } = this.tables[held];
    const isFull = held === this.memory;
    const size = isFull ? factorRe.length / entries : factorRe.length;
    this.setLink(propagator);
    next.re.fill(0, 0, size);
    next.im.fill(0, 0, size);
    // The entries of the initial ρ are no step, and all meet the same factors.
    const histories = held === 0 ? entries : factorRe.length / entries;
    for (let history = 0; history < histories; history++) {
      const re = amplitudes.re[history];
      const im = amplitudes.im[history];
      const row = (history % entries) * entries;
      const from = held === 0 ? 0 : history * entries;
      const to = from % size;
      for (let a = 0; a < entries; a++) {
        const x = re * link.re[row + a] - im * link.im[row + a];
        const y = re * link.im[row + a] + im * link.re[row + a];
        let c = factorRe[from + a];
        let s = factorIm[from + a];
        if (branches) {
          const at = branch[from + a];
          const sine = branches.signs[a] * branches.sines[at];
          const real = c * branches.cosines[at] - s * sine;
          s = c * sine + s * branches.cosines[at];
          c = real;
          branches.strengths[at] += x * x + y * y;
        }
        next.re[to + a] += x * c - y * s;
        next.im[to + a] += x * s + y * c;
      }
    }
    for (let a = 0; a < entries; a++) {
      let x = 0;
      let y = 0;
      for (let k = a; k < size; k += entries) {
        x += next.re[k];
        y += next.im[k];
      }
      rho.re[a] = x;
      rho.im[a] = y;
    }
    this.amplitudes = next;
    this.next = amplitudes;
    if (!isFull) this.held++;
    return isFull;
  }

  /** U ⊗ U*, with a row for each entry that it starts from. */
  private setLink({ re, im }: SmallMatrix): void {
    const { levels, link } = this;
    let at = 0;
    for (let k = 0; k < levels; k++)
      for (let l = 0; l < levels; l++)
        for (let left = k; left < re.length; left += levels)
          for (let right = l; right < re.length; right += levels, at++) {
            link.re[at] = re[left] * re[right] + im[left] * im[right];
            link.im[at] = im[left] * re[right] - re[left] * im[right];
          }
  }
}
