// The spin basis, and the superoperators in it. It holds the products that the initial state can reach,
// so a molecule falls apart into the pieces of its coupling graph. Species form a direct sum, and
// ρ = Σ coefficient · product / dim, so that the identity's coefficient is the concentration.
import { InputError } from '@rholab/core';
import { SparseMatrix } from '@rholab/numerics';
import type { Field } from '../field';
import { uniformField } from '../field';
import type { MriSystem, Species } from '../system';
import { dipolarRelaxation } from './dipolar';
import {
  accumulate,
  addProduct,
  algebraOf,
  commute,
  identityOf,
  projectionOf,
  spreadOf,
  tensorIndex,
  withTensor,
} from './tensors';
import type { Combination, Operator, Product } from './tensors';

export interface BasisOptions {
  readonly maxOrder?: number;
  readonly basis: 'complete' | 'connected';
}

export interface Term {
  readonly field: Field;
  readonly matrix: SparseMatrix;
}

export interface SpinSpace {
  readonly size: number;
  /** The species of each state, in rising order. */
  readonly species: Int32Array;
  /** For each isotope, the coherence order of each state. */
  readonly orders: readonly Int32Array[];
  /** Σ γ·m: a field B turns a state as exp(i·this·B·t). */
  readonly gyration: Float64Array;
  /** Shifts, couplings and relaxation, each to be multiplied by its field. */
  readonly terms: readonly Term[];
  /** One for each reaction: the gain of the product, less the loss of the reactant. */
  readonly kinetics: readonly Term[];
  /** For each isotope, i[Sx, ·]. */
  readonly nutation: readonly SparseMatrix[];
  /** For a unit of concentration. */
  readonly initial: readonly [re: Float64Array, im: Float64Array];
  /** For each isotope, the weights of Σ Tr(2S₊ρ). */
  readonly detector: readonly Float64Array[];
  /** The weights of Σ Tr(2Szρ). */
  readonly longitudinal: Float64Array;
  /** Whether the options dropped a state that is reached. */
  readonly isCut: boolean;
}

export const MOST_STATES = 270_000;

/** The spins that links join to the first of `among`, by way of those only. */
function pieceOf({ couplings }: Species, among: readonly number[]): Set<number> {
  const piece = new Set(among.slice(0, 1));
  for (const spin of piece) {
    for (const [a, b] of couplings) {
      const other = a === spin ? b : b === spin ? a : -1;
      if (among.includes(other)) piece.add(other);
    }
  }
  return piece;
}

/** The size of the complete basis up to an order, from the coupling graph alone. */
export function countStates({ species }: MriSystem, maxOrder = Infinity): number {
  let total = 0;
  for (const one of species) {
    total++;
    for (let left = [...one.spins.keys()]; left.length > 0;) {
      const piece = one.correlationTime ? new Set(left) : pieceOf(one, left);
      let counts = [1];
      for (const k of piece) {
        const tensors = 4 * one.spins[k].spin * (one.spins[k].spin + 1);
        counts = [...counts, 0].map((count, order, all) => count + tensors * (all[order - 1] ?? 0));
      }
      total += counts.slice(1, maxOrder + 1).reduce((a, b) => a + b);
      left = left.filter((k) => !piece.has(k));
    }
  }
  return total;
}

const tooLarge = (): InputError =>
  new InputError(`The spin basis has more than ${MOST_STATES} states.`, {
    path: ['parameters', 'species'],
    hint: 'Set the option maxOrder, such as to 3 or 4, or drop the weakest couplings.',
  });

function hamiltonianOf({ spins, couplings }: Species): Operator {
  const ladder = (k: number, order: number) => [k, algebraOf(spins[k].spin).ladder(order)] as const;
  return [
    ...spins.map(({ offset }, k) => [-offset, [ladder(k, 0)]] as const),
    ...couplings.flatMap(([a, b, j]) =>
      (spins[a].isotope === spins[b].isotope ? [0, 1, -1] : [0]).map(
        (order) => [(order ? 1 : 2) * Math.PI * j, [ladder(a, order), ladder(b, -order)]] as const,
      ),
    ),
  ];
}

function polarized({ spins }: Species, key: 'polarization' | 'equilibrium'): Combination {
  const state: Combination = new Map();
  spins.forEach((spin, k) =>
    accumulate(
      state,
      withTensor(identityOf(spins.length), k, tensorIndex(1, 0)),
      spin[key] / (2 * spreadOf(spin.spin)),
    ),
  );
  return state;
}

function initialOf(species: Species, part: 're' | 'im'): Combination {
  const identity = identityOf(species.spins.length);
  const state =
    !species.initial && part === 're'
      ? polarized(species, 'polarization')
      : new Map<Product, number>();
  accumulate(state, identity, Number(part === 're'));
  for (const [weight, factors] of species.initial ?? [])
    addProduct(state, identity, weight[part], factors, 'left');
  return state;
}

/** Rows, columns and values in turn, by the order in which states were found. */
type Entries = number[];

class SpaceBuilder {
  readonly states: (readonly [species: number, product: Product])[] = [];
  readonly rotation: Entries = [];
  readonly relaxation = new Map<Field | null, Entries>([[null, []]]);
  readonly kinetics: Entries[];
  readonly nutation: Entries[];
  isCut = false;
  private readonly known: Map<Product, number>[];

  constructor(
    private readonly system: MriSystem,
    private readonly options: BasisOptions,
  ) {
    this.known = system.species.map(() => new Map<Product, number>());
    this.kinetics = system.reactions.map(() => []);
    this.nutation = system.isotopes.map(() => []);
  }

  /** The index of a state, which is added if it is new; −1 if the options drop it. */
  find(species: number, product: Product): number {
    let index = this.known[species].get(product);
    if (index !== undefined) return index;
    const { maxOrder = Infinity, basis } = this.options;
    const support = [...product].flatMap((tensor, k) => (tensor === '\0' ? [] : [k]));
    const isApart =
      basis === 'connected' && pieceOf(this.system.species[species], support).size < support.length;
    index = isApart || support.length > maxOrder ? -1 : this.states.push([species, product]) - 1;
    if (index > MOST_STATES) throw tooLarge();
    this.isCut ||= index < 0;
    this.known[species].set(product, index);
    return index;
  }

  /** Applies every superoperator to every state, those that this finds included. */
  explore(): void {
    const { species: all, reactions, isotopes, parameters } = this.system;
    const operators = all.map((species) => ({
      hamiltonian: hamiltonianOf(species),
      dipolar: dipolarRelaxation(species, parameters.field),
      transverse: isotopes.map((_, isotope): Operator =>
        species.spins.flatMap((spin, k) =>
          (spin.isotope === isotope ? [1, -1] : []).map(
            (order) => [0.5, [[k, algebraOf(spin.spin).ladder(order)]]] as const,
          ),
        ),
      ),
    }));
    for (const [column, [species, product]] of this.states.entries()) {
      const enter = (entries: Entries, image: Combination, scale = 1, target = species): void => {
        for (const [other, value] of image) {
          const row = this.find(target, other);
          if (row >= 0) entries.push(row, column, scale * value);
        }
      };
      const { hamiltonian, dipolar, transverse } = operators[species];
      const { spins } = all[species];
      const state = new Map([[product, 1]]);
      enter(this.rotation, commute(hamiltonian, state), -1);
      transverse.forEach((operator, isotope) =>
        enter(this.nutation[isotope], commute(operator, state)),
      );
      // R acts on ρ − ρ_eq, and ρ_eq is in proportion to the identity's coefficient.
      const isIdentity = product === identityOf(spins.length);
      const [relaxing, sign] = isIdentity
        ? [polarized(all[species], 'equilibrium'), -1]
        : [state, 1];
      enter(this.relaxation.get(null)!, dipolar(relaxing), sign);
      for (const [other, value] of relaxing) {
        spins.forEach(({ rates }, k) => {
          const rate = rates[Number(projectionOf(other.charCodeAt(k)) !== 0)];
          if (other[k] === '\0' || rate.uniform === 0) return;
          const key = rate.uniform === null ? rate : null;
          if (!this.relaxation.has(key)) this.relaxation.set(key, []);
          enter(this.relaxation.get(key)!, new Map([[other, value]]), -sign * (rate.uniform ?? 1));
        });
      }
      reactions.forEach(({ from, to, map }, k) => {
        if (from !== species) return;
        enter(this.kinetics[k], state, -1);
        if (map.some((target, spin) => target === null && product[spin] !== '\0')) return;
        const moved = all[to].spins.map((_, spin) => product[map.indexOf(spin)] ?? '\0').join('');
        enter(this.kinetics[k], new Map([[moved, 1]]), 1, to);
      });
    }
  }
}

export function buildSpace(system: MriSystem, options: BasisOptions): SpinSpace {
  if (options.basis === 'complete' && countStates(system, options.maxOrder) > MOST_STATES)
    throw tooLarge();
  const builder = new SpaceBuilder(system, options);
  const starts = system.species.map((species) => [
    initialOf(species, 're'),
    initialOf(species, 'im'),
  ]);
  starts.forEach((parts, k) =>
    parts.forEach((part) => part.forEach((_, product) => builder.find(k, product))),
  );
  builder.explore();
  const states = builder.states.toSorted((a, b) => a[0] - b[0]);
  const size = states.length;
  const place = new Int32Array(size);
  states.forEach(([species, product], k) => (place[builder.find(species, product)] = k));
  const matrixOf = (entries: Entries, re: number, im: number): SparseMatrix => {
    const rows = Array.from({ length: size }, (): number[] => []);
    for (let k = 0; k < entries.length; k += 3) rows[place[entries[k]]].push(k);
    return SparseMatrix.build(size, size, (row, add) => {
      for (const k of rows[row])
        add(place[entries[k + 1]], re * entries[k + 2], im * entries[k + 2]);
    });
  };
  const orders = system.isotopes.map((_, isotope) =>
    Int32Array.from(states, ([species, product]) =>
      system.species[species].spins.reduce(
        (sum, spin, k) =>
          sum + (spin.isotope === isotope ? projectionOf(product.charCodeAt(k)) : 0),
        0,
      ),
    ),
  );
  const reader = (m: number, isotope?: number): Float64Array =>
    Float64Array.from(states, ([species, product]) => {
      const k = product.indexOf(String.fromCharCode(tensorIndex(1, m)));
      if (k < 0 || withTensor(product, k, 0) !== identityOf(product.length)) return 0;
      const spin = system.species[species].spins[k];
      return spin.isotope === (isotope ?? spin.isotope)
        ? 2 * (m ? Math.SQRT2 : 1) * spreadOf(spin.spin)
        : 0;
    });
  const initial = (part: number): Float64Array =>
    Float64Array.from(states, ([species, product]) => starts[species][part].get(product) ?? 0);
  return {
    size,
    species: Int32Array.from(states, ([species]) => species),
    orders,
    gyration: Float64Array.from(states, (_, k) =>
      system.isotopes.reduce((sum, { gamma }, isotope) => sum + gamma * orders[isotope][k], 0),
    ),
    terms: [...builder.relaxation].map(([field, entries]) => ({
      field: field ?? uniformField(1),
      matrix: field
        ? matrixOf(entries, 1, 0)
        : matrixOf(entries, 1, 0).plus(matrixOf(builder.rotation, 0, 1)),
    })),
    kinetics: builder.kinetics.map((entries, k) => ({
      field: system.reactions[k].rate,
      matrix: matrixOf(entries, 1, 0),
    })),
    nutation: builder.nutation.map((entries) => matrixOf(entries, 0, 1)),
    initial: [initial(0), initial(1)],
    detector: system.isotopes.map((_, isotope) => reader(-1, isotope)),
    longitudinal: reader(0),
    isCut: builder.isCut,
  };
}
