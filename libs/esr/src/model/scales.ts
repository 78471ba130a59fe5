// The sizes of a species' interactions, and what follows from them alone.
import type { Warning } from '@rholab/core';
import { cAbs, cos, hermitianEigenvalues, polarRule } from '@rholab/numerics';
import { BOHR, NUCLEAR } from './constants';
import { meanOf } from './species';
import type { Site, Species, Tensor } from './species';

/** Each tensor of a site, with the factor that makes it the largest shift of a line. */
export const interactionsOf = ({ g, nuclei }: Site, field: number): [Tensor, number][] => [
  [g, BOHR * field],
  ...nuclei.map(({ hyperfine, spin }): [Tensor, number] => [hyperfine, spin]),
];

/** How far a line moves as the molecule turns, by the components of rank 2 from |q| = `least`. */
export function anisotropyOf(site: Site, field: number, least = 0): number {
  return interactionsOf(site, field).reduce((sum, [{ spherical }, factor]) => {
    const squares = spherical.map((t, k) => (Math.abs(k - 2) < least ? 0 : cAbs(t) * cAbs(t)));
    return sum + factor * Math.sqrt(2 * squares.reduce((a, b) => a + b));
  }, 0);
}

/** Offsets from the carrier between which every line of the rigid limit lies, in high field. */
export function extentOf({ sites, field, carrier }: Species): [number, number] {
  const ends = sites.flatMap(({ g, nuclei }) => {
    const [low, , high] = hermitianEigenvalues(g.cartesian).map((x) => x * BOHR * field - carrier);
    const reach = nuclei.reduce((sum, { hyperfine, spin, gn }) => {
      const [least, , most] = hermitianEigenvalues(hyperfine.cartesian);
      return sum + spin * (Math.max(-least, most) + 2 * Math.abs(gn) * NUCLEAR * field);
    }, 0);
    return [low - reach, high + reach];
  });
  return [Math.min(...ends), Math.max(...ends)];
}

export const tumbles = ({ diffusion, aboutDirector }: Site): boolean =>
  aboutDirector !== 0 || diffusion.some((rate) => rate > 0);

export const isStatic = ({ sites, exchange }: Species): boolean =>
  exchange === 0 &&
  sites.every((site) => !tumbles(site) && !site.jumps.rate && !site.heisenberg.rate);

/** The least Lorentzian half width of any site, at any tilt that occurs. */
export function leastWidth({ sites, tilt }: Species): number {
  const squared = tilt === 'momd' ? 0 : cos(tilt) * cos(tilt);
  const widths = sites.map(({ relaxation: { transverse, tilted } }) =>
    tilt === 'momd' ? transverse + Math.min(0, tilted) : transverse + tilted * squared,
  );
  return Math.min(...widths);
}

/** Whether some line has no width at all, so that its peak is infinite. */
export function hasSharpLines(species: Species): boolean {
  const { sites, exchange, field } = species;
  if (leastWidth(species) > 0) return false;
  return sites.every(
    (site) =>
      !(tumbles(site) && anisotropyOf(site, field) > 0) &&
      !(site.nuclei.length > 0 && (site.heisenberg.rate || site.relaxation.nuclear)) &&
      !(site.heisenberg.rate && !site.heisenberg.isAligned && anisotropyOf(site, field) > 0) &&
      exchange === 0,
  );
}

export interface Tilt {
  readonly cosine: number;
  readonly weight: number;
}

/** Whether the signal is an average over the director's tilt. */
export const isAveraged = ({ tilt, potential, sites }: Species): boolean =>
  tilt === 'momd' && (!!potential || sites.some(({ relaxation }) => relaxation.tilted !== 0));

/** The one tilt of a species, or `count` of them for an average. */
export function tiltsOf(species: Species, count: number): Tilt[] {
  if (!isAveraged(species))
    return [{ cosine: species.tilt === 'momd' ? 1 : cos(species.tilt), weight: 1 }];
  const { nodes, weights } = polarRule(count);
  return Array.from(nodes, (cosine, k) => ({ cosine, weight: weights[k] }));
}

/** Where the terms that the high-field approximation drops would show. `remedy` is a sentence. */
export function highFieldDoubts(all: readonly Species[], remedy: string): Warning[] {
  const doubts = all.flatMap(({ sites, field, carrier, highField }) =>
    (highField ? sites : []).flatMap((site) => {
      const couplings = site.nuclei.map(({ hyperfine }) => Math.abs(hyperfine.isotropic));
      const anisotropy = anisotropyOf(site, field);
      return [
        anisotropy > 0 &&
          carrier < 60 * meanOf(site.diffusion) &&
          'The motion is so fast (ωτ < 10) that nonsecular terms broaden the lines.',
        Math.max(anisotropy, ...couplings) > 0.05 * carrier &&
          'The anisotropy or a coupling exceeds 5% of the Zeeman energy, so terms of second order move the lines.',
      ];
    }),
  );
  return doubts.flatMap((doubt) =>
    doubt ? [{ code: 'high-field', message: `${doubt} ${remedy}` }] : [],
  );
}
