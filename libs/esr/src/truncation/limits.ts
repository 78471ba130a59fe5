// Where the search for a basis starts, how it grows, and what a basis costs.
import { pow } from '@rholab/numerics';
import { reachOfM, roughSize, symmetryOf } from '../liouville/basis';
import type { Limits } from '../liouville/basis';
import { MOST_L } from '../liouville/coupling';
import { equilibriumOf } from '../liouville/potential';
import { anisotropyOf, leastWidth } from '../model/scales';
import type { Species } from '../model/species';
import type { Knob } from './settle';

const even = (x: number): number => 2 * Math.ceil(x / 2);

function limitsOf(species: Species, L: number, K: number, M: number): Limits {
  const mostK = symmetryOf(species).stepK ? L : 0;
  return [L, Math.max(0, L - 1), Math.min(K, mostK), Math.min(M, L, reachOfM(species))];
}

/**
 * L³ = 45·Δ/(4·D⊥) for lines that move by Δ (Moro and Freed, J. Chem. Phys. 74, 3757 (1981)), unless
 * the `blur` of a measurement hides that detail. The equilibrium must fit too.
 */
export function firstLimits(species: Species, tolerance: number, blur = 0): Limits {
  const { sites, field, potential } = species;
  const width = leastWidth(species) + blur;
  const needed = (spread: number, rate: number): number =>
    spread && Math.min(pow((45 * spread) / (4 * rate), 1 / 3), 2 + (2 * spread) / width);
  let [L, K] = [0, 0];
  for (const site of sites) {
    const [x, y, z] = site.diffusion;
    L = Math.max(L, needed(anisotropyOf(site, field), (x + y) / 2));
    K = Math.max(K, 0.8 * needed(anisotropyOf(site, field, 1), z));
  }
  equilibriumOf(potential).root.forEach((row, halfL) =>
    row.forEach((value, halfK) => {
      if (value * value > tolerance / 100)
        [L, K] = [Math.max(L, 2 * halfL), Math.max(K, 2 * halfK)];
    }),
  );
  L = even(Math.min(L, MOST_L / 2));
  const M = symmetryOf(species).isAligned ? Math.max(2, Math.min(4, L)) : 2 + even(L / 8);
  return limitsOf(species, L, even(K), M);
}

/** One knob for each limit. A limit that L has held down rises with it. */
export function limitKnobs(species: Species): Knob<Limits>[] {
  const { potential, sites, field } = species;
  if (!potential && sites.every((site) => anisotropyOf(site, field) === 0)) return [];
  const least = potential?.c40 || potential?.c42 || potential?.c44 ? 4 : 2;
  const more = (x: number, step: number): number => x + Math.max(step, 2 * Math.round(x / 8));
  const [hasK, mostM] = [symmetryOf(species).stepK > 0, reachOfM(species)];
  const knobs: (Knob<Limits> | false)[] = [
    {
      name: 'L',
      raise([evenL, oddL, K, M]) {
        const before = Math.max(evenL, oddL);
        const L = more(even(before), least);
        return limitsOf(species, L, K >= before ? L : K, M >= before ? L : M);
      },
    },
    hasK && {
      name: 'K',
      raise: ([evenL, oddL, K, M]) => {
        const L = Math.max(evenL, oddL);
        return K >= L ? null : [evenL, oddL, Math.min(L, more(K, potential?.c44 ? 4 : 2)), M];
      },
    },
    mostM > 0 && {
      name: 'M',
      raise: ([evenL, oddL, K, M]) => {
        const top = Math.min(Math.max(evenL, oddL), mostM);
        return M >= top ? null : [evenL, oddL, K, Math.min(top, more(M, 2))];
      },
    },
  ];
  return knobs.filter((knob) => knob !== false);
}

/** One knob that raises every limit. */
export function jointKnob(species: Species): Knob<Limits>[] {
  const knobs = limitKnobs(species);
  const raise = (limits: Limits): Limits =>
    knobs.reduce((now, knob) => knob.raise(now) ?? now, limits);
  return knobs.length > 0 ? [{ name: 'every limit', raise }] : [];
}

/** About how many entries the matrix of the coherences has. */
export function roughEntries(species: Species, limits: Limits): number {
  const { stepK, isPlanar, isAligned } = symmetryOf(species);
  const shells = [3, isPlanar ? 20 : 35, 10][stepK];
  const spins =
    (1 + species.sites[0].nuclei.length) * (isAligned ? 1.5 : 6) * (species.highField ? 1 : 3);
  return roughSize(species, limits) * (shells * spins + (species.potential ? 20 : 0));
}

/** The matrix as it is built and as it is used, and `vectors` vectors. */
export const bytesOf = (species: Species, limits: Limits, vectors: number): number =>
  36 * roughEntries(species, limits) + (100 + 16 * vectors) * roughSize(species, limits);
