// The hierarchical equations of motion: Tanimura and Kubo, J. Phys. Soc. Jpn. 58, 101 (1989), with the
// terminator of Ishizaki and Tanimura, ibid. 74, 3131 (2005), and the scaled auxiliaries of Shi, Chen,
// Nan, Xu and Yan, J. Chem. Phys. 130, 084105 (2009). modes.ts has the equation.
import type { Equation, Links } from '@rholab/gpu';
import { BlockProgram, complex, hypot, twoSided } from '@rholab/numerics';
import type { Drive, Sample, Sandwich, SparseMatrix, SpectralBox } from '@rholab/numerics';
import type { Decomposition } from '../baths/decomposition';
import { driveOf, lindbladTerms } from '../master/lindblad';
import type { LindbladTerms } from '../master/lindblad';
import { eigenvalueBounds } from '../model/spectral';
import type { OpenSystem } from '../model/system';
import { modesOf } from './modes';
import type { Mode } from './modes';
import { Cut, weakModes } from './weak-modes';

/** The equations up to a depth. A `HierarchyGenerator` lays them out on some or all of the auxiliaries. */
export class Hierarchy {
  readonly modes: readonly Mode[];
  readonly depth: number;
  readonly cut: Cut;
  readonly program: BlockProgram;
  readonly drive: Drive | null;
  /** For each mode, the norms of its links up and down, at an occupation of 1. */
  readonly strengths: readonly { up: number; down: number }[];
  /** Of all generators together: how often they were applied. */
  applications = 0;
  /** For each bath, the commutator and the anticommutator of its coupling. */
  readonly couplingMaps: readonly (readonly [Sandwich[], Sandwich[]])[];
  private readonly lindblad: LindbladTerms;
  /** What acts on every auxiliary. */
  private readonly own: readonly Sandwich[];
  private readonly weights: Float64Array;
  /** The baths' share of the spectral box. */
  private readonly box: SpectralBox;
  private readonly coupling: number;
  /** The fastest decay by the terminators. */
  private readonly whiteNoise: number;

  /** There is one decomposition for each bath of the system. `Cut` explains the depths. */
  constructor(
    system: OpenSystem,
    baths: readonly Decomposition[],
    depth: number,
    weakDepth = depth,
  ) {
    const { hbar } = system.units;
    const couplings = system.operators.baths.map(({ coupling }) => coupling);
    const modes = (this.modes = modesOf(
      baths.map(({ terms }) => terms),
      hbar,
    ));
    this.depth = modes.length > 0 ? depth : 0;
    const ranges = couplings.map(eigenvalueBounds);
    const widths = ranges.map(([least, most]) => most - least);
    const cut = (this.cut = new Cut(weakModes(modes, widths), this.depth, weakDepth));
    this.lindblad = lindbladTerms(system);
    this.drive = driveOf(this.lindblad);
    this.weights = new Float64Array(this.lindblad.channels.length);
    const terminators = couplings.flatMap((q, k) => terminator(q, baths[k].remainder / hbar));
    // An auxiliary has two links for each occupied mode, and on average this share of them is occupied.
    const share = cut.links / (4 * modes.length * cut.auxiliaries) || 0;
    this.own = [...this.lindblad.sandwiches, ...terminators];
    this.couplingMaps = couplings.map((q) => [twoSided(q.scaled(complex(0, -1))), twoSided(q)]);
    this.program = new BlockProgram(
      system.space.dimension,
      this.own,
      this.couplingMaps.map((maps, k) => ({
        maps,
        links: 2 * share * modes.filter(({ bath }) => bath === k).length,
      })),
    );

    this.strengths = modes.map(({ bath, up, real, imaginary }) => ({
      up: up * widths[bath],
      down: hypot(real * widths[bath], 2 * imaginary * Math.max(...ranges[bath].map(Math.abs))),
    }));
    const variances = baths.map(() => 0);
    this.strengths.forEach(({ up, down }, k) => {
      variances[modes[k].bath] += up * down * (cut.weak[k] ? Math.min(depth, weakDepth) : depth);
    });
    this.coupling = 2 * Math.sqrt(Math.max(...variances));
    this.whiteNoise = baths.reduce(
      (sum, { remainder }, k) => sum + (Math.abs(remainder) * widths[k] * widths[k]) / hbar,
      0,
    );
    this.box = {
      decay: cut.greatest((k) => modes[k].decay),
      frequency: cut.greatest((k) => Math.abs(modes[k].transfer)) + this.coupling,
    };
    this.weigh([{ time: 0, weight: 1 }]);
  }

  get auxiliaries(): number {
    return this.cut.auxiliaries;
  }

  /** Makes the program that of Σ weight·𝓛(time). Only 𝓛 depends on time, so the weights' sum is returned. */
  weigh(samples: readonly Sample[]): number {
    const { weights, drive } = this;
    weights.fill(0);
    for (const { time, weight } of samples) {
      const values = drive?.at(time) ?? [1];
      for (let k = 0; k < weights.length; k++) weights[k] += weight * values[k];
    }
    const total = weights[0];
    this.program.weigh(weights.map((weight) => weight / total));
    return total;
  }

  /** The spectral box of what acts on every auxiliary, and roughly how far the links move eigenvalues. */
  margins(): { own: SpectralBox; coupling: number } {
    const extent = (side: keyof SpectralBox): number =>
      this.lindblad.channels.reduce(
        (sum, { box }, k) => sum + Math.abs(this.weights[k]) * box[side],
        0,
      );
    const own = { decay: extent('decay') + this.whiteNoise, frequency: extent('frequency') };
    return { own, coupling: this.coupling };
  }

  bounds(): SpectralBox {
    const { decay, frequency } = this.margins().own;
    return { decay: decay + this.box.decay, frequency: frequency + this.box.frequency };
  }

  onGpu(links: Links): Equation {
    const { lindblad, own, box: baths, whiteNoise } = this;
    return {
      operator: { dimension: lindblad.drift.rows, own, links },
      drive: driveOf(lindblad),
      boxes: lindblad.channels.map(({ box }, k) =>
        k > 0
          ? box
          : {
              decay: box.decay + whiteNoise + baths.decay,
              frequency: box.frequency + baths.frequency,
            },
      ),
    };
  }
}

/** −rate·[Q, [Q, ρ]]. */
function terminator(q: SparseMatrix, rate: number): Sandwich[] {
  if (rate === 0) return [];
  return [
    ...twoSided(q.times(q).scaled(-rate)),
    { left: q.scaled(2 * rate), right: q, channel: 0 },
  ];
}
