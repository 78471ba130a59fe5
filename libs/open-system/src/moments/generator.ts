// The equation of the moments. With L and R for aρ and a†ρ on the indices, each element h obeys
//
//   h′ = 𝓛_S·h + free·h + Σ_modes [−i·(F·R + F†·L)·h + its adjoint].
//
// A displacement α takes the number out of F, and adds α*·F + α·F† to the target's Hamiltonian.
import {
  BlockMap,
  BlockProgram,
  cAbs,
  cConj,
  cMul,
  complex,
  Drive,
  signal,
  SparseMatrix,
  spectralRadius,
  twoSided,
} from '@rholab/numerics';
import type {
  Action,
  LinearOperator,
  LinearSystem,
  Preconditioning,
  Real,
  Sample,
  Sandwich,
  SpectralBox,
  Vector,
} from '@rholab/numerics';
import { eigenvalueBounds } from '../model/spectral';
import type { Displacement } from './displacement';
import type { Expansion } from './expansion';
import { preconditioningOf } from './preconditioner';

/** The terms with one function of time. A coupling adds Re c·{V, h} + Im c·i[V, h] for each entry c of its links. */
interface Layer {
  readonly shape: Real;
  direct: SparseMatrix;
  readonly couplings: { operator: SparseMatrix; links: SparseMatrix }[];
}

/** A term of the target's own equation. Its weight is a function of time, times Re α or Im α of a mode. */
interface Channel {
  readonly shape: Real;
  readonly box: SpectralBox;
  readonly amplitude?: { mode: number; part: 're' | 'im' };
}

const MINUS_I = complex(0, -1);

export class MomentGenerator implements LinearSystem, LinearOperator {
  readonly size: number;
  readonly drive: Drive | null;
  applications = 0;
  private readonly channels: Channel[];
  private readonly program: BlockProgram;
  private readonly layers: { map: BlockMap; shape: Real; frequency: number }[];
  /** The shapes of the channels, and then of the layers. */
  private readonly shapes: Drive;
  private readonly weights: Float64Array;
  /** The free decay of each element, and the box of all free motion. */
  private readonly decays: Float64Array;
  private readonly free: SpectralBox;

  constructor(
    private readonly expansion: Expansion,
    private readonly displacements: readonly Displacement[],
  ) {
    const { structure, indices, dimension, representations } = expansion;
    const sandwiches: Sandwich[] = [...structure.lindblad.sandwiches];
    this.size = expansion.size;
    this.channels = [...structure.lindblad.channels];
    const free = SparseMatrix.sum(
      representations.map((each, k) => [complex(1), indices.embed(indices.parts[k], each.free)]),
    );
    const layers: Layer[] = [{ shape: 1, direct: free, couplings: [] }];
    structure.modes.forEach(({ forces }, mode) => {
      const { raise, lower } = representations[mode];
      const displacement = displacements[mode];
      const embedded = (local: SparseMatrix): SparseMatrix =>
        indices.embed(indices.parts[mode], local);
      for (const { shape, drive, real, imaginary } of forces) {
        let layer = layers.find((each) => signal.keyOf(each.shape) === signal.keyOf(shape));
        if (!layer)
          layers.push((layer = { shape, direct: SparseMatrix.zero(free.rows), couplings: [] }));
        if (!displacement.takesDrive) {
          const push = raise.scaled(cMul(MINUS_I, drive)).plus(lower, cMul(MINUS_I, cConj(drive)));
          layer.direct = layer.direct.plus(embedded(push.part('re')), 2);
        }
        for (const [part, operator, links] of [
          ['re', real, raise.plus(lower).scaled(MINUS_I)],
          ['im', imaginary, raise.plus(lower, -1)],
        ] as const) {
          if (operator.entries === 0) continue;
          layer.couplings.push({ operator, links: embedded(links) });
          if (displacement.isConstant && cAbs(displacement.at(0)) === 0) continue;
          const [least, most] = eigenvalueBounds(operator);
          const box = { decay: 0, frequency: 2 * (most - least) };
          const channel = this.channels.push({ shape, box, amplitude: { mode, part } }) - 1;
          sandwiches.push(...twoSided(operator.scaled(complex(0, -2)), channel));
        }
      }
    });

    const programs = layers.map(
      ({ couplings }, k) =>
        new BlockProgram(
          dimension,
          k === 0 ? sandwiches : [],
          couplings.map(({ operator, links }) => ({
            maps: [twoSided(operator), twoSided(operator.scaled(complex(0, 1)))],
            links: links.entries / links.rows,
          })),
        ),
    );
    this.program = programs[0];
    this.layers = layers.map((layer, k) => ({
      shape: layer.shape,
      map: mapOf(programs[k], layer),
      frequency: layer.couplings.reduce(
        (sum, { operator, links }) => sum + 2 * operator.normInfinity() * links.normInfinity(),
        (k === 0 ? layer.direct.plus(free, -1) : layer.direct).normInfinity(),
      ),
    }));
    this.decays = Float64Array.from({ length: free.rows }, (_, k) =>
      Math.max(0, -free.get(k, k).re),
    );
    const [decay, frequency] = [1, -1].map(
      (sign) => free.plus(free.adjoint(), sign).normInfinity() / 2,
    );
    this.free = { decay, frequency };

    const shapes = [...this.channels, ...this.layers].map(({ shape }) => shape);
    const strengths = [
      ...this.channels.map(({ box }) => spectralRadius(box) || decay),
      ...this.layers.map((layer) => layer.frequency || decay),
    ];
    // α is smoother than its drive, so it sets no limit to a step. But it is not constant, as t is not.
    const moves = displacements.some(({ isConstant }) => !isConstant);
    this.shapes = new Drive([...shapes, moves ? signal.VARIABLE : 1], [...strengths, decay]);
    this.drive = moves || shapes.some((shape) => shape !== 1) ? this.shapes : null;
    this.weights = new Float64Array(shapes.length);
    this.weigh([{ time: 0, weight: 1 }]);
  }

  at(...samples: Sample[]): LinearOperator {
    if (this.drive) this.weigh(samples);
    return this;
  }

  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    this.applications++;
    this.layers.forEach(({ map }, k) => {
      const weight = alpha * this.weights[this.channels.length + k];
      if (k === 0) map.apply(y, x, weight, beta, gamma);
      else if (weight !== 0) map.apply(y, x, weight, 0, 1);
    });
  }

  bounds(): SpectralBox {
    const { channels, layers, weights } = this;
    let { decay, frequency } = this.free;
    channels.forEach(({ box }, k) => {
      decay += Math.abs(weights[k]) * box.decay;
      frequency += Math.abs(weights[k]) * box.frequency;
    });
    layers.forEach(
      (layer, k) => (frequency += Math.abs(weights[channels.length + k]) * layer.frequency),
    );
    return { decay, frequency };
  }

  preconditioning(): Preconditioning {
    const { lindblad, modes } = this.expansion.structure;
    const slowest = Math.min(...modes.map(({ decay }) => decay));
    return preconditioningOf(lindblad.drift.at(0), this.decays, slowest);
  }

  private weigh(samples: readonly Sample[]): void {
    const { weights, channels } = this;
    weights.fill(0);
    for (const { time, weight } of samples) {
      const alphas = this.displacements.map((each) => each.at(time));
      const values = this.shapes.at(time);
      for (let k = 0; k < weights.length; k++) {
        const amplitude = channels.at(k)?.amplitude;
        weights[k] += weight * values[k] * (amplitude ? alphas[amplitude.mode][amplitude.part] : 1);
      }
    }
    this.program.weigh(weights.map((weight) => weight / weights[0]));
  }
}

function mapOf(program: BlockProgram, { direct, couplings }: Layer): BlockMap {
  const links = couplings.reduce((sum, each) => sum + 2 * each.links.entries, direct.entries);
  const map = new BlockMap(program, direct.rows, links);
  const actions = new Map<string, Action>();
  const link = (source: number, coupling: number, re: number, im: number): void => {
    const key = `${coupling} ${re} ${im}`;
    const action =
      actions.get(key) ?? (coupling < 0 ? map.direct(re) : map.coupled(coupling, re, im));
    actions.set(key, action);
    map.link(source, action);
  };
  const all = [direct, ...couplings.map((each) => each.links)];
  for (let row = 0; row < direct.rows; row++) {
    all.forEach(({ start, column, re, im }, k) => {
      for (let at = start[row]; at < start[row + 1]; at++)
        if (k > 0 || column[at] !== row) link(column[at], k - 1, re[at], im[at]);
    });
    map.endBlock(direct.get(row, row).re);
  }
  return map;
}
