// The hierarchy with every auxiliary up to Σ nₖ = depth, laid out for kernels/hierarchy.ts.
import { cMul, complex, Workspace, wordsOf } from '@rholab/numerics';
import type { Complex, Vector } from '@rholab/numerics';
import { countAuxiliaries, Indices } from '../../heom/indices';
import { ladderOf } from './equation';
import type { Equation, Mode, Propagator } from './equation';
import { NoiseShift } from './shift';

export const DENSE_STATES = 4;
/** The numbers in the kernel's records; see kernels/hierarchy.ts. */
const [ENTRY, LADDER, LINK] = [4, 6, 2];
/** For each stage: its weights, its share of the step, and how far ahead the next stage lies. */
const STAGE_TIMES = [0, 1, 1, 2];
const STAGE_SHARES = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
const STAGE_LEADS = [0.5, 0.5, 1, 0];

export class DenseHierarchy implements Propagator {
  private readonly workspace = Workspace.current;
  private readonly levels: number;
  private readonly count: number;
  private readonly states: Vector[];
  private readonly rows: Vector;
  private readonly entries: Vector;
  private readonly ladders: Vector;
  private readonly decay: Vector;
  private readonly slope: Vector;
  /** The entries without noise or drive. Each addend is a place, a weight, and a complex factor. */
  private readonly fixed: Float64Array;
  private readonly addends: { places: Int32Array; weights: Int32Array; factors: Float64Array };
  private readonly shift: NoiseShift | null;
  /** The ladders that hold −⟨f⟩·b. */
  private readonly centred: { place: number; mode: Mode; lower: number }[] = [];

  constructor(equation: Equation, depth: number, nonlinear: boolean) {
    const { workspace } = this;
    const { hamiltonian, baths } = equation;
    const modes = baths.flatMap(({ terms }, bath) => terms.map((term) => ({ ...term, bath })));
    const levels = (this.levels = hamiltonian[0].rows);
    const count = (this.count = countAuxiliaries(modes.length, depth));
    this.states = workspace.vectors(DENSE_STATES, 2 * levels * count);
    [this.decay, this.slope] = workspace.vectors(2, 2 * count);
    this.rows = workspace.vector(levels);
    this.shift = nonlinear ? new NoiseShift(equation, modes, count) : null;

    const matrices = [...hamiltonian, ...baths.map(({ coupling }) => coupling)];
    const patterns = Array.from({ length: levels }, (_, row) => new Map([[row, 0]]));
    for (const matrix of matrices)
      matrix.forEach((i, j) => patterns[i].has(j) || patterns[i].set(j, patterns[i].size));
    const starts = [0];
    for (const { size } of patterns)
      starts.push(starts[starts.length - 1] + ENTRY * Math.max(3, size));
    this.entries = workspace.vector(starts[levels]);
    const [rowWords, entryWords] = [wordsOf(this.rows), wordsOf(this.entries)];
    patterns.forEach((pattern, row) => {
      rowWords[2 * row] = this.entries.address + 8 * starts[row + 1];
      for (const [column, k] of pattern)
        entryWords[2 * (starts[row] + ENTRY * k + 2)] = 16 * count * column;
    });
    const [places, weights, factors]: number[][] = [[], [], []];
    matrices.forEach((matrix, weight) =>
      matrix.forEach((i, j, re, im) => {
        const place = starts[i] + ENTRY * (patterns[i].get(j) ?? 0);
        if (weight === 0) return this.entries.values.set([im, -re], place);
        places.push(place);
        weights.push(weight);
        factors.push(im, -re);
      }),
    );
    this.fixed = Float64Array.from(
      places.flatMap((at) => [...this.entries.values.subarray(at, at + 2)]),
    );
    this.addends = {
      places: Int32Array.from(places),
      weights: Int32Array.from(weights),
      factors: Float64Array.from(factors),
    };
    this.ladders = this.linkAuxiliaries(equation, modes, depth);
  }

  start(psi: Float64Array): void {
    const { values } = this.states[0];
    values.fill(0);
    for (let level = 0; level < this.levels; level++) {
      values[2 * level * this.count] = psi[2 * level];
      values[2 * level * this.count + 1] = psi[2 * level + 1];
    }
    this.shift?.start();
  }

  step(length: number, weights: readonly Float64Array[]): void {
    const { states, shift } = this;
    const y = states[0].address;
    const sum = states[1].address;
    for (let stage = 0, x = states[0]; stage < 4; stage++) {
      const next = states[2 + (stage & 1)];
      const share = length * STAGE_SHARES[stage];
      const lead = length * STAGE_LEADS[stage];
      let now = weights[STAGE_TIMES[stage]];
      if (shift) {
        now = shift.stage(stage, x.values, now, share, lead);
        for (const { place, mode, lower } of this.centred)
          this.ladders.values[place] = -lower * shift.means[mode.bath];
      }
      this.assemble(now);
      this.workspace.kernels.hierarchyStage(
        this.levels,
        16 * this.count,
        this.rows.address,
        this.entries.address,
        this.ladders.address,
        this.decay.address,
        this.slope.address,
        x.address,
        stage < 3 ? sum : y,
        stage > 0 ? sum : y,
        share,
        stage < 3 ? next.address : 0,
        y,
        lead,
      );
      x = next;
    }
    shift?.keepInRange(states[0].values);
  }

  read(psi: Float64Array): void {
    const { values } = this.states[0];
    const scale = this.shift ? 1 / Math.sqrt(this.shift.squaredNorm(values)) : 1;
    for (let level = 0; level < this.levels; level++) {
      psi[2 * level] = scale * values[2 * level * this.count];
      psi[2 * level + 1] = scale * values[2 * level * this.count + 1];
    }
  }

  /** Sets the entries to those of −i·(H + Σ Z·f). */
  private assemble(now: Float64Array): void {
    const { places, weights, factors } = this.addends;
    const { fixed } = this;
    const { values } = this.entries;
    for (let k = 0; k < places.length; k++) {
      values[places[k]] = fixed[2 * k];
      values[places[k] + 1] = fixed[2 * k + 1];
    }
    for (let k = 0; k < places.length; k++) {
      const re = now[2 * weights[k]];
      const im = now[2 * weights[k] + 1];
      values[places[k]] += re * factors[2 * k] - im * factors[2 * k + 1];
      values[places[k] + 1] += re * factors[2 * k + 1] + im * factors[2 * k];
    }
  }

  /** Fills in the decay rates and the links, and returns the ladders. */
  private linkAuxiliaries({ baths }: Equation, modes: readonly Mode[], depth: number): Vector {
    const { workspace, count, levels, decay } = this;
    const inner = depth > 0 ? countAuxiliaries(modes.length, depth - 1) : 0;
    const links = workspace.vector(LINK * inner * modes.length);
    const linkWords = wordsOf(links);
    const indices = new Indices(modes.length, depth);
    for (let below = 0; below < inner && modes.length > 0; below++) {
      indices.moveTo(below);
      modes.forEach(({ rate }, k) => {
        const [above, at] = [indices.neighbour(-1, k), LINK * (k * inner + below)];
        linkWords[2 * at] = 16 * below;
        linkWords[2 * at + 1] = 16 * above;
        links.values[at + 1] = Math.sqrt(indices.occupations[k] + 1);
        decay.values[2 * above] = decay.values[2 * below] - rate.re;
        decay.values[2 * above + 1] = decay.values[2 * below + 1] - rate.im;
      });
    }
    // A ladder without an entry of f is the one of −⟨f⟩.
    const byRow = Array.from(
      { length: levels },
      (): { k: number; column: number; f?: Complex }[] => [],
    );
    modes.forEach(({ bath }, k) => {
      baths[bath].coupling.forEach((i, column, re, im) =>
        byRow[i].push({ k, column, f: complex(re, im) }),
      );
      if (this.shift) byRow.forEach((list, column) => list.push({ k, column }));
    });
    const ladders = workspace.vector(LADDER * byRow.reduce((sum, list) => sum + list.length, 0));
    const [rowWords, words] = [wordsOf(this.rows), wordsOf(ladders)];
    let at = 0;
    byRow.forEach((list, row) => {
      for (const { k, column, f } of list) {
        const { raise, lower } = ladderOf(modes[k]);
        if (f)
          ladders.values.set(
            [raise, lower].map((each) => cMul(each, f)).flatMap(({ re, im }) => [re, im]),
            at,
          );
        else this.centred.push({ place: at + 2, mode: modes[k], lower: lower.re });
        const first = links.address + 8 * LINK * k * inner;
        words.set([16 * count * column, first, first + 8 * LINK * inner], 2 * (at + 4));
        at += LADDER;
      }
      rowWords[2 * row + 1] = ladders.address + 8 * at;
    });
    return ladders;
  }
}
