// The generator of the hierarchy as a matrix product operator (Zhou, Gao and Shuai, Eqs. 29 and 30).
// Its channels have names: a term opens from `start`, passes along by one of its own, and ends in `done`.
import { complex, SparseMatrix } from '@rholab/numerics';
import type { ChannelBlock } from '@rholab/numerics';
import type { Exponential } from '../baths/decomposition';
import { ladderOf } from './sampling/equation';
import type { Equation } from './sampling/equation';
import type { Carriage, Train } from './sampling/train';

export interface Channel {
  readonly name: string;
  /** What it has added to its left. */
  readonly charge: number;
}

export const START: Channel = { name: 'start', charge: 0 };
export const DONE: Channel = { name: 'done', charge: 0 };
export const MINUS_I = complex(0, -1);

type Link = Omit<ChannelBlock, 'from' | 'to'> & { from: Channel; to: Channel };

export class TrainBuilder {
  private readonly carriages: Carriage[] = [];
  private readonly links: Link[][] = [];

  constructor(
    private readonly charge: number,
    private readonly occupation: number,
  ) {}

  addCarriage(carriage: Carriage): void {
    this.carriages.push(carriage);
    this.links.push([]);
  }

  /** Adds a block to the last carriage. */
  link(from: Channel, to: Channel, matrix: SparseMatrix, weight = 0, charge = 0): void {
    if (matrix.entries > 0)
      this.links[this.links.length - 1].push({ from, to, matrix, weight, charge });
  }

  /** Adds an exponential's carriage, through which `passing` go unchanged. Returns what multiplies f. */
  addMode(term: Exponential, passing: readonly Channel[]): SparseMatrix {
    const size = this.occupation + 1;
    const { raise, lower } = ladderOf(term);
    this.addCarriage({ size });
    for (const channel of [START, DONE, ...passing])
      this.link(channel, channel, SparseMatrix.identity(size));
    const decay = SparseMatrix.build(size, size, (n, add) =>
      add(n, -n * term.rate.re, -n * term.rate.im),
    );
    this.link(START, DONE, decay);
    return SparseMatrix.build(size, size, (n, add) => {
      if (n > 0) add(n - 1, Math.sqrt(n) * raise.re, Math.sqrt(n) * raise.im);
      if (n + 1 < size) add(n + 1, Math.sqrt(n + 1) * lower.re, 0);
    });
  }

  /** Channels that lie on no path from `start` to `done` are left out. */
  finish(): Train {
    const reached = [[START]];
    for (const links of this.links) {
      const before = reached[reached.length - 1];
      reached.push([
        ...new Set(links.filter(({ from }) => before.includes(from)).map(({ to }) => to)),
      ]);
    }
    const alive = reached.map((_, k) => (k === 0 ? [START] : [DONE]));
    for (let k = this.links.length - 1; k > 0; k--) {
      const leads = (channel: Channel): boolean =>
        this.links[k].some(({ from, to }) => from === channel && alive[k + 1].includes(to));
      alive[k] = reached[k].filter(leads);
    }
    const sites = this.links.map((links, k) =>
      links
        .map((link) => ({
          ...link,
          from: alive[k].indexOf(link.from),
          to: alive[k + 1].indexOf(link.to),
        }))
        .filter(({ from, to }) => from >= 0 && to >= 0),
    );
    const channels = alive.map((list) => list.map(({ charge }) => charge));
    return { charge: this.charge, carriages: this.carriages, generator: { channels, sites } };
  }
}

/** One tensor for the system, and then one for each exponential. */
export function starTrain({ hamiltonian, baths }: Equation, occupation: number): Train {
  const builder = new TrainBuilder(0, occupation);
  const size = hamiltonian[0].rows;
  const coupled = baths.map((_, k): Channel => ({ name: `bath ${k}`, charge: 0 }));
  builder.addCarriage({ size, levels: { first: 0, count: size } });
  builder.link(START, START, SparseMatrix.identity(size));
  [...hamiltonian, ...baths.map(({ coupling }) => coupling)].forEach((matrix, weight) =>
    builder.link(START, DONE, matrix.scaled(MINUS_I), weight),
  );
  baths.forEach(({ coupling }, k) => builder.link(START, coupled[k], coupling));
  baths.forEach(({ terms }, k) => {
    for (const term of terms)
      builder.link(coupled[k], DONE, builder.addMode(term, coupled.slice(k)));
  });
  return builder.finish();
}
