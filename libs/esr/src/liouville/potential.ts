// The ordering potential u = U/kT = −Σ c_L0·𝒟ᴸ₀₀ − Σ c_LK·(𝒟ᴸ₀K + 𝒟ᴸ₀,₋K): its equilibrium, and its
// share of the symmetrised diffusion operator.
import {
  atan2,
  complex,
  cos,
  exp,
  polarRule,
  sin,
  wigner3j,
  wignerSmallDSeries,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { Potential } from '../model/species';
import { freeDiffusion } from './coupling';

const rhombicOrder = (x: number, y: number): number => Math.sqrt(1.5) * (x * x - y * y);

/** u where the director is the unit vector (x, y, z) in the frame of diffusion. */
export function energyAt(c: Potential, x: number, y: number, z: number): number {
  const [zz, difference, product] = [z * z, x * x - y * y, 2 * x * y];
  return -(
    c.c20 * (1.5 * zz - 0.5) +
    c.c22 * rhombicOrder(x, y) +
    (c.c40 * (35 * zz * zz - 30 * zz + 3)) / 8 +
    ((c.c42 * Math.sqrt(10)) / 4) * (7 * zz - 1) * difference +
    ((c.c44 * Math.sqrt(70)) / 8) * (difference * difference - product * product)
  );
}

/** Beyond this L, √P has nothing above about 1e-11. */
export function bandwidthOf({ c20, c22, c40, c42, c44 }: Potential): number {
  const [a, b, c, d, e] = [c20, c22, c40, c42, c44].map(Math.abs);
  return 2 * Math.ceil(10 + 5 * Math.sqrt(a + 2 * b + 4 * c + 6 * d + 6 * e));
}

export interface Equilibrium {
  /** The unit vector √P: entry [L/2][k/2], for even L and k ≥ 0. The rest is 0. */
  readonly root: readonly Float64Array[];
  readonly S20: number;
  readonly S22: number;
}

const ISOTROPIC: Equilibrium = { root: [Float64Array.of(1)], S20: 0, S22: 0 };
const equilibria = new WeakMap<Potential, Equilibrium>();

export function equilibriumOf(potential: Potential | null): Equilibrium {
  if (!potential) return ISOTROPIC;
  const found = equilibria.get(potential) ?? integrate(potential);
  equilibria.set(potential, found);
  return found;
}

function integrate(potential: Potential): Equilibrium {
  const top = bandwidthOf(potential);
  const isAxial = !potential.c22 && !potential.c42 && !potential.c44;
  const { nodes, weights } = polarRule(top);
  const turns = isAxial ? 1 : top / 2 + 1;
  const angles = Array.from({ length: turns }, (_, j) => (Math.PI * (j + 0.5)) / (2 * turns));
  const waves = angles.map((_, half) => angles.map((gamma) => cos(2 * half * gamma)));
  const root = Array.from({ length: top / 2 + 1 }, (_, half) => new Float64Array(half + 1));
  let [total, S20, S22] = [0, 0, 0];
  nodes.forEach((z, ring) => {
    const radius = Math.sqrt(1 - z * z);
    const amplitudes = angles.map((gamma) => {
      const [x, y] = [radius * cos(gamma), radius * sin(gamma)];
      const amplitude = exp(-energyAt(potential, x, y, z) / 2);
      const share = (weights[ring] * amplitude * amplitude) / turns;
      total += share;
      S20 += share * (1.5 * z * z - 0.5);
      if (!isAxial) S22 += share * rhombicOrder(x, y);
      return (weights[ring] * amplitude) / turns;
    });
    waves.forEach((wave, half) => {
      const K = 2 * half;
      const fourier = amplitudes.reduce((sum, value, j) => sum + value * wave[j], 0);
      const d = wignerSmallDSeries(top, 0, K, atan2(radius, z));
      for (let L = K; L <= top; L += 2)
        root[L / 2][half] += Math.sqrt((2 * L + 1) * (K ? 2 : 1)) * d[L - K] * fourier;
    });
  });
  const norm = Math.sqrt(total);
  return { root: root.map((row) => row.map((x) => x / norm)), S20: S20 / total, S22: S22 / total };
}

/** Σ f[l/2][q + l]·𝒟ˡ₀q, for even l up to 8. */
type Expansion = number[][];

const expansion = (entry: (l: number, q: number) => number): Expansion =>
  [0, 2, 4, 6, 8].map((l) => Array.from({ length: 2 * l + 1 }, (_, k) => entry(l, k - l)));

function product(f: Expansion, g: Expansion): Expansion {
  const terms = (h: Expansion): number[][] =>
    h.flatMap((row, half) => row.flatMap((x, k) => (x ? [[2 * half, k - 2 * half, x]] : [])));
  const result = expansion(() => 0);
  for (const [a, p, x] of terms(f)) {
    for (const [b, q, y] of terms(g)) {
      for (let l = Math.abs(p + q); l <= a + b; l += 2) {
        const coupling = wigner3j(a, b, l, 0, 0, 0) * wigner3j(a, b, l, p, q, -p - q);
        result[l / 2][p + q + l] += (2 * l + 1) * coupling * x * y;
      }
    }
  }
  return result;
}

/**
 * The components of each rank that occurs in Σ Dₐ·[(∂ₐu)²/4 − ∂ₐ²u/2]. With Γ₀ = −Σ Dₐ·∂ₐ², that is
 * Γ₀u/2 + u·Γ₀u/4 − Γ₀(u²)/8.
 */
export function potentialTerms(potential: Potential, diffusion: readonly number[]): Complex[][] {
  const u = expansion((l, q) => -(potential[`c${l}${Math.abs(q)}` as keyof Potential] ?? 0));
  const diffused = (f: Expansion): Expansion =>
    expansion((l, q) =>
      f[l / 2].reduce((sum, x, k) => sum + x * freeDiffusion(diffusion, l, q, k - l), 0),
    );
  const first = diffused(u);
  const [mixed, square] = [product(u, first), diffused(product(u, u))];
  return first
    .map((row, l) => row.map((x, k) => complex(x / 2 + mixed[l][k] / 4 - square[l][k] / 8)))
    .filter((row) => row.some(({ re }) => re !== 0));
}
