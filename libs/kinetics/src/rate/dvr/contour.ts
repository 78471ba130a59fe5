// Closed paths in complex time, from z₀ = 0 to zₙ = −iβ, with ħ = 1 (Topaler and Makri, Chem. Phys. Lett.
// 210, 448 (1993), Eqs. 16 to 21). A path has the value sⱼ on the segment from zⱼ to zⱼ₊₁. Its weight is
// the product of the links between neighbouring segments, and of
//
//   exp[½ Σ_(j>l) Aⱼₗ·(sⱼ − sₗ)²],   Aⱼₗ = G(zⱼ₊₁ − zₗ) − G(zⱼ − zₗ) − G(zⱼ₊₁ − zₗ₊₁) + G(zⱼ − zₗ₊₁).
//
// This is the paper's exp(−Σ_(j≥l) Aⱼₗ·sⱼ·sₗ), since a closed path does not feel a shift of s. In this
// form no large factors cancel.
import {
  cAdd,
  cExp,
  cMul,
  complex,
  cScale,
  cSub,
  hermitianEigensystem,
  Matrix,
  multiply,
} from '@rholab/numerics';
import type { Complex, Eigensystem } from '@rholab/numerics';
import { complexTimeExponent } from '@rholab/open-system/path-integral/complex-time';
import type { Reaction } from '../model/reaction';
import type { Dvr, Ends } from './dvr';

/** The weight of a path is the product of weights[j][l] at (its value on j, its value on l), over all l < j. */
export type PathWeights = readonly (readonly Matrix[])[];

interface Segment {
  readonly length: Complex;
  /** s on each of its values, for each bath. */
  readonly couplings: readonly Float64Array[];
  /** From its values (columns) to those of the next segment, or of the first. */
  readonly link: Matrix;
}

/** G of each bath. */
export type Exponents = (z: Complex) => Complex[];

/** Keeps its values, since contours share many differences of their times. */
export function exponentsOf({ baths, kT }: Reaction): Exponents {
  const each = baths.map(({ density }) => complexTimeExponent(density.parts, kT));
  const known = new Map<string, Complex[]>();
  return (z) => {
    const key = [z.re, z.im].map((part) => Math.round(part * kT * 1e12)).join();
    const values = known.get(key) ?? each.map((exponent) => exponent(z));
    if (known.size < 1e5) known.set(key, values);
    return values;
  };
}

/** The contours of one DVR. All energies count from `ground`, so a sum lacks the factor e^(−β·ground). */
export class Contours {
  readonly ground: number;
  private readonly levels: Eigensystem;

  constructor(
    readonly dvr: Dvr,
    private readonly beta: number,
    private readonly exponents: Exponents,
  ) {
    this.levels = hermitianEigensystem(dvr.hamiltonian);
    this.ground = this.levels.values[0];
  }

  /** The ring of equal imaginary segments, whose sum is the partition function. */
  ring(slices: number): PathWeights {
    const length = complex(0, -this.beta / slices);
    const segment = { length, couplings: this.dvr.couplings, link: this.propagator(length) };
    return this.weightsOf(Array.from({ length: slices }, () => segment));
  }

  /** The diagonal of e^(−βH′), which is the ring of one slice. */
  boltzmann(): Float64Array {
    const { rows, re } = this.propagator(complex(0, -this.beta));
    return Float64Array.from({ length: rows }, (_, k) => re[k * (rows + 1)]);
  }

  /** The 2·slices + 2 segments whose sum is Tr[F·e^(iH·t_c*)·F·e^(−iH·t_c)], for t_c = time − iβ/2. */
  flux(time: number, slices: number, ends?: Ends): PathWeights {
    const { couplings, flux } = ends ?? this.dvr;
    const branch = (sign: number): Segment[] => {
      const step = complex((sign * time) / slices, -this.beta / (2 * slices));
      const inner = Array.from({ length: slices }, (_, k): Segment => {
        let link = this.propagator(step);
        if (ends && k === 0) link = multiply(link, ends.overlaps.transpose());
        if (ends && k === slices - 1) link = multiply(ends.overlaps, link);
        return k === 0
          ? { length: cScale(step, 0.5), couplings, link }
          : { length: step, couplings: this.dvr.couplings, link };
      });
      return [...inner, { length: cScale(step, 0.5), couplings, link: flux }];
    };
    return this.weightsOf([...branch(1), ...branch(-1)]);
  }

  private propagator(z: Complex): Matrix {
    const { values, vectors } = this.levels;
    const phases = Array.from(values, (energy) => cExp(cMul(z, complex(0, this.ground - energy))));
    const turned = Matrix.from(vectors.rows, vectors.rows, (i, k) =>
      cMul(vectors.get(i, k), phases[k]),
    );
    return multiply(turned, vectors.adjoint());
  }

  private weightsOf(segments: readonly Segment[]): PathWeights {
    const times = [complex(0)];
    for (const { length } of segments) times.push(cAdd(times[times.length - 1], length));
    const between = (j: number, l: number): Complex[] => this.exponents(cSub(times[j], times[l]));
    return segments.map((later, j) =>
      segments.slice(0, j).map((earlier, l) => {
        const [a, b, c, d] = [
          between(j + 1, l),
          between(j, l),
          between(j + 1, l + 1),
          between(j, l + 1),
        ];
        const halves = a.map((_, bath) =>
          cScale(cSub(cAdd(a[bath], d[bath]), cAdd(b[bath], c[bath])), 0.5),
        );
        return Matrix.from(later.link.columns, earlier.link.columns, (row, column) => {
          let weight = cExp(
            halves.reduce((sum, half, bath) => {
              const distance = later.couplings[bath][row] - earlier.couplings[bath][column];
              return cAdd(sum, cScale(half, distance * distance));
            }, complex(0)),
          );
          if (l === j - 1) weight = cMul(weight, earlier.link.get(row, column));
          return l === 0 && j === segments.length - 1
            ? cMul(weight, later.link.get(column, row))
            : weight;
        });
      }),
    );
  }
}
