// A linear map on a row of packed Hermitian matrices, each linked to a few of the others:
//
//   yₙ = own(xₙ) + diagonalₙ·xₙ + Σ weight·xₘ + Σ (first·F + second·G)(xₘ),
//
// where F and G are the two maps of a link's coupling. Only the links are stored, at 8 bytes each.
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { ROW_BYTES } from './block-program';
import type { BlockProgram } from './block-program';

const LANES = 8;
/** Threads share out this many sections at most. Each has scratch planes of its own. */
const SECTIONS = 64;
/** The tiles of a section, at least, so that the scratch is small beside the vectors. */
const SECTION_TILES = 4;

/** What a link does to its source: pairs of a group and an offset into the table of actions. */
export type Action = readonly number[];

/** The bytes of a map and its program's scratch, with at most this many entries in its lists of links. */
export function blockMapBytes(
  area: number,
  couplings: number,
  blocks: number,
  links: number,
): number {
  const sections = Math.min(SECTIONS, Math.ceil(blocks / (LANES * SECTION_TILES)));
  const scratch = sections * (3 + 2 * couplings) * (area + 3) * ROW_BYTES;
  return scratch + blocks * (17 + 4 * couplings) + 8 * links;
}

/** It is built block by block: `link` any number of times, then `endBlock`. */
export class BlockMap {
  readonly size: number;
  private readonly workspace = Workspace.current;
  private readonly diagonal: Vector;
  private readonly tileLinks: Vector;
  private readonly links: Vector;
  private readonly words: Uint32Array;
  /** Two weights, or one and the range of a pattern. */
  private readonly actions: number[][] = [];
  /** The links of the open block: direct ones, those of each pair of planes, and those with patterns. */
  private readonly groups: { count: number; words: number[] }[];
  private written = 0;
  private block = 0;
  private header = 0;
  private sections = 0;

  /** `mostLinks` must count twice each link that has two weights. */
  constructor(
    private readonly program: BlockProgram,
    readonly blocks: number,
    mostLinks: number,
  ) {
    this.size = blocks * program.area;
    this.groups = Array.from({ length: program.pairs + 2 }, () => ({ count: 0, words: [] }));
    this.diagonal = this.workspace.vector(blocks);
    this.tileLinks = this.workspace.vector(Math.ceil(blocks / LANES / 2));
    this.links = this.workspace.vector(mostLinks + Math.ceil((blocks * this.groups.length) / 2));
    this.words = wordsOf(this.links);
  }

  /** The action that adds `weight` times the source. */
  direct(weight: number): Action {
    return [0, this.store([weight, 0])];
  }

  /** The action that adds the two maps of a coupling, applied to the source and weighted. */
  coupled(coupling: number, first: number, second: number): Action {
    const route = this.program.routes[coupling];
    if ('pair' in route) return [1 + route.pair, this.store([first, second])];
    return [first, second].flatMap((weight, k) =>
      weight === 0 ? [] : [this.groups.length - 1, this.store([weight, ...route.patterns[k]])],
    );
  }

  link(source: number, action: Action): void {
    for (let k = 0; k < action.length; k += 2) {
      const group = this.groups[action[k]];
      group.words[group.count++] = 8 * source * this.program.area;
      group.words[group.count++] = action[k + 1];
    }
  }

  endBlock(diagonal: number): void {
    const { words, block } = this;
    if (block % LANES === 0)
      wordsOf(this.tileLinks)[block / LANES] = this.links.address + 4 * this.written;
    this.diagonal.values[block] = diagonal;
    for (const group of this.groups) {
      words[this.written++] = group.count / 2;
      for (let k = 0; k < group.count; k++) words[this.written++] = group.words[k];
      group.count = 0;
    }
    if (this.written > words.length) throw new RangeError('More links than were announced.');
    if (++this.block === this.blocks) this.seal();
  }

  /** The multiply-adds of one application. */
  get work(): number {
    return this.blocks * (this.program.entries + 4 * this.program.area) + 8 * this.written;
  }

  /** y ← α·A·x + β·x + γ·y. */
  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    const { sections, work, header } = this;
    const vectors = [y.address, x.address];
    this.workspace.parallel('mapBlocks', sections, work, header, ...vectors, alpha, beta, gamma);
  }

  private store(action: number[]): number {
    return 16 * (this.actions.push(action) - 1);
  }

  private seal(): void {
    const { workspace, program, blocks } = this;
    const actions = workspace.vector(2 * this.actions.length);
    const words = wordsOf(actions);
    this.actions.forEach(([weight, ...rest], k) => {
      actions.values[2 * k] = weight;
      if (rest.length === 1) actions.values[2 * k + 1] = rest[0];
      else words.set(rest, 4 * k + 2);
    });
    const tiles = Math.ceil(blocks / LANES);
    const sectionTiles = Math.max(SECTION_TILES, Math.ceil(tiles / SECTIONS));
    this.sections = Math.ceil(tiles / sectionTiles);
    const planeBytes = program.planeRows * ROW_BYTES;
    const scratchBytes = program.planes * planeBytes;
    const header = workspace.vector(8);
    wordsOf(header).set([
      blocks,
      8 * program.area,
      planeBytes,
      program.pairs,
      program.rows,
      program.rowEnds.address,
      program.offsets.address,
      program.values.address,
      actions.address,
      this.tileLinks.address,
      this.diagonal.address,
      workspace.vector((this.sections * scratchBytes) / 8).address,
      scratchBytes,
      sectionTiles,
    ]);
    this.header = header.address;
  }
}
