// The stochastic Liouville matrix A = Γ + i·[H, ·]. Both parts are real and symmetric.
import { complex, pow, rankOneOf, SplitBuilder } from '@rholab/numerics';
import type { Complex, RankOne, SplitMatrix } from '@rholab/numerics';
import { interactionsOf } from '../model/scales';
import type { Site, Species } from '../model/species';
import type { Basis } from './basis';
import { bodyFactor, freeDiffusion, projectionFactor, symmetrised } from './coupling';
import type { Shell } from './coupling';
import { equilibriumOf, potentialTerms } from './potential';
import { addTo, spinHamiltonian } from './spin';
import type { SpinRows } from './spin';

/** Entries below this share of the carrier are what rounding leaves of a cancellation. */
const ROUNDING = 2e-15;

/** What acts on the spins, for one site. Columns count within the basis' `width`. */
interface SiteTerms {
  readonly site: Site;
  readonly tensors: readonly (readonly Complex[])[];
  readonly potential: readonly Complex[][];
  /** For each spin state: column and value in turn. */
  readonly damping: readonly Float64Array[];
  readonly isotropic: readonly Float64Array[];
  /** For each spin state: interaction, m, column and value in turn. */
  readonly turned: readonly Float64Array[];
}

/** A shell that the row's shell couples to. */
interface Neighbour {
  readonly shell: number;
  readonly L: number;
  /** The factor in K of each interaction, and of each rank of the potential. */
  readonly tensors: readonly number[];
  readonly potential: readonly number[];
  readonly free: number;
}

/** The unit vector of the detected operator times √P, with the root of each site's weight. */
export function startOf({ sites, potential }: Species, basis: Basis): Float64Array {
  const start = new Float64Array(basis.size);
  equilibriumOf(potential).root.forEach((row, halfL) =>
    row.forEach((value, halfK) => {
      const shell = basis.find(2 * halfL, 2 * halfK);
      if (shell === undefined) return;
      sites.forEach(({ weight }, site) => {
        for (const state of basis.spin.detected) {
          const place = basis.place(shell, 0, site * basis.spin.size + state);
          start[basis.holder[place]] += basis.amplitude[place] * value * Math.sqrt(weight);
        }
      });
    }),
  );
  const norm = Math.sqrt(start.reduce((sum, x) => sum + x * x, 0));
  return start.map((x) => x / norm);
}

/** A, less the carrier for coherences, at a tilt of the director. */
export function liouvilleMatrix(species: Species, basis: Basis, cosine: number): SplitMatrix {
  const terms = species.sites.map((_, site) => termsOf(species, basis, site, cosine, false));
  return { ...assemble(basis, terms, true), rankOne: randomExchange(species, basis) };
}

/** i·[H, ·] of the terms that grow with the field, less the carrier. */
export function zeemanMatrix(species: Species, basis: Basis, cosine: number): SplitMatrix {
  const terms = species.sites.map((_, site) => termsOf(species, basis, site, cosine, true));
  return assemble(basis, terms, false);
}

/** −R·v·vᵀ·R/(vᵀ·R·v), with R the sites' rates. It conserves v, and is −rate·v·vᵀ for equal rates. */
function randomExchange(species: Species, basis: Basis): RankOne | undefined {
  const rates = species.sites.map(({ heisenberg }) => (heisenberg.isAligned ? 0 : heisenberg.rate));
  if (!rates.some(Boolean)) return undefined;
  const start = startOf(species, basis);
  const image = start.map((x, k) => x * rates[Math.floor(basis.inner[k] / basis.spin.size)]);
  const mean = image.reduce((sum, x, k) => sum + x * start[k], 0);
  return mean > 0 ? rankOneOf(-1 / mean, image) : undefined;
}

function termsOf(
  species: Species,
  { spin, symmetry }: Basis,
  index: number,
  cosine: number,
  zeemanOnly: boolean,
): SiteTerms {
  const { sites, field, carrier, exchange, potential } = species;
  const site = sites[index];
  const offset = index * spin.size;
  const hamiltonian = spinHamiltonian(site, field, symmetry.isAligned ? 1 : cosine, zeemanOnly);
  const listed = (row: SpinRows[number], least: number, ...labels: number[]): number[] =>
    [...row].flatMap(([b, value]) =>
      Math.abs(value) > least ? [...labels, offset + b, value] : [],
    );
  const isotropic = spin.commutator(hamiltonian.isotropic);
  if (spin.block !== 'populations') isotropic.forEach((row, a) => addTo(row, a, -carrier));
  const damping = spin.relaxation(site, cosine);
  damping.forEach((row, a) =>
    sites.forEach(({ weight }, other) => {
      const rate = exchange * (Number(other === index) - Math.sqrt(weight * site.weight));
      addTo(row, (other - index) * spin.size + a, rate);
    }),
  );
  const turned = hamiltonian.turned.map((operators) => operators.map((h) => spin.commutator(h)));
  return {
    site,
    tensors: interactionsOf(site, field)
      .slice(0, turned.length)
      .map(([{ spherical }]) => spherical),
    potential: potential && !zeemanOnly ? potentialTerms(potential, site.diffusion) : [],
    damping: damping.map((row) => Float64Array.from(listed(row, 0))),
    isotropic: isotropic.map((row) => Float64Array.from(listed(row, ROUNDING * carrier))),
    turned: damping.map((_, a) =>
      Float64Array.from(
        turned.flatMap((operators, t) =>
          operators.flatMap((rows, m) => listed(rows[a], ROUNDING * (t ? 1 : carrier), t, m - 2)),
        ),
      ),
    ),
  };
}

/** The rate of a shell's own decay, but for the potential. */
function decayOf({ diffusion, nonBrownian, jumps }: Site, shell: Shell): number {
  const { L, k } = shell;
  const jumping = k % jumps.sites === 0 ? 0 : jumps.rate;
  if (!nonBrownian)
    return (
      jumping + symmetrised(shell, shell, (a, b) => complex(freeDiffusion(diffusion, L, a, b)))
    );
  const [whole, across, about] = [
    L * (L + 1) * diffusion[0],
    k * k * diffusion[0],
    k * k * diffusion[2],
  ].map((rate, i) => rate / pow(1 + nonBrownian.time[i] * rate, nonBrownian.exponent[i]));
  return jumping + whole - across + about;
}

function neighboursOf(
  basis: Basis,
  own: number,
  { site, tensors, potential }: SiteTerms,
): Neighbour[] {
  const row = basis.shells[own];
  const reach = Math.max(2, ...potential.map(({ length }) => length >> 1));
  const K = Math.abs(row.k);
  const neighbours: Neighbour[] = [];
  for (let L = Math.max(0, row.L - reach); L <= row.L + reach; L++) {
    for (let size = Math.max(0, K - reach); size <= Math.min(L, K + reach); size++) {
      for (let k = size; k >= -size; k -= 2 * size || 1) {
        const shell = basis.find(L, k);
        if (shell === undefined) continue;
        const column = basis.shells[shell];
        const free =
          shell === own
            ? decayOf(site, row)
            : L === row.L
              ? symmetrised(row, column, (a, b) => complex(freeDiffusion(site.diffusion, L, a, b)))
              : 0;
        const neighbour = {
          shell,
          L,
          free,
          tensors: tensors.map((components) => bodyFactor(row, column, components)),
          potential: potential.map((components) => bodyFactor(row, column, components)),
        };
        if (
          shell === own ||
          free ||
          neighbour.tensors.some(Boolean) ||
          neighbour.potential.some(Boolean)
        )
          neighbours.push(neighbour);
      }
    }
  }
  return neighbours;
}

function assemble(basis: Basis, sites: readonly SiteTerms[], withDamping: boolean): SplitMatrix {
  const { holder, amplitude, top, width } = basis;
  const spins = basis.spin.size;
  const builder = new SplitBuilder(basis.size);
  /** The factors in M of rank 2, at 5·(L₂ − L₁ + 2) + m + 2. */
  const projections = new Float64Array(25);
  let neighbours: Neighbour[][] = [];
  let diffusion: number[][] = [];
  for (let row = 0; row < basis.size; row++) {
    const [shell, M, inner] = [basis.shell[row], basis.M[row], basis.inner[row]];
    const { L } = basis.shells[shell];
    const isNewShell = shell !== basis.shell[row - 1];
    if (isNewShell) neighbours = sites.map((terms) => neighboursOf(basis, shell, terms));
    if (isNewShell || M !== basis.M[row - 1]) {
      for (let at = 0; at < 25; at++) {
        const m = (at % 5) - 2;
        const other = L + Math.floor(at / 5) - 2;
        projections[at] = Math.abs(M - m) > top ? 0 : projectionFactor(L, M, 2, m, other);
      }
      diffusion = sites.map(({ site, potential }, index) =>
        neighbours[index].map((other) =>
          potential.reduce(
            (sum, { length }, rank) =>
              sum + other.potential[rank] * projectionFactor(L, M, length >> 1, 0, other.L),
            other.free + (other.shell === shell ? site.aboutDirector * M * M : 0),
          ),
        ),
      );
    }
    const site = Math.floor(inner / spins);
    const state = inner % spins;
    const origin = basis.place(shell, M, 0);
    const scale = 1 / amplitude[origin + inner];
    const add = (place: number, value: number): void => {
      const entry = value * amplitude[place];
      if (entry !== 0) builder.add(holder[place], scale * entry);
    };
    const addAll = (entries: Float64Array): void => {
      for (let at = 0; at < entries.length; at += 2) add(origin + entries[at], entries[at + 1]);
    };
    const others = neighbours[site];
    if (withDamping) {
      addAll(sites[site].damping[state]);
      for (let k = 0; k < others.length; k++)
        add(basis.place(others[k].shell, M, inner), diffusion[site][k]);
    }
    builder.endPart();
    addAll(sites[site].isotropic[state]);
    const entries = sites[site].turned[state];
    for (const { shell: other, L: otherL, tensors } of others) {
      if (Math.abs(otherL - L) > 2) continue;
      const centre = 5 * (otherL - L + 2) + 2;
      const base = basis.place(other, M, 0);
      for (let at = 0; at < entries.length; at += 4) {
        const m = entries[at + 1] | 0;
        const factor = tensors[entries[at] | 0] * projections[centre + m];
        if (factor !== 0) add(base - m * width + (entries[at + 2] | 0), factor * entries[at + 3]);
      }
    }
    builder.endPart();
  }
  return builder.finish();
}
