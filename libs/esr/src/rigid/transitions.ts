// The lines of a molecule at rest: offsets from the carrier, and weights |⟨a|S₊|b⟩|² that add up to 1.
import {
  complex,
  hermitianEigensystem,
  Matrix,
  multiply,
  parity,
  spinMatrices,
} from '@rholab/numerics';
import { kronecker, nuclearSpin } from '../liouville/spin';
import { BOHR, NUCLEAR } from '../model/constants';
import { nuclearStates } from '../model/species';
import type { Site, Species } from '../model/species';

export type Direction = readonly [number, number, number];

/** Gives offset and weight in turn, in an order that holds from one field to the next. */
export type Transitions = (direction: Direction, field: number) => Float64Array;

export const dot = (a: Direction, b: Direction): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const times = ({ re: t }: Matrix, [x, y, z]: Direction): Direction => [
  t[0] * x + t[1] * y + t[2] * z,
  t[3] * x + t[4] * y + t[5] * z,
  t[6] * x + t[7] * y + t[8] * z,
];

/** Two unit vectors that make a right-handed frame with a direction off the z axis. */
export function across([x, y, z]: Direction): [Direction, Direction] {
  const radius = Math.sqrt(x * x + y * y);
  return [
    [(z * x) / radius, (z * y) / radius, -radius],
    [-y / radius, x / radius, 0],
  ];
}

export const transitionsOf = (site: Site, { highField, carrier }: Species): Transitions =>
  highField ? secular(site, carrier) : exact(site, carrier);

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** Wigner's sum for d(θ) of each pair of levels: the factor and the power of sin(θ/2) of each term. */
function overlapTerms(size: number): number[][][] {
  const n = size - 1;
  return Array.from({ length: size * size }, (_, pair) => {
    const [a, b] = [Math.floor(pair / size), pair % size];
    const norm = Math.sqrt(factorial(a) * factorial(n - a) * factorial(b) * factorial(n - b));
    const terms = [];
    for (let s = Math.max(0, a - b); s <= Math.min(a, n - b); s++) {
      const below = factorial(n - b - s) * factorial(s) * factorial(b - a + s) * factorial(a - s);
      terms.push([(parity(s) * norm) / below, b - a + 2 * s]);
    }
    return terms;
  });
}

/** In high field, each nucleus lies along its own effective field in each state of the electron. */
function secular(site: Site, carrier: number): Transitions {
  const count = nuclearStates(site);
  const overlaps = site.nuclei.map(({ spin }) => overlapTerms(2 * spin + 1));
  const [sines, cosines] = [0, 1].map(() => new Float64Array(10).fill(1));
  return (n, field) => {
    const lines = new Float64Array(2 * count * count);
    lines[0] = BOHR * field * dot(n, times(site.g.cartesian, n)) - carrier;
    lines[1] = 1 / count;
    let filled = 2;
    site.nuclei.forEach(({ spin, gn, hyperfine }, k) => {
      const coupling = times(hyperfine.cartesian, n);
      const larmor = gn * NUCLEAR * field;
      const [squared, mixed] = [dot(coupling, coupling) / 4, larmor * dot(coupling, n)];
      const up = Math.sqrt(Math.max(0, squared - mixed + larmor * larmor));
      const down = Math.sqrt(Math.max(0, squared + mixed + larmor * larmor));
      const cosine = Math.max(-1, Math.min(1, (larmor * larmor - squared) / (up * down) || 0));
      const size = 2 * spin + 1;
      for (let power = 1; power < size; power++) {
        sines[power] = sines[power - 1] * Math.sqrt((1 - cosine) / 2);
        cosines[power] = cosines[power - 1] * Math.sqrt((1 + cosine) / 2);
      }
      for (let pair = size * size - 1; pair >= 0; pair--) {
        let overlap = 0;
        for (const term of overlaps[k][pair])
          overlap += term[0] * sines[term[1]] * cosines[size - 1 - term[1]];
        const shift = (spin - Math.floor(pair / size)) * up - (spin - (pair % size)) * down;
        for (let at = 0; at < filled; at += 2) {
          lines[pair * filled + at] = lines[at] + shift;
          lines[pair * filled + at + 1] = lines[at + 1] * overlap * overlap;
        }
      }
      filled *= size * size;
    });
    return lines;
  };
}

function exact(site: Site, carrier: number): Transitions {
  const count = nuclearStates(site);
  const size = 2 * count;
  const electron = spinMatrices(0.5).map((own) => kronecker(own, Matrix.identity(count)));
  const along = (operators: readonly Matrix[], vector: Direction): Matrix =>
    operators.reduce((sum, own, a) => sum.add(own, vector[a]), new Matrix(size, size));
  const [hyperfine, ...nuclear] = [0, 1, 2, 3].map(() => new Matrix(size, size));
  site.nuclei.forEach(({ gn, hyperfine: { cartesian } }, k) =>
    nuclearSpin(site, k).forEach((own, b) => {
      const operator = kronecker(Matrix.identity(2), own);
      nuclear[b].add(operator, -gn * NUCLEAR);
      electron.forEach((spin, a) => hyperfine.add(multiply(spin, operator), cartesian.get(a, b)));
    }),
  );
  return (n, field) => {
    const zeeman = along(nuclear, n).add(along(electron, times(site.g.cartesian, n)), BOHR);
    const { values, vectors } = hermitianEigensystem(zeeman.scaled(field).add(hyperfine));
    const [x, y] = across(n);
    const raising = along(electron, x).add(along(electron, y), complex(0, 1));
    const { re, im } = multiply(vectors.adjoint(), raising, vectors);
    const lines = new Float64Array(2 * size * size);
    for (let at = 0; at < size * size; at++) {
      lines[2 * at] = values[Math.floor(at / size)] - values[at % size] - carrier;
      lines[2 * at + 1] = (re[at] * re[at] + (im ? im[at] * im[at] : 0)) / count;
    }
    return lines;
  };
}
