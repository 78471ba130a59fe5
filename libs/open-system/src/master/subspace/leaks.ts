// How fast weight leaves a subspace, with P its projector and Q = 1 − P. A jump takes ‖QLPψ‖² in unit
// time, and a bath its golden-rule rates. A ket with ψ′ = Aψ loses at most τ·∫‖QAPψ‖²dt, where τ is the
// span T, or 4/γ if all that is outside decays faster than γ. These are linear in ρ; only its
// populations are counted.
import { hypot } from '@rholab/numerics';
import type { SparseMatrix } from '@rholab/numerics';
import type { Basis } from './basis';

/** For each state kept, the rates of two leaks. */
export interface LeakRates {
  /** Of weight that may really leave. */
  readonly real: Float64Array;
  /** Of amplitudes that stay small: a bath's terms far from resonance, and what an observable reads outside. */
  readonly virtual: Float64Array;
}

const square = (x: number): number => x * x;

/** `places` has each state's place among the `count` that are kept, or −1. */
export function leakRates(basis: Basis, places: Int32Array, count: number): LeakRates {
  const { duration, units } = basis.system;
  const [real, virtual] = [new Float64Array(count), new Float64Array(count)];
  /** Σ |entry|² over the rows outside, for each column inside. */
  const exits = ({ start, column, re, im }: SparseMatrix): Float64Array => {
    const sums = new Float64Array(count);
    for (let row = 0; row < places.length; row++) {
      for (let at = start[row]; places[row] < 0 && at < start[row + 1]; at++) {
        const from = places[column[at]];
        if (from >= 0) sums[from] += re[at] * re[at] + im[at] * im[at];
      }
    }
    return sums;
  };
  const add = (rates: Float64Array, weight: number, sums: Float64Array): void =>
    sums.forEach((sum, k) => (rates[k] += weight * sum));
  const span = Math.min(duration, 4 / slowestDecay(basis.loss, places));
  add(real, span / square(units.hbar), exits(basis.hamiltonian));
  add(real, span / 4, exits(basis.loss));
  for (const jump of basis.jumps) add(real, 1, exits(jump));
  for (const bath of basis.baths) {
    const [k, lambda] = [exits(bath.k), exits(bath.lambda)];
    add(
      real,
      2,
      k.map((sum, i) => Math.sqrt(sum) * Math.sqrt(lambda[i])),
    );
    add(virtual, duration * square(basis.normOf(bath.lambda)), k);
    add(virtual, duration * square(basis.normOf(bath.k)), lambda);
  }
  for (const observable of basis.observables)
    add(virtual, 1 / (duration * square(basis.normOf(observable))), exits(observable));
  return { real, virtual };
}

/** A lower bound on Σ L†L outside, from Gershgorin's discs. */
function slowestDecay({ start, column, re, im }: SparseMatrix, places: Int32Array): number {
  let slowest = Infinity;
  for (let row = 0; row < places.length; row++) {
    if (places[row] >= 0) continue;
    let decay = 0;
    for (let at = start[row]; at < start[row + 1]; at++)
      decay += column[at] === row ? re[at] : -hypot(re[at], im[at]);
    slowest = Math.min(slowest, Math.max(0, decay));
  }
  return slowest;
}
