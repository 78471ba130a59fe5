// A radical pair in reduced units, as plain data for any thread: lengths in d, and rates in D/d².

/** Nuclei of one radical with the same spin and coupling. */
export interface NuclearGroup {
  readonly radical: number;
  readonly spin: number;
  readonly hyperfine: number;
  readonly count: number;
}

export interface Pair {
  readonly groups: readonly NuclearGroup[];
  /** 1/T1 and 1/T2 of each radical. */
  readonly relaxation: readonly { readonly r1: number; readonly r2: number }[];
  readonly initial: 'singlet' | 'triplet' | 't0' | 'random';
  readonly reaction: {
    readonly singlet: number;
    readonly triplet: number;
    readonly form: 'haberkorn' | 'population';
  };
  readonly j0: number;
  readonly decay: number;
  readonly separation: number;
  readonly onsager: number;
  readonly scavenging: number;
  readonly times: Float64Array;
}

/** Whether relaxation joins states of different total M_z. */
export const flipsSpins = ({ relaxation }: Pair): boolean => relaxation.some(({ r1 }) => r1 > 0);

export const relaxes = ({ relaxation }: Pair): boolean => relaxation.some(({ r2 }) => r2 > 0);

/** The (2Jλ)^⅔·t after which diffusion in the gradient of J has ended an oscillation at 2J. */
const DEPHASED = 25;

/** The fastest oscillation that is left at a time, if `fastest` is that of H₀. */
export function bandwidthOf({ j0, decay }: Pair, fastest: number): (time: number) => number {
  return (time) => {
    const rate = DEPHASED / time;
    return fastest + Math.min(2 * Math.abs(j0), (rate * Math.sqrt(rate)) / decay);
  };
}

/** Where each result stands in a row. The groups' nuclear polarizations follow, and then both traces. */
export const SLOT = {
  singletYield: 0,
  tripletYield: 1,
  escapeYield: 2,
  polarizationA: 3,
  polarizationB: 4,
} as const;

export interface RowLayout {
  readonly nuclei: number;
  readonly survival: number;
  readonly polarizationTrace: number;
  /** The error of the inversion and of interpolation. Every slot before it is a result. */
  readonly doubt: number;
  readonly width: number;
}

export function layoutOf({ groups, times }: Pair): RowLayout {
  const nuclei = Object.keys(SLOT).length;
  const survival = nuclei + groups.length;
  const doubt = survival + 2 * times.length;
  return { nuclei, survival, polarizationTrace: survival + times.length, doubt, width: doubt + 1 };
}
