// H acts on space alone, so the antisymmetric space splits into singlets, whose spatial part is
// symmetric, and triplets, whose spatial part is antisymmetric. Each block is diagonalised.
import { WILKIE_2005 } from '@rholab/core';
import type { Method } from '@rholab/core';
import {
  cMul,
  complex,
  cos,
  cSub,
  hermitianEigensystem,
  Matrix,
  maxAbs,
  multiply,
  sin,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import * as z from 'zod';
import { pairCount, pairsOf } from './integrals';
import type { TwoElectrons } from './model';
import { datasetOf, memoryOf, rowWidth, SCHROEDINGER } from './outputs';
import { SpectrumRule } from './spectrum';

const REPORTED_LEVELS = 10;

/** The levels whose spatial part has this sign under exchange, each with its share of Φ(0). */
function levelsOf(system: TwoElectrons, sign: 1 | -1): { energy: number; weight: number }[] {
  const { orbitals, integrals, initial, determinant } = system;
  const pairs = pairsOf(orbitals).filter(([i, j]) => sign > 0 || i !== j);
  if (pairs.length === 0) return [];
  const h = integrals.oneBody.re;
  const element = (i: number, j: number, k: number, l: number): number =>
    (j === l ? h[i * orbitals + k] : 0) +
    (i === k ? h[j * orbitals + l] : 0) +
    integrals.repulsion(i, k, j, l);
  const norms = pairs.map(([i, j]) => (i === j ? Math.SQRT1_2 : 1));
  const block = new Matrix(pairs.length, pairs.length);
  pairs.forEach(([i, j], p) =>
    pairs.forEach(([k, l], q) => {
      block.re[p * pairs.length + q] =
        norms[p] * norms[q] * (element(i, j, k, l) + sign * element(i, j, l, k));
    }),
  );
  const entry = (electron: number, at: number): Complex =>
    complex(initial[electron][2 * at], initial[electron][2 * at + 1]);
  const amplitude = (p: number, q: number): Complex =>
    cSub(cMul(entry(0, p), entry(1, q)), cMul(entry(1, p), entry(0, q)));
  // A column for each pair of spins.
  const state = new Matrix(pairs.length, 4);
  pairs.forEach(([i, j], p) => {
    for (let spins = 0; spins < 4; spins++) {
      const [first, second] = [orbitals * (spins >> 1), orbitals * (spins & 1)];
      const [direct, swapped] = [
        amplitude(first + i, second + j),
        amplitude(first + j, second + i),
      ];
      const scale = norms[p] / (2 * Math.sqrt(determinant));
      state.set(
        p,
        spins,
        complex(scale * (direct.re + sign * swapped.re), scale * (direct.im + sign * swapped.im)),
      );
    }
  });
  const { values, vectors } = hermitianEigensystem(block);
  const overlaps = multiply(vectors.adjoint(), state);
  return Array.from(values, (value, level) => ({
    energy: value + integrals.constant,
    weight: [0, 1, 2, 3]
      .map((spins) => overlaps.get(level, spins))
      .reduce((sum, { re, im }) => sum + re * re + im * im, 0),
  }));
}

export const fullCi: Method<TwoElectrons> = {
  id: 'full-ci',
  title: 'Full configuration interaction',
  description: 'Diagonalises the Hamiltonian among all singlets and triplets. It is exact.',
  version: 1,
  citations: [WILKIE_2005],
  options: z.strictObject({}),
  tighten: {},
  equation: () => SCHROEDINGER,
  memory: memoryOf,
  refusal: () => null,
  seconds({ orbitals, times, energies }) {
    const pairs = pairCount(orbitals);
    return 4e-9 * pairs * pairs * pairs + 5e-8 * times.length * (2 * pairs + energies.length);
  },
  solve(system) {
    const { times, energies, span } = system;
    const [singlets, triplets] = [levelsOf(system, 1), levelsOf(system, -1)];
    const levels = [...singlets, ...triplets];
    const row = new Float64Array(rowWidth(system));
    for (const { energy, weight } of levels) {
      times.forEach((time, k) => {
        row[k] += weight * cos(energy * time);
        row[times.length + k] -= weight * sin(energy * time);
      });
    }
    new SpectrumRule(times, energies).complete(row);
    const angle = span * maxAbs(levels.map(({ energy }) => energy));
    const rounding = Number.EPSILON * (levels.length * (1 + angle) + 4 / system.determinant);
    const [lowSinglets, lowTriplets] = [singlets, triplets].map((list) =>
      list.slice(0, REPORTED_LEVELS).map(({ energy }) => energy),
    );
    return {
      ...datasetOf(system, (dims, start, length, isComplex) => ({
        dims,
        re: row.slice(start, start + length),
        ...(isComplex && { im: row.slice(start + length, start + 2 * length) }),
      })),
      errorEstimate: rounding * Math.max(1, energies.length > 0 ? span / Math.PI : 0),
      statistics: {
        singlets: lowSinglets,
        triplets: lowTriplets,
        remarks: {
          'lowest level': `${Math.min(lowSinglets[0], ...lowTriplets).toPrecision(10)} hartree`,
        },
      },
    };
  },
};
