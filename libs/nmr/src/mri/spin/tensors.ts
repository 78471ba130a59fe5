// Products of single-spin spherical tensors T_lm, with Tr(T†T)/dim = 1, so that T_00 = 1 and all are
// real. Superoperators come from one-spin multiplication tables (Allami et al., Eq. 21), and no matrix
// of the whole molecule is formed.
import { Matrix, multiply } from '@rholab/numerics';

/** For each tensor, the tensors and weights of its product with an operator. */
type Table = readonly (readonly (readonly [tensor: number, weight: number])[])[];

/** A one-spin operator, as it multiplies from either side. */
export interface Action {
  readonly left: Table;
  readonly right: Table;
}

/** One character for each spin, whose code is the index l² + l + m of its tensor. */
export type Product = string;
export type Combination = Map<Product, number>;
export type Factors = readonly (readonly [spin: number, action: Action])[];
export type Operator = readonly (readonly [weight: number, factors: Factors])[];

export const tensorIndex = (l: number, m: number): number => l * l + l + m;

export function projectionOf(tensor: number): number {
  const l = Math.floor(Math.sqrt(tensor));
  return tensor - l * l - l;
}

export const identityOf = (spins: number): Product => '\0'.repeat(spins);

export const withTensor = (product: Product, spin: number, tensor: number): Product =>
  product.slice(0, spin) + String.fromCharCode(tensor) + product.slice(spin + 1);

/** Sz is this times T_10, and S₋ is √2 times as much of T_1,−1. */
export const spreadOf = (spin: number): number => Math.sqrt((spin * (spin + 1)) / 3);

export class SpinAlgebra {
  readonly levels: number;
  readonly z: Action;
  readonly plus: Action;
  readonly minus: Action;
  private readonly tensors: Matrix[] = [];

  constructor(spin: number) {
    const levels = (this.levels = 2 * spin + 1);
    const plus = new Matrix(levels, levels);
    for (let k = 1; k < levels; k++) plus.re[(k - 1) * levels + k] = Math.sqrt(k * (levels - k));
    const minus = plus.transpose();
    for (
      let l = 0, top = Matrix.identity(levels);
      l < levels;
      l++, top = multiply(top, plus).scaled(-1)
    ) {
      for (let m = l, tensor = top; m >= -l; m--) {
        this.tensors[tensorIndex(l, m)] = tensor.scaled(
          1 / Math.sqrt(this.overlap(tensor, tensor)),
        );
        tensor = multiply(minus, tensor).add(multiply(tensor, minus), -1);
      }
    }
    this.z = this.action(Matrix.diagonal(Array.from({ length: levels }, (_, k) => spin - k)));
    this.plus = this.action(plus);
    this.minus = this.action(minus);
  }

  /** The operator that changes m by `order`: S₋, Sz or S₊. */
  ladder(order: number): Action {
    return order === 0 ? this.z : order > 0 ? this.plus : this.minus;
  }

  action(operator: Matrix): Action {
    const table = (product: (tensor: Matrix) => Matrix): Table =>
      this.tensors
        .map(product)
        .map((result) =>
          this.tensors
            .map((tensor, k) => [k, this.overlap(tensor, result)] as const)
            .filter(([, weight]) => Math.abs(weight) > 1e-12),
        );
    return {
      left: table((tensor) => multiply(operator, tensor)),
      right: table((tensor) => multiply(tensor, operator)),
    };
  }

  private overlap(a: Matrix, b: Matrix): number {
    return a.re.reduce((sum, value, k) => sum + value * b.re[k], 0) / this.levels;
  }
}

const algebras = new Map<number, SpinAlgebra>();

export function algebraOf(spin: number): SpinAlgebra {
  if (!algebras.has(spin)) algebras.set(spin, new SpinAlgebra(spin));
  return algebras.get(spin)!;
}

/** Adds to a weight. What cancels to rounding is dropped, since zeros decide which states are reached. */
export function accumulate(sum: Combination, product: Product, weight: number): void {
  const total = (sum.get(product) ?? 0) + weight;
  if (Math.abs(total) > 1e-13 * Math.abs(weight)) sum.set(product, total);
  else if (weight !== 0) sum.delete(product);
}

/** sum += weight · the product, multiplied from one side by the factors, the last one first. */
export function addProduct(
  sum: Combination,
  product: Product,
  weight: number,
  factors: Factors,
  side: keyof Action,
  count = factors.length,
): void {
  if (count === 0) return accumulate(sum, product, weight);
  const [spin, action] = factors[count - 1];
  for (const [tensor, value] of action[side][product.charCodeAt(spin)])
    addProduct(sum, withTensor(product, spin, tensor), weight * value, factors, side, count - 1);
}

/** sum += scale · [operator, state]. Each term's factors are on different spins. */
export function commute(
  operator: Operator,
  state: Combination,
  scale = 1,
  sum: Combination = new Map(),
): Combination {
  for (const [product, value] of state) {
    for (const [weight, factors] of operator) {
      if (factors.every(([spin]) => product.charCodeAt(spin) === 0)) continue;
      addProduct(sum, product, scale * weight * value, factors, 'left');
      addProduct(sum, product, -scale * weight * value, factors, 'right');
    }
  }
  return sum;
}
