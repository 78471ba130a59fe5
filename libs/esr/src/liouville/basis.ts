// The states |L k M; site, spin⟩ that the starting vector reaches. Schneider and Freed, Biol. Magn.
// Reson. 8, 1 (1989).
import { parity } from '@rholab/numerics';
import { interactionsOf } from '../model/scales';
import { nuclearStates } from '../model/species';
import type { Species } from '../model/species';
import { signOf } from './coupling';
import type { Shell } from './coupling';
import { SpinSpace } from './spin';
import type { Block } from './spin';

/** The largest even L, odd L, K and M. */
export type Limits = readonly [evenL: number, oddL: number, K: number, M: number];

/** L, k, M, and the index of the site and the spin state. */
export type State = readonly number[];

export interface Truncation {
  readonly limits: Limits;
  /** What pruning has left of the coherences. */
  readonly states?: readonly State[];
}

export interface Symmetry {
  /** K is a multiple of this; 0 if there is only K = 0. */
  readonly stepK: number;
  /** Whether all tilts are about y, so that j = +1. */
  readonly isPlanar: boolean;
  /** Whether the field lies along the director, so that M follows from the spin state. */
  readonly isAligned: boolean;
  /** Whether (M, X) → (−1)^(L+M)·(−M, Xᵀ) is a symmetry. */
  readonly isMirrored: boolean;
}

export function symmetryOf({ sites, potential, tilt, field, highField }: Species): Symmetry {
  const tensors = sites.flatMap((site) => interactionsOf(site, field).map(([t]) => t.spherical));
  const has = (q: number): boolean => tensors.some((t) => t[q + 2].re !== 0 || t[q + 2].im !== 0);
  const isRhombic =
    has(2) ||
    sites.some(({ diffusion }) => diffusion[0] !== diffusion[1]) ||
    !!(potential?.c22 || potential?.c42 || potential?.c44);
  return {
    stepK: has(1) ? 1 : isRhombic ? 2 : 0,
    isPlanar: tensors.every((t) => t.every(({ im }) => im === 0)),
    isAligned: !potential || tilt === 0,
    isMirrored: highField && sites.every(({ nuclei }) => nuclei.every(({ gn }) => gn === 0)),
  };
}

export const coherencesOf = ({ highField }: Species): Block => (highField ? 'coherence' : 'full');

/** The largest M that can occur. */
export function reachOfM(species: Species): number {
  if (!symmetryOf(species).isAligned) return Infinity;
  const spins = species.sites[0].nuclei.reduce((sum, { spin }) => sum + 2 * spin, 0);
  return spins + (species.highField ? 0 : 2);
}

function shellsOf({ stepK, isPlanar }: Symmetry, [evenL, oddL, mostK]: Limits): Shell[] {
  const shells: Shell[] = [];
  for (let L = 0; L <= Math.max(evenL, oddL); L++) {
    if (L > (L & 1 ? oddL : evenL)) continue;
    const top = stepK && stepK * Math.floor(Math.min(L, mostK) / stepK);
    for (let k = 0 - top; k <= top; k += stepK || 1)
      if (!isPlanar || signOf({ L, k }) > 0) shells.push({ L, k });
  }
  return shells;
}

/** About how many coherences there are, without listing them. */
export function roughSize(species: Species, limits: Limits): number {
  const symmetry = symmetryOf(species);
  const side = nuclearStates(species.sites[0]) * (species.highField ? 1 : 2);
  const projections = shellsOf(symmetry, limits).reduce(
    (sum, { L }) => sum + (symmetry.isAligned ? 1 : 2 * Math.min(L, limits[3]) + 1),
    0,
  );
  const share = symmetry.isMirrored ? (symmetry.isAligned ? (side + 1) / (2 * side) : 0.5) : 1;
  return Math.ceil(projections * species.sites.length * side * side * share);
}

export class Basis {
  readonly symmetry: Symmetry;
  readonly spin: SpinSpace;
  readonly shells: Shell[];
  /** The largest M. */
  readonly top: number;
  /** The sites times the spin states. */
  readonly width: number;
  /** For each state: its shell's index, its M, and its index within `width`. */
  readonly shell: number[] = [];
  readonly M: number[] = [];
  readonly inner: number[] = [];
  /** For each `place`: the state that holds it, and its amplitude there; 0 if none does. */
  readonly holder: Int32Array;
  readonly amplitude: Float64Array;
  private readonly numbers = new Map<number, number>();

  constructor(species: Species, { limits, states }: Truncation, block: Block) {
    const { isAligned, isMirrored } = (this.symmetry = symmetryOf(species));
    const spin = (this.spin = new SpinSpace(species.sites[0], block));
    this.shells = shellsOf(this.symmetry, limits);
    this.top = Math.min(limits[3], Math.max(limits[0], limits[1]), reachOfM(species));
    this.width = species.sites.length * spin.size;
    this.holder = new Int32Array(this.shells.length * (2 * this.top + 1) * this.width);
    this.amplitude = new Float64Array(this.holder.length);
    // The populations keep every spin state of each surviving L, k and ±M.
    const nameOf = ([L, k, M, inner]: State): string =>
      block === 'populations' ? `${L} ${k} ${Math.abs(M)}` : `${L} ${k} ${M} ${inner}`;
    const kept = states && new Set(states.map(nameOf));
    this.shells.forEach(({ L, k }, shell) => {
      this.numbers.set(1024 * L + k, shell);
      const top = Math.min(L, this.top);
      for (let M = isMirrored ? 0 : 0 - top; M <= top; M++) {
        for (let inner = 0; inner < this.width; inner++) {
          const state = inner % spin.size;
          if (isAligned && spin.orders[state] !== M) continue;
          if (kept && !kept.has(nameOf([L, k, M, inner]))) continue;
          const own = this.place(shell, M, inner);
          const twin = isMirrored
            ? this.place(shell, -M, inner - state + spin.transposed(state))
            : own;
          const sign = isMirrored ? parity(L + M) * (spin.isSum(state) ? -1 : 1) : 1;
          if (twin > own || (twin === own && sign < 0)) continue;
          this.holder[own] = this.holder[twin] = this.size;
          this.amplitude[twin] = sign * Math.SQRT1_2;
          this.amplitude[own] = twin === own ? 1 : Math.SQRT1_2;
          this.shell.push(shell);
          this.M.push(M);
          this.inner.push(inner);
        }
      }
    });
  }

  get size(): number {
    return this.shell.length;
  }

  place(shell: number, M: number, inner: number): number {
    return (shell * (2 * this.top + 1) + M + this.top) * this.width + inner;
  }

  /** The index of a shell, if the basis has it. */
  find(L: number, k: number): number | undefined {
    return this.numbers.get(1024 * L + k);
  }

  state(index: number): State {
    const { L, k } = this.shells[this.shell[index]];
    return [L, k, this.M[index], this.inner[index]];
  }
}
