// The chain as a tensor train: each site is empty or occupied, and is followed by its own exponentials and
// then by those of the bond to its right. The number of carriers is the conserved charge. A hop passes
// through its bond's exponentials, where it picks up −J + Z and their ladder terms.
import { complex, SparseMatrix } from '@rholab/numerics';
import { DONE, MINUS_I, START, TrainBuilder } from '@rholab/open-system/hops/generator';
import type { Channel } from '@rholab/open-system/hops/generator';
import type { TrainShape } from '@rholab/open-system/hops/representations';
import type { Equation } from '@rholab/open-system/hops/sampling/equation';
import type { Train } from '@rholab/open-system/hops/sampling/train';
import type { Chain } from './chain';

/** A hop to the left has put the carrier here, and one to the right has taken it. */
const hops = (name: string): Channel[] => [1, -1].map((charge) => ({ name, charge }));

export const chainShape = (chain: Chain): TrainShape => ({
  build: (equation, occupation) => chainTrain(chain, equation, occupation),
  channels: chain.parameters.periodic ? 4 : 3,
  tensors: chain.sites,
});

function chainTrain(
  { sites, parameters }: Chain,
  { hamiltonian: [energies], baths }: Equation,
  occupation: number,
): Train {
  const builder = new TrainBuilder(1, occupation);
  const [bare, dressed, around] = ['bare hop', 'dressed hop', 'hop around the ring'].map(hops);
  const [present, closed] = ['carrier present', 'ring closed'].map((name) => ({ name, charge: 0 }));
  const ring = parameters.periodic ? around : [];
  const [one, identity] = [SparseMatrix.identity(1), SparseMatrix.identity(occupation + 1)];
  /** −i·(the entry of H + the Z of a bath) times a matrix. */
  const linkScalar = (
    from: Channel,
    to: Channel,
    matrix: SparseMatrix,
    entry: number,
    bath: number | null,
    charge: number,
  ): void => {
    builder.link(from, to, matrix.scaled(complex(0, -entry)), 0, charge);
    if (bath !== null) builder.link(from, to, matrix.scaled(MINUS_I), 1 + bath, charge);
  };
  const termsOf = (bath: number | null): Equation['baths'][number]['terms'] =>
    bath === null ? [] : baths[bath].terms;

  for (let j = 0; j < sites; j++) {
    const isLast = j === sites - 1;
    const siteBath = parameters.holstein ? j : null;
    const bondBath =
      parameters.peierls && (!isLast || parameters.periodic)
        ? (parameters.holstein ? sites : 0) + j
        : null;
    const hopping = energies.get(j, (j + 1) % sites).re;
    const bondTerms = termsOf(bondBath);

    builder.addCarriage({ size: 1, levels: { first: j, count: 1 } });
    for (const channel of [START, DONE, ...ring])
      for (const charge of [0, 1]) builder.link(channel, channel, one, 0, charge);
    linkScalar(START, DONE, one, energies.get(j, j).re, siteBath, 1);
    builder.link(START, present, one, 0, 1);
    // The first of a pair opens on an empty site and closes on an occupied one.
    for (const side of [0, 1]) {
      builder.link(dressed[side], DONE, one, 0, 1 - side);
      if (bondTerms.length > 0) builder.link(START, bare[side], one, 0, side);
      else linkScalar(START, dressed[side], one, hopping, bondBath, side);
      if (j === 0) builder.link(START, around[side], one, 0, side);
      if (!isLast) continue;
      builder.link(around[side], closed, one, 0, 1 - side);
      linkScalar(around[side], DONE, one, hopping, bondBath, 1 - side);
    }
    const passing = [...bare, ...dressed, ...ring, closed];
    for (const term of termsOf(siteBath))
      builder.link(present, DONE, builder.addMode(term, [present, ...passing]));
    bondTerms.forEach((term, k) => {
      const ladder = builder.addMode(term, passing);
      builder.link(closed, DONE, ladder);
      for (const side of [0, 1]) {
        builder.link(bare[side], dressed[side], ladder);
        if (k === 0) linkScalar(bare[side], dressed[side], identity, hopping, bondBath, 0);
      }
    });
  }
  return builder.finish();
}
