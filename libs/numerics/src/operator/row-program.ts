import type { Plane } from '../runtime/gemm';
import { wordsOf } from '../runtime/workspace';
import type { Workspace } from '../runtime/workspace';

/** One summand of a row: value · weight · mask ∘ (the row at base + offset). */
export interface RowTerm {
  /** The address of a 32-bit word that holds the base address when the program runs. */
  readonly baseSlot: number;
  readonly offset: number;
  /** The address of a row of factors, or 0. */
  readonly mask: number;
  /** The address of a number that holds the weight when the program runs. */
  readonly weightSlot: number;
  readonly value: number;
}

/** A square matrix described row by row, for the kernel in kernels/rows.ts. */
export class RowProgram {
  private rows: RowTerm[][];
  private addresses: number[] = [];
  private work = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly size: number,
  ) {
    this.rows = Array.from({ length: size }, () => []);
  }

  add(row: number, term: RowTerm): void {
    this.rows[row].push(term);
  }

  /** Writes the terms to the workspace. None may be added afterwards. */
  compile(): this {
    const { workspace, size } = this;
    const count = this.rows.reduce((sum, row) => sum + row.length, 0);
    const [starts, terms, scratch] = [size, 3 * count, 2 * count].map((n) => workspace.vector(n));
    const [startWords, words] = [wordsOf(starts), wordsOf(terms)];
    let at = 0;
    const write = (term: RowTerm): void => {
      words[6 * at] = term.offset;
      words[6 * at + 1] = term.mask;
      words[6 * at + 2] = term.baseSlot;
      words[6 * at + 3] = term.weightSlot;
      terms.values[3 * at++ + 2] = term.value;
      this.work += term.mask ? 2 * size : size;
    };
    this.rows.forEach((row, i) => {
      for (const term of row) if (term.mask === 0) write(term);
      for (const term of row) if (term.mask !== 0) write(term);
      startWords[i + 1] = at;
    });
    this.addresses = [starts.address, terms.address, scratch.address];
    this.rows = [];
    return this;
  }

  run({ address, stride }: Plane): void {
    const { size, work } = this;
    const [starts, terms, scratch] = this.addresses;
    this.workspace.parallel('runRows', size, work, size, starts, terms, scratch, address, stride);
  }
}
