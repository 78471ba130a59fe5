// ∂ρ/∂t = −(Γ + i·[H(Ω), ·])·ρ, on the products of functions of Ω and spin states that the signal reaches.
import type { Method } from '@rholab/core';
import {
  complex,
  exp,
  FABER,
  PolynomialSeries,
  SparseMatrix,
  sphericalTensor,
  SplitBuilder,
  SplitOperator,
  Workspace,
} from '@rholab/numerics';
import type { Complex, SplitMatrix } from '@rholab/numerics';
import { converge, declareExpansion } from '../langevin/ranks';
import type { RankOptions } from '../langevin/ranks';
import { nuclearStates } from '../model/species';
import { carrierOf, hamiltonianOf, sideOf, spreadOf } from './hamiltonian';
import type { Spins } from './hamiltonian';
import { fourierBasis, wignerBasis } from './orientations';
import type { OrientationBasis } from './orientations';
import type { EprSystem } from './system';

const MOST_RANK = 300;
/** The search for a rank stops before the matrix would take this many bytes. */
const MOST_BYTES = 1.5e9;

const raise = (rank: number): number => rank + 2 * Math.ceil(Math.max(2, rank / 6));

/** [H, ·] on the last `side` rows and the first `side` columns of ρ. */
function commutator(hamiltonian: SparseMatrix, side: number): SparseMatrix {
  const offset = hamiltonian.rows - side;
  const adjoint = hamiltonian.adjoint();
  return SparseMatrix.build(side * side, side * side, (row, add) => {
    const [i, j] = [Math.floor(row / side) + offset, row % side];
    for (let k = hamiltonian.start[i]; k < hamiltonian.start[i + 1]; k++)
      add((hamiltonian.column[k] - offset) * side + j, hamiltonian.re[k], hamiltonian.im[k]);
    for (let k = adjoint.start[j]; k < adjoint.start[j + 1]; k++)
      add(row - j + adjoint.column[k], -adjoint.re[k], adjoint.im[k]);
  });
}

/** Γ + i·([H, ·] + ω₀) and the first state. The entries of S₋ in the average over Ω come first. */
function assemble(
  spins: Spins,
  basis: OrientationBasis,
): { matrix: SplitMatrix; start: Float64Array } {
  const [side, count] = [sideOf(spins), nuclearStates(spins)];
  const width = side * side;
  const { isotropic, interactions } = hamiltonianOf(spins);
  const fixed = commutator(isotropic, side).plus(SparseMatrix.identity(width), carrierOf(spins));
  const turned = interactions.flatMap((interaction) =>
    [-2, -1, 0, 1, 2].map((m) => ({
      m,
      tensor: interaction.tensor,
      operator: commutator(interaction.operator(sphericalTensor(m)), side),
    })),
  );
  const known = new Map<
    number,
    { diffusion: [number, number][]; couplings: [number, Complex][][] }
  >();
  const visit = (key: number, add: (key: number, re: number, im: number) => void): void => {
    const own = Math.floor(key / width);
    const spin = key - own * width;
    if (!known.has(own))
      known.set(own, {
        diffusion: basis.diffusion(own),
        couplings: turned.map(({ tensor, m }) => basis.coupling(own, tensor, m)),
      });
    const { diffusion, couplings } = known.get(own)!;
    const addRow = (
      { start, column, re, im }: SparseMatrix,
      other: number,
      factor: Complex,
    ): void => {
      if (factor.re === 0 && factor.im === 0) return;
      for (let k = start[spin]; k < start[spin + 1]; k++)
        add(
          other * width + column[k],
          -(factor.re * im[k] + factor.im * re[k]),
          factor.re * re[k] - factor.im * im[k],
        );
    };
    for (const [other, rate] of diffusion) if (rate !== 0) add(other * width + spin, rate, 0);
    addRow(fixed, own, complex(1));
    turned.forEach(({ operator }, n) => {
      if (operator.start[spin] < operator.start[spin + 1])
        for (const [other, factor] of couplings[n]) addRow(operator, other, factor);
    });
  };
  const detected = Array.from({ length: count }, (_, k) => (side - count + k) * side + k);
  const places = new Map(detected.map((key, place) => [key, place]));
  for (const key of places.keys())
    visit(key, (other) => places.has(other) || places.set(other, places.size));
  const builder = new SplitBuilder(places.size);
  const start = new Float64Array(2 * places.size);
  const isDetected = new Set(detected);
  for (const [key, place] of places) {
    const imaginary: number[] = [];
    visit(key, (other, re, im) => {
      if (re !== 0) builder.add(places.get(other)!, re);
      if (im !== 0) imaginary.push(places.get(other)!, im);
    });
    builder.endPart();
    for (let k = 0; k < imaginary.length; k += 2) builder.add(imaginary[k], imaginary[k + 1]);
    builder.endPart();
    const own = Math.floor(key / width);
    if (!isDetected.has(key - own * width)) continue;
    const { re, im } = basis.start(own);
    start.set([re / count, im / count], 2 * place);
  }
  return { matrix: builder.finish(), start };
}

function signalOf(
  { spins, motion, times, damping }: EprSystem,
  rank: number,
  tolerance: number,
): { row: Float64Array; dimension: number } {
  const basis =
    motion.kind === 'planar'
      ? fourierBasis(motion.rate, motion.beta, rank)
      : wignerBasis('rates' in motion ? motion.rates : [], rank);
  const { matrix, start } = assemble(spins, basis);
  const row = new Float64Array(2 * times.length);
  const count = nuclearStates(spins);
  Workspace.current.scoped(() => {
    const operator = new SplitOperator(matrix);
    const generator = operator.generator();
    // An imaginary entry of H stands in the real part of the matrix, and adds to the frequencies.
    const { decay, frequency } = generator.bounds();
    const box = { decay, frequency: frequency + operator.outline.beside[0] };
    const series = new PolynomialSeries(
      start.length,
      { tolerance: Math.min(1e-9, tolerance / 100) },
      FABER,
    );
    series.bind({ ...generator, bounds: () => box });
    series.advance(Workspace.current.copyOf(start), 0, times, {
      probes: [0, 1].map((part) => ({
        of(values) {
          let sum = 0;
          for (let k = 0; k < count; k++) sum += values[2 * k + part];
          return sum;
        },
      })),
      record: (index, values) =>
        values.forEach(
          (value, part) =>
            (row[part * times.length + index] = value * exp(-damping * times[index])),
        ),
    });
  });
  return { row, dimension: matrix.size };
}

/** About how many entries the matrix has. */
function entriesAt({ spins, motion }: EprSystem, rank: number): number {
  const tensors = [spins.g, ...spins.nuclei.map(({ hyperfine }) => hyperfine)];
  const has = (q: number): boolean =>
    tensors.some(({ spherical }) => spherical[q + 2].re !== 0 || spherical[q + 2].im !== 0);
  const isRhombic = has(2) || ('rates' in motion && motion.rates[0] !== motion.rates[1]);
  const functions =
    motion.kind === 'planar'
      ? 2 * rank + 1
      : has(1)
        ? 4 * rank * rank
        : isRhombic
          ? rank * rank
          : rank / 2 + 1;
  return (
    functions *
    sideOf(spins) *
    sideOf(spins) *
    (spins.terms === 'high-field' ? 8 : 16) *
    tensors.length
  );
}

const BYTES_PER_ENTRY = 50;

/** Where diffusion or the end of the signal stops the spread over ranks. */
function likelyRank({ spins, motion, span }: EprSystem): number {
  const { anisotropic } = spreadOf(spins);
  const rate = 'rates' in motion ? Math.min(...motion.rates) : 'rate' in motion ? motion.rate : 0;
  return Math.min(
    MOST_RANK,
    2 * Math.ceil(1 + Math.min(Math.sqrt(anisotropic / rate || 0), (anisotropic * span) / 2)),
  );
}

export const eprFokkerPlanck: Method<EprSystem, RankOptions> = {
  ...declareExpansion(MOST_RANK, raise),
  version: 1,
  memory: (system, { lMax }) =>
    BYTES_PER_ENTRY * entriesAt(system, raise(lMax ?? likelyRank(system))) +
    100 * (system.times.length + (system.fields?.length ?? 0)),
  sizeAdvice: () => 'sle-i2 needs only a few copies of the density matrix.',
  refusal: ({ motion }) =>
    motion.kind === 'sde' || motion.kind === 'trajectory'
      ? `a motion of kind ${motion.kind} has no basis of eigenfunctions.`
      : null,
  seconds(system, { lMax }) {
    const { spins, span, motion } = system;
    const rank = raise(lMax ?? likelyRank(system));
    const frequency =
      spreadOf(spins).whole + (spins.terms === 'high-field' ? 0 : 2 * carrierOf(spins));
    const rate = 'rates' in motion ? Math.max(...motion.rates) : 'rate' in motion ? motion.rate : 0;
    return (
      entriesAt(system, rank) *
      (5e-7 + 3e-9 * (frequency * span + 5 * rank * Math.sqrt(rate * span)))
    );
  },
  solve(system, options, context) {
    const first = likelyRank(system);
    let most = first;
    while (most < MOST_RANK && BYTES_PER_ENTRY * entriesAt(system, most + 1) < MOST_BYTES) most++;
    const solution = converge(
      {
        first,
        most,
        raise,
        solve: (rank) => signalOf(system, rank, options.tolerance),
        dataset: (row) => system.dataset(row),
      },
      options,
      context,
    );
    system.judgeDecay(solution, context);
    return solution;
  },
};
