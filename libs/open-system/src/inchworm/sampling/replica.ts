// One whole solve, as a row of numbers.
import { KetSpace, sampler, Workspace } from '@rholab/numerics';
import type { Draw, Random } from '@rholab/numerics';
import { Recorder } from '../../trajectories/sampling/recorder';
import type { RowLayout } from '../../trajectories/sampling/recorder';
import { addScaled, overlap, setIdentity } from './blocks';
import { freshCells, reusedCells } from './cells';
import { directInchworm } from './direct';
import { bareSeries, dysonEquation, freeEvolution } from './dyson';
import { Tally } from './expansion';
import type { Expansion } from './expansion';
import { inchwormEquation } from './inchworm';
import { quadratureCells } from './quadrature';

export type DysonAlgorithm = 'dyson-bare' | 'dyson' | 'dyson-reuse';
export type InchwormAlgorithm =
  'inchworm' | 'inchworm-reuse' | 'inchworm-direct' | 'inchworm-quadrature';
export type Algorithm = DysonAlgorithm | InchwormAlgorithm;

export const isDyson = (algorithm: Algorithm): algorithm is DysonAlgorithm =>
  algorithm.startsWith('dyson');

/** The first column of each part of a row, after the problem's own outputs. */
export interface Places {
  /** By stop and probe: ⟨O⟩, its change with steps twice as long, and what each order adds to it. */
  readonly values: number;
  readonly stepChange: number;
  readonly orders: number;
  /** The `Tally`: made, needed, norms and sum. */
  readonly tally: number;
  /** For each of `spreads`, a block for G and then its squared norm. */
  readonly spreads: number;
}

export interface ReplicaSetup {
  readonly algorithm: Algorithm;
  readonly expansion: Expansion;
  readonly checkOrder: boolean;
  /** ρ₀ in the eigenbasis, and the probes in the problem's basis. */
  readonly initial: Float64Array;
  readonly basis: Float64Array;
  readonly layout: RowLayout;
  readonly places: Places;
  /** The propagators whose variance is wanted, as complex combinations of those of the probes. */
  readonly spreads: readonly { readonly stop: number; readonly weights: Float64Array }[];
}

export function solveInchworm(
  algorithm: InchwormAlgorithm,
  expansion: Expansion,
  random: Random,
  tally = new Tally(expansion),
): Float64Array {
  return Workspace.current.scoped(() => {
    if (algorithm === 'inchworm-direct') return directInchworm(expansion, random, tally);
    const cells =
      algorithm === 'inchworm-quadrature'
        ? quadratureCells(expansion, tally)
        : (algorithm === 'inchworm' ? freshCells : reusedCells)(expansion, random, tally);
    return inchwormEquation(expansion, cells, tally);
  });
}

/** G(−t, t) at each order, or only at the last. */
function solveCuts(
  { algorithm, expansion, checkOrder }: ReplicaSetup,
  random: Random,
  tally: Tally,
): { cuts: Float64Array[]; coarse?: Float64Array } {
  if (algorithm === 'dyson-bare') return { cuts: bareSeries(expansion, random, tally) };
  if (isDyson(algorithm))
    return dysonEquation(expansion, algorithm === 'dyson-reuse', random, tally);
  const lower = Array.from({ length: checkOrder ? expansion.order - 1 : 0 }, (_, k) =>
    solveInchworm(algorithm, { ...expansion, order: k + 1 }, random),
  );
  return { cuts: [...lower, solveInchworm(algorithm, expansion, random, tally)] };
}

/** Re Tr ρ₀·G, for each block. */
export const expectations = (initial: Float64Array, g: Float64Array): Float64Array =>
  new Float64Array(g.length / initial.length).map((_, k) =>
    overlap(initial, g, k * initial.length),
  );

/** Writes the problem's outputs to a row, for the ρ with this trace and these values of the probes. */
export function outputWriter({
  layout,
  basis,
  expansion: { layers, stops },
}: ReplicaSetup): (values: Float64Array, trace: number, row: Float64Array) => void {
  const d = layout.dimension;
  const [recorder, space] = [new Recorder(layout), new KetSpace(d)];
  const [rho, identity] = [0, 1].map(() => new Float64Array(2 * d * d));
  setIdentity(d, identity, 0);
  // ρ = Σ |j⟩⟨ρ·j|, and the bra is the conjugate of the row j of ρ.
  const dyads = Array.from({ length: d }, (_, j) => {
    const ket = space.vector();
    ket.values[2 * j] = 1;
    return { ket, bra: space.vector(), weight: 1 };
  });
  return (values, trace, row) =>
    stops.forEach((_, stop) => {
      rho.fill(0);
      addScaled(rho.length, rho, 0, identity, 0, trace / d);
      for (let k = 0; k < layers; k++)
        addScaled(rho.length, rho, 0, basis, k * rho.length, values[stop * layers + k]);
      dyads.forEach(({ bra }, j) => {
        for (let k = 0; k < 2 * d; k++) bra.values[k] = (k % 2 ? -1 : 1) * rho[2 * d * j + k];
      });
      recorder.record(stop, dyads, row);
    });
}

export function startReplicas(setup: ReplicaSetup): Draw {
  const { expansion, initial, places, spreads } = setup;
  const { order, layers } = expansion;
  const size = initial.length;
  const write = outputWriter(setup);
  const free = freeEvolution(expansion, expansion.stops);
  return (random, row) => {
    const tally = new Tally(expansion);
    const { cuts, coarse } = Workspace.current.scoped(() => solveCuts(setup, random, tally));
    const levels = [free, ...cuts].map((each) => expectations(initial, each));
    const [g, values] = [cuts[cuts.length - 1], levels[cuts.length]];
    const change = (to: Float64Array, from: Float64Array): Float64Array =>
      to.map((x, k) => x - from[k]);
    write(values, 1, row);
    row.set(values, places.values);
    if (coarse) row.set(change(expectations(initial, coarse), values), places.stepChange);
    for (let k = 0; k < order && cuts.length === order; k++)
      row.set(change(levels[k + 1], levels[k]), places.orders + k * values.length);
    row.set([...tally.made, ...tally.needed, tally.norms, ...tally.sum], places.tally);
    // Without its free part, the variance of G loses no digits.
    const rest = spreads.length > 0 ? change(g, free) : g;
    spreads.forEach(({ stop, weights }, k) => {
      const at = places.spreads + k * (size + 1);
      for (let j = 0; j < layers; j++)
        addScaled(
          size,
          row,
          at,
          rest,
          (stop * layers + j) * size,
          weights[2 * j],
          weights[2 * j + 1],
        );
      row[at + size] = overlap(row.subarray(at, at + size), row, at);
    });
  };
}

export const replicaSampler = sampler('diagrams', startReplicas);
