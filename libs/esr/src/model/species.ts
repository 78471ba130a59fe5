// From the keys of a problem to plain data, which can cross to a thread.
import { InputError } from '@rholab/core';
import type { Path } from '@rholab/core';
import { eulerRotation, Matrix, rotateTensor, sphericalComponents } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { DEGREE, HYPERFINE_UNITS, ISOTOPES, PER_SECOND } from './constants';
import type { Molecule } from './schema';

/** In the frame of diffusion. */
export interface Tensor {
  readonly cartesian: Matrix;
  readonly isotropic: number;
  /** The five components of rank 2, from q = −2. */
  readonly spherical: readonly Complex[];
}

export interface Nucleus {
  readonly spin: number;
  readonly gn: number;
  readonly hyperfine: Tensor;
}

export type Potential = Readonly<Record<'c20' | 'c22' | 'c40' | 'c42' | 'c44', number>>;

export interface Relaxation {
  /** The half width is `transverse` + `tilted`·cos²ψ. */
  readonly transverse: number;
  readonly tilted: number;
  /** 1/T1 of the electron and of the nuclei. */
  readonly electron: number;
  readonly nuclear: number;
  /** The standard deviation of the static spread. */
  readonly spread: number;
}

export interface Site {
  /** Its share of its species. */
  readonly weight: number;
  readonly g: Tensor;
  readonly nuclei: readonly Nucleus[];
  /** Dx, Dy and Dz, with the diffusion perpendicular to the director. */
  readonly diffusion: readonly number[];
  /** The factor of M². */
  readonly aboutDirector: number;
  readonly nonBrownian: { readonly time: number[]; readonly exponent: number[] } | null;
  readonly jumps: { readonly sites: number; readonly rate: number };
  readonly heisenberg: { readonly rate: number; readonly isAligned: boolean };
  readonly relaxation: Relaxation;
}

/** Components that exchange, and so share one matrix. The signals of different species add. */
export interface Species {
  readonly weight: number;
  readonly sites: readonly Site[];
  readonly exchange: number;
  readonly potential: Potential | null;
  /** In radians. */
  readonly tilt: number | 'momd';
  /** The field at which the Hamiltonian is taken. */
  readonly field: number;
  /** The frequency from which offsets count. */
  readonly carrier: number;
  readonly highField: boolean;
}

type Conditions = Pick<Species, 'field' | 'carrier' | 'highField'>;
type Sample<Keys> = Keys & {
  components?: (Keys & { weight: number })[];
  componentExchange?: number;
};
type Refuse = (key: string | Path, message: string, hint: string) => never;

const MOST_NUCLEAR_STATES = 256;

export const nuclearStates = ({ nuclei }: Pick<Site, 'nuclei'>): number =>
  nuclei.reduce((count, { spin }) => count * (2 * spin + 1), 1);

export function principal(value: number | readonly number[]): number[] {
  if (typeof value === 'number') return [value, value, value];
  return value.length === 2 ? [value[0], value[0], value[1]] : [...value];
}

export const meanOf = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function speciesOf<Keys extends Molecule>(
  sample: Sample<Keys>,
  conditions: Conditions,
  relaxationOf: (keys: Keys) => Relaxation,
): Species[] {
  const components = sample.components ?? [{ weight: 1 } as Keys & { weight: number }];
  const total = components.reduce((sum, { weight }) => sum + weight, 0);
  if (total === 0) {
    throw new InputError('Every weight is 0.', {
      path: ['parameters', 'components'],
      hint: 'Give one component a positive weight.',
    });
  }
  const all = components.map((own, index): Species => {
    const refuse: Refuse = (key, message, hint) => {
      const place = [key].flat();
      const inside = place[0] in own ? ['components', index] : [];
      throw new InputError(message, { path: ['parameters', ...inside, ...place], hint });
    };
    const setsRate = own.diffusion !== undefined || own.correlationTime !== undefined;
    const cleared = setsRate && { diffusion: undefined, correlationTime: undefined };
    const keys = { ...sample, ...cleared, ...own };
    const potential = potentialOf(keys);
    const site = siteOf(keys, potential, relaxationOf(keys), refuse);
    const tilt = keys.directorTilt ?? 0;
    return {
      ...conditions,
      weight: own.weight / total,
      sites: [site],
      exchange: 0,
      potential,
      tilt: tilt === 'momd' ? tilt : tilt * DEGREE,
    };
  });
  const exchange = (sample.componentExchange ?? 0) * PER_SECOND;
  return exchange > 0 ? [exchanging(all, exchange)] : all;
}

function exchanging(all: readonly Species[], exchange: number): Species {
  const path = ['parameters', 'componentExchange'];
  if (all.length < 2)
    throw new InputError('Exchange needs two components.', { path, hint: 'List them.' });
  const shared: Record<string, (species: Species) => unknown> = {
    potential: ({ potential }) => potential,
    directorTilt: ({ tilt }) => tilt,
    gaussian: ({ sites }) => sites[0].relaxation.spread,
    'nuclear spins': ({ sites }) => sites[0].nuclei.map(({ spin }) => spin),
  };
  for (const [what, read] of Object.entries(shared)) {
    if (new Set(all.map((species) => JSON.stringify(read(species)))).size === 1) continue;
    throw new InputError(`Components that exchange must have the same ${what}.`, {
      path,
      hint: 'Make them agree, or leave the exchange out.',
    });
  }
  const sites = all.map(({ sites, weight }) => ({ ...sites[0], weight }));
  return { ...all[0], weight: 1, sites, exchange };
}

function potentialOf({ potential = {} }: Molecule): Potential | null {
  const { c20 = 0, c22 = 0, c40 = 0, c42 = 0, c44 = 0 } = potential;
  return c20 || c22 || c40 || c42 || c44 ? { c20, c22, c40, c42, c44 } : null;
}

function siteOf(
  keys: Molecule,
  potential: Potential | null,
  relaxation: Relaxation,
  refuse: Refuse,
): Site {
  const { diffusion, correlationTime, directorDiffusion, nonBrownian, discreteJumps } = keys;
  if (diffusion !== undefined && correlationTime !== undefined)
    refuse('correlationTime', 'This says the same as diffusion.', 'Give only one of them.');
  const rates = correlationTime
    ? principal(correlationTime).map((time) => 1 / (6 * time))
    : principal(diffusion ?? 0);
  if (nonBrownian && (potential || rates[0] !== rates[1])) {
    refuse(
      'nonBrownian',
      `These models are not defined with ${potential ? 'a potential' : 'rhombic diffusion'}.`,
      'Remove one of the two.',
    );
  }
  if (directorDiffusion && !potential)
    refuse('directorDiffusion', 'Without a potential there is no director.', 'Use diffusion.');
  const { sites = 1, rate = 0 } = discreteJumps ?? {};
  const fold = potential?.c22 || potential?.c42 ? 2 : potential?.c44 ? 4 : 0;
  if (fold % sites !== 0) {
    refuse(
      'discreteJumps',
      `Jumps among ${sites} sites do not preserve a potential of ${fold}-fold symmetry.`,
      'Change the number of sites, or make the potential axial.',
    );
  }
  const tensorOf = (values: number | number[], frame?: number[], unit = 1): Tensor => {
    const rotation = ([a, b, c]: number[] = [0, 0, 0]): Matrix =>
      eulerRotation(a * DEGREE, b * DEGREE, c * DEGREE);
    const diagonal = principal(values).map((value) => value * unit);
    const inMolecule = rotateTensor(Matrix.diagonal(diagonal), rotation(frame));
    const cartesian = rotateTensor(inMolecule, rotation(keys.diffusionFrame).transpose());
    return { cartesian, isotropic: meanOf(diagonal), spherical: sphericalComponents(cartesian) };
  };
  const nuclei = (keys.nuclei ?? []).map(({ isotope, spin, gn, A, AFrame }, k): Nucleus => {
    const known = isotope && ISOTOPES[isotope];
    if (known && spin !== undefined && spin !== known[0])
      refuse(['nuclei', k, 'spin'], `${isotope} has spin ${known[0]}.`, 'Leave the spin out.');
    return {
      spin:
        spin ?? known?.[0] ?? refuse(['nuclei', k], 'This has no spin.', 'Give spin or isotope.'),
      gn: gn ?? known?.[1] ?? 0,
      hyperfine: tensorOf(A, AFrame, HYPERFINE_UNITS[keys.hyperfineUnit ?? 'MHz']),
    };
  });
  if (nuclearStates({ nuclei }) > MOST_NUCLEAR_STATES) {
    refuse(
      'nuclei',
      `These have ${nuclearStates({ nuclei })} states, and the limit is ${MOST_NUCLEAR_STATES}.`,
      'Replace small couplings by a gaussian width.',
    );
  }
  const [across, about] = (directorDiffusion ?? [0, 0]).map((value) => value * PER_SECOND);
  return {
    weight: 1,
    g: tensorOf(keys.g!, keys.gFrame),
    nuclei,
    diffusion: rates.map((value) => value * PER_SECOND + across),
    aboutDirector: about - across,
    nonBrownian: nonBrownian
      ? {
          time: principal(nonBrownian.time).map((time) => time / PER_SECOND),
          exponent: principal(nonBrownian.exponent),
        }
      : null,
    jumps: { sites, rate: rate * PER_SECOND },
    heisenberg: {
      rate: (keys.heisenberg?.rate ?? 0) * PER_SECOND,
      isAligned: keys.heisenberg?.partner === 'aligned',
    },
    relaxation,
  };
}
