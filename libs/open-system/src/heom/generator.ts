import { Links } from '@rholab/gpu';
import type { Equation } from '@rholab/gpu';
import { BlockMap, complex, maxAbs } from '@rholab/numerics';
import type {
  Action,
  Complex,
  Drive,
  LinearOperator,
  LinearSystem,
  Preconditioning,
  Sample,
  SpectralBox,
  Vector,
} from '@rholab/numerics';
import type { Hierarchy } from './hierarchy';
import { countAuxiliaries, Indices } from './indices';
import type { Selection } from './indices';

const OUTLINE_POINTS = 16;
/** Shares of the links' norm. A series widens a region that is too small, and pays for one too large. */
const MARGIN = { up: 0.1, left: 0.3 };

/** How many entries the lists of links have at most: for each occupied mode, one up, two down and one across. */
export const mostLinks = (modes: number, depth: number): number =>
  depth > 0 ? 4 * modes * countAuxiliaries(modes, depth - 1) : 0;

/** What takes the links, block by block. */
type Linker = Pick<BlockMap, 'direct' | 'coupled' | 'link' | 'endBlock'>;

/** The right-hand side of a hierarchy, on a row of packed auxiliaries whose first is ρ. */
export class HierarchyGenerator implements LinearSystem, LinearOperator {
  readonly size: number;
  readonly drive: Drive | null;
  /** Σ nₖ·decayₖ of each auxiliary. */
  private readonly decays: Float64Array;
  /** The fastest that its modes turn together. */
  private readonly turnings: Float64Array;
  private readonly map: BlockMap;
  private readonly selection: Selection | undefined;
  private weight = 1;

  /** Without a selection, it holds all auxiliaries of the hierarchy. */
  constructor(
    private readonly hierarchy: Hierarchy,
    selection?: Selection,
  ) {
    const { modes, depth, program } = hierarchy;
    if (!hierarchy.cut.isWhole) selection ??= hierarchy.cut.selection();
    const blocks = selection?.ranks.length ?? hierarchy.auxiliaries;
    const links = Math.min(
      mostLinks(modes.length, depth),
      selection?.links ?? 4 * blocks * Math.min(modes.length, depth),
    );
    this.map = new BlockMap(program, blocks, links);
    this.decays = new Float64Array(blocks);
    this.turnings = new Float64Array(blocks);
    this.size = this.map.size;
    this.drive = hierarchy.drive;
    this.selection = selection;
    this.link(this.map);
  }

  at(...samples: Sample[]): LinearOperator {
    if (this.drive) this.weight = this.hierarchy.weigh(samples);
    return this;
  }

  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    this.hierarchy.applications++;
    this.map.apply(y, x, alpha * this.weight, beta, gamma);
  }

  bounds(): SpectralBox {
    return this.hierarchy.bounds();
  }

  /** Points around the spectrum: where the auxiliaries would be without their links, and a margin for those. */
  outline(): Complex[] {
    const { decays, turnings } = this;
    const { own, coupling } = this.hierarchy.margins();
    const fastest = maxAbs(decays);
    const highest = new Float64Array(OUTLINE_POINTS + 1).fill(-Infinity);
    for (let block = 0; block < decays.length; block++) {
      const bin = Math.ceil(OUTLINE_POINTS * Math.sqrt(decays[block] / fastest || 0));
      highest[bin] = Math.max(highest[bin], turnings[block]);
    }
    return [
      complex(0, own.frequency),
      ...Array.from(highest).flatMap((turning, bin) => {
        const decay = fastest * (bin / OUTLINE_POINTS) * (bin / OUTLINE_POINTS);
        const top = turning + own.frequency + MARGIN.up * coupling;
        return turning >= 0
          ? [complex(-decay, top), complex(-decay - own.decay - MARGIN.left * coupling, top)]
          : [];
      }),
    ];
  }

  /** Divides each auxiliary by its decay rate, which is what makes the hierarchy stiff. */
  preconditioning(): Preconditioning {
    const { decays } = this;
    const { area } = this.hierarchy.program;
    const floor = this.bounds().frequency / 4 || this.bounds().decay;
    return {
      patience: () => 0,
      create: (shift) => (y, x) => {
        const [to, from] = [y.values, x.values];
        for (let block = 0, at = 0; block < decays.length; block++) {
          const factor = 1 / (shift + floor + decays[block]);
          for (const end = at + area; at < end; at++) to[at] = factor * from[at];
        }
      },
    };
  }

  /** The same equations for the GPU, where an action is pairs of a map and its weight. */
  onGpu(): Equation {
    const links = new Links(this.hierarchy.couplingMaps.flat());
    this.link({
      direct: (weight) => [Links.IDENTITY, weight],
      coupled: (bath, first, second) => [2 * bath, first, 2 * bath + 1, second],
      link(source, action) {
        for (let k = 0; k < action.length; k += 2) links.add(source, action[k], action[k + 1]);
      },
      endBlock(diagonal) {
        links.add(links.blocks, Links.IDENTITY, diagonal);
        links.endBlock();
      },
    });
    return this.hierarchy.onGpu(links);
  }

  private link(map: Linker): void {
    const { selection } = this;
    const [decays, turnings] = [this.decays.fill(0), this.turnings.fill(0)];
    const { modes, depth } = this.hierarchy;
    const indices = new Indices(modes.length, depth);
    const { list, occupations } = indices;
    const join = (rank: number, action: Action): void => {
      const place = selection ? selection.places.get(rank) : rank;
      if (place !== undefined) map.link(place, action);
    };
    // Actions by mode and occupation. A transfer depends only on a product of two occupations.
    const roots = Array.from({ length: depth + 1 }, (_, n) => Math.sqrt(n));
    const ups = modes.map(({ bath, up }) => roots.map((root) => map.coupled(bath, root * up, 0)));
    const downs = modes.map(({ bath, real, imaginary }) =>
      roots.map((root) => map.coupled(bath, root * real, root * imaginary)),
    );
    const transfers = modes.map((): Action[] => []);
    for (let block = 0; block < decays.length; block++) {
      indices.moveTo(selection ? selection.ranks[block] : block);
      for (let i = 0; i < indices.tier; i += occupations[list[i]]) {
        const k = list[i];
        const { decay, partner, transfer } = modes[k];
        decays[block] += occupations[k] * decay;
        join(indices.neighbour(k, -1), downs[k][occupations[k]]);
        if (transfer === 0) continue;
        turnings[block] += occupations[k] * Math.sqrt(-transfer * modes[partner].transfer);
        const product = occupations[k] * (occupations[partner] + 1);
        transfers[k][product] ??= map.direct(transfer * Math.sqrt(product));
        join(indices.neighbour(k, partner), transfers[k][product]);
      }
      for (let k = 0; indices.tier < depth && k < modes.length; k++)
        if (modes[k].up !== 0) join(indices.neighbour(-1, k), ups[k][occupations[k] + 1]);
      map.endBlock(-decays[block]);
    }
  }
}
