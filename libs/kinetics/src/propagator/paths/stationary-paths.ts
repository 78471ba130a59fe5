// The real paths between two points at which the sliced action is stationary. Each follows from its first
// step by x_{k+1} = 2x_k − x_{k−1} − Δt²V′(x_k)/m, so they are the roots of one function of x₁. A path adds
//
//   √(μ/2π|D|) · exp(iS − iπ/4 − iπν/2),   D = ∂x_N/∂x₁,
//
// to the kernel, where ν counts the negative eigenvalues of the Hessian of S.
import { cAdd, cExp, complex, cScale, exp, log } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { KernelEnds, Motion } from '../model/motion';
import { potentialOf } from '../model/potential';

export const DEFAULT_STARTS = 2000;
/** Up to this many slices, paths may go `WIDEST` times as far as the range. */
const FEW_SLICES = 4;
const WIDEST = 256;
/** Neighbouring shots stay within this share of the range of each other. */
const RESOLUTION = 1 / 32;
const MOST_DEPTH = 40;
/** The shots that each start may be refined into, on average. */
const SHOTS_PER_START = 50;
/** An eigenvalue below this share of a free particle's marks a caustic. */
const SOFT = 0.1;

export interface StationaryPath {
  readonly x: Float64Array;
  readonly action: number;
  readonly maslov: number;
  readonly contribution: Complex;
  readonly isNearCaustic: boolean;
}

export interface PathSearch {
  readonly paths: StationaryPath[];
  readonly sum: Complex;
  /** True if there are further paths, which leave the range. */
  readonly isCut: boolean;
  /** False if the search ran out of shots. */
  readonly isComplete: boolean;
}

interface Shot {
  readonly x: Float64Array;
  readonly miss: number;
  readonly slope: number;
}

export function stationaryPaths(
  motion: Motion<KernelEnds>,
  duration: number,
  slices: number,
  starts = DEFAULT_STARTS,
): PathSearch {
  for (let span = slices > FEW_SLICES ? 1 : WIDEST; ; span *= 4) {
    const found = new Search(motion, duration / slices, slices, span).scan(starts);
    if (found.paths.length > 0 || span >= WIDEST) return found;
  }
}

class Search {
  private readonly potential;
  private readonly local = new Float64Array(3);
  private readonly middle: number;
  private readonly half: number;
  private readonly kick: number;
  private readonly roots: Shot[] = [];
  private shotsLeft = 0;

  /** Paths must stay within `span` times the range. */
  constructor(
    private readonly motion: Motion<KernelEnds>,
    private readonly step: number,
    private readonly slices: number,
    private readonly span: number,
  ) {
    const [left, right] = motion.range;
    this.potential = potentialOf(motion.potential);
    [this.middle, this.half] = [(left + right) / 2, (right - left) / 2];
    this.kick = (step * step) / motion.mass;
  }

  scan(starts: number): PathSearch {
    const { middle, half, span, slices, motion } = this;
    this.shotsLeft = SHOTS_PER_START * starts;
    // The first steps lie closest where they are short.
    const unit = half / slices;
    const reach = log(1 + (span * half + Math.abs(motion.ends.from - middle)) / unit);
    let previous: Shot | undefined;
    for (let k = 0; k <= starts; k++) {
      const u = reach * ((2 * k) / starts - 1);
      const shot = this.shoot(motion.ends.from + Math.sign(u) * unit * (exp(Math.abs(u)) - 1));
      if (previous) this.explore(previous, shot, 0);
      previous = shot;
    }
    const inside = this.roots.filter(({ x }) => x.every((at) => this.sideOf(at) === 0));
    const paths = inside.map((shot) => this.describe(shot));
    return {
      paths,
      sum: paths.reduce((sum, { contribution }) => cAdd(sum, contribution), complex(0)),
      isCut: inside.length < this.roots.length,
      isComplete: this.shotsLeft > 0,
    };
  }

  private sideOf(x: number): number {
    return Math.abs(x - this.middle) <= this.span * this.half ? 0 : Math.sign(x - this.middle);
  }

  private shoot(first: number): Shot {
    const { slices, local, kick } = this;
    const { from, to } = this.motion.ends;
    const x = new Float64Array(slices + 1);
    x[0] = from;
    x[1] = first;
    let [stride, slope, spread] = [first - from, 1, 1];
    for (let k = 1; k < slices; k++) {
      this.potential(x[k], local);
      x[k + 1] = x[k] + (stride -= kick * local[1]);
      slope += spread -= kick * local[2] * slope;
    }
    this.shotsLeft--;
    return { x, miss: x[slices] - to, slope };
  }

  private explore(a: Shot, b: Shot, depth: number): void {
    const crosses = a.miss < 0 !== b.miss < 0 && Number.isFinite(a.miss - b.miss);
    const relation = this.compare(a, b);
    // Two roots may hide about a turning point.
    const turns = a.slope * b.slope < 0 && Math.abs(a.miss) < Math.abs(a.slope * (b.x[1] - a.x[1]));
    const isOpen = relation === 'apart' || (relation === 'close' && turns);
    if (isOpen && depth < MOST_DEPTH && this.shotsLeft > 0) {
      const between = this.shoot((a.x[1] + b.x[1]) / 2);
      this.explore(a, between, depth + 1);
      this.explore(between, b, depth + 1);
    } else if (crosses && relation !== 'outside') this.roots.push(this.bisect(a, b));
    else if (crosses) this.roots.push(a);
  }

  /** Whether two shots leave the bounds together, part before that, or stay close. */
  private compare(a: Shot, b: Shot): 'outside' | 'apart' | 'close' {
    for (let k = 1; k <= this.slices; k++) {
      const [first, second] = [a.x[k], b.x[k]];
      if (Number.isNaN(first - second)) return 'outside';
      if (this.sideOf(first) * this.sideOf(second) > 0)
        return k < this.slices ? 'outside' : 'close';
      const scale = 2 * this.half + Math.abs(first - this.middle);
      if (Math.abs(first - second) > RESOLUTION * scale) return 'apart';
    }
    return 'close';
  }

  private bisect(a: Shot, b: Shot): Shot {
    for (let k = 0; k < 64; k++) {
      const between = this.shoot((a.x[1] + b.x[1]) / 2);
      if (between.miss < 0 === a.miss < 0) a = between;
      else b = between;
    }
    return Math.abs(a.miss) < Math.abs(b.miss) ? a : b;
  }

  private describe({ x, slope }: Shot): StationaryPath {
    const { slices, local, step, kick } = this;
    const mu = this.motion.mass / step;
    x[slices] = this.motion.ends.to;
    let action = 0;
    const bends = x.map((at, k) => {
      this.potential(at, local);
      action -= step * local[0] * (k === 0 || k === slices ? 0.5 : 1);
      if (k > 0) action += (mu / 2) * (at - x[k - 1]) * (at - x[k - 1]);
      return kick * local[2];
    });
    /** The eigenvalues of the Hessian below a share of a free particle's, by Sylvester's law of inertia. */
    const countBelow = (share: number): number => {
      let [count, pivot] = [0, Infinity];
      for (let k = 1; k < slices; k++) {
        pivot = 2 - bends[k] / (1 - share) - 1 / pivot;
        if (pivot < 0) count++;
      }
      return count;
    };
    const maslov = countBelow(0);
    const wave = cExp(complex(0, action - (Math.PI / 4) * (1 + 2 * maslov)));
    return {
      x,
      action,
      maslov,
      contribution: cScale(wave, Math.sqrt(mu / (2 * Math.PI * Math.abs(slope)))),
      isNearCaustic: countBelow(SOFT) > countBelow(-SOFT),
    };
  }
}
