// A linear map on a row of packed Hermitian matrices, as tables for shader.ts:
//
//   yₙ = own(xₙ) + Σ second(first(xₙ)) + Σ weight·map(xₘ), over the links of block n.
//
// A master equation has one block and no links. Every map is a sum of products P·X·Qᵀ of real sparse
// matrices, so no Kronecker product is formed.
import { packedProducts, SparseMatrix } from '@rholab/numerics';
import type { MatrixProduct, Sandwich } from '@rholab/numerics';
import { roundingOf } from '../precision';
import { Words } from '../words';

export interface BlockOperator {
  /** The rows of a block. */
  readonly dimension: number;
  readonly own: readonly Sandwich[];
  /** Pairs of constant maps, of which the second acts on the image under the first. */
  readonly nested?: readonly (readonly [readonly Sandwich[], readonly Sandwich[]])[];
  readonly links?: Links;
}

/** The links between blocks. They are added block by block, and have the weight of channel 0. */
export class Links {
  /** The map that leaves its source as it is. */
  static readonly IDENTITY = -1;
  readonly starts = [0];
  /** For each link: its source, its map with the rounding of its weight, and that weight. */
  readonly words = new Words();

  constructor(readonly maps: readonly (readonly Sandwich[])[]) {}

  get blocks(): number {
    return this.starts.length - 1;
  }

  add(source: number, map: number, weight: number): void {
    if (weight === 0) return;
    this.words.integers([source, marked(map + 1, weight)]);
    this.words.numbers([weight]);
  }

  endBlock(): void {
    this.starts.push(this.words.length);
  }
}

export interface Program {
  readonly dimension: number;
  readonly blocks: number;
  readonly table: Uint32Array;
  readonly links: Uint32Array;
  /** The planes that are formed first, each as large as the state. */
  readonly planes: number;
  /** Places in the table. Map k has the products from table[maps + k] up to table[maps + k + 1]. */
  readonly maps: number;
  readonly linkStarts: number;
  /** The index of the map `own`. Those of the links precede it, and those of the planes follow. */
  readonly own: number;
  /** The most multiply-adds for an entry of the planes or the result, on average. */
  readonly cost: number;
}

/** `plane` counts from 1; 0 is the state. */
type Product = MatrixProduct & { readonly plane: number };

/** The words of a product: its rows of P and Q, its plane, its channel, whether transposed, its sign. */
export const PRODUCT_WORDS = 6;

/** An index below 2³⁰, with the rounding of a value in its two highest bits. */
const marked = (index: number, value: number): number => index | (roundingOf(value) << 30);

export function compile({ dimension, own, nested = [], links }: BlockOperator): Program {
  const fill = (matrix: SparseMatrix | null): number => (matrix ? matrix.entries / dimension : 1);
  const productsOf = (terms: readonly Sandwich[], plane = 0): Product[] =>
    packedProducts(terms).flatMap((product) =>
      fill(product.left) * fill(product.right) > 0 ? [{ ...product, plane }] : [],
    );
  const planes: Product[][] = [];
  // Two full sides at once would cost N² for each entry.
  const main = productsOf(own).map((product): Product => {
    const [left, right] = [fill(product.left), fill(product.right)];
    if (left * right <= 2 * (left + right)) return product;
    const plane = planes.push([{ ...product, left: null, factor: 1, channel: 0 }]);
    return { ...product, right: null, transposed: false, plane };
  });
  for (const [first, second] of nested)
    main.push(...productsOf(second, planes.push(productsOf(first))));
  const linked = links?.maps.map((terms) => productsOf(terms)) ?? [];
  const maps = [...linked, main, ...planes];

  const table = new Words();
  const identity = storeRows(table, SparseMatrix.identity(dimension));
  const rowsOf = (matrix: SparseMatrix | null): number =>
    matrix ? storeRows(table, matrix) : identity;
  const records = maps.map((products) =>
    products.flatMap(({ left, right, plane, channel, transposed, factor }) => [
      ...[rowsOf(left), rowsOf(right), plane, channel],
      ...[Number(transposed), Number(factor < 0)],
    ]),
  );
  const bounds = [...records.map((words) => table.integers(words)), table.length];
  const costOf = (products: Product[]): number =>
    products.reduce((sum, { left, right }) => sum + 1 + fill(left) * fill(right), 0);
  const blocks = links?.blocks ?? 1;
  const linkCost = ((links?.words.length ?? 0) / 3 / blocks) * Math.max(1, ...linked.map(costOf));
  return {
    dimension,
    blocks,
    planes: planes.length,
    own: linked.length,
    maps: table.integers(bounds),
    linkStarts: table.integers(links?.starts ?? [0, 0]),
    table: table.array,
    links: links?.words.array ?? new Uint32Array(0),
    cost: Math.max(4 + costOf(main) + linkCost, ...planes.map(costOf)),
  };
}

/** Entries are pairs of a marked column and a value. Returns the place of the list of rows' starts. */
function storeRows(table: Words, matrix: SparseMatrix): number {
  const first = table.length;
  matrix.forEach((_, column, value) => {
    table.integers([marked(column, value)]);
    table.numbers([value]);
  });
  return table.integers(matrix.start.map((at) => first + 2 * at));
}
