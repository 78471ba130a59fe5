import { complex, Functional, Tape } from '@rholab/numerics';
import type { Complex, Probe, SparseMatrix } from '@rholab/numerics';
import type { Tensor } from '../model/tensor';
import { spreadOver } from './outputs';

/** Tr(O(t)·ρ), from probes on a packed Hermitian matrix. */
export class Meter {
  /** The most that a value so far would move for a change of ρ with unit Frobenius norm, roughly. */
  sensitivity = 0;
  private readonly tape: Tape;
  private readonly weights: Float64Array;
  private readonly terms: readonly { re: number; im: number | null; sensitivity: number }[];

  /** Appends its probes to a list. If `real`, the imaginary part is not measured. */
  constructor({ terms }: Tensor, real: boolean, probes: Probe[]) {
    const probe = (operator: SparseMatrix): number => probes.push(Functional.trace(operator)) - 1;
    this.tape = new Tape(terms.map(({ shape }) => shape));
    this.weights = new Float64Array(terms.length);
    this.terms = terms.map(({ matrix }) => ({
      re: probe(matrix),
      im: real ? null : probe(matrix.scaled(complex(0, -1))),
      sensitivity: sensitivityOf(matrix),
    }));
  }

  /** `values` are those of the whole list of probes. */
  read(time: number, values: Float64Array): Complex {
    const weights = this.tape.evaluate(time, this.weights);
    let [re, im, sensitivity] = [0, 0, 0];
    this.terms.forEach((term, k) => {
      re += weights[k] * values[term.re];
      if (term.im !== null) im += weights[k] * values[term.im];
      sensitivity += Math.abs(weights[k]) * term.sensitivity;
    });
    if (sensitivity > this.sensitivity && sensitivity < Infinity) this.sensitivity = sensitivity;
    return complex(re, im);
  }
}

/** A bound on the largest singular value. */
export function operatorNorm(operator: SparseMatrix): number {
  return Math.max(operator.normInfinity(), operator.adjoint().normInfinity());
}

/** The Frobenius norm bounds |Tr(O·δρ)|, as far as `spreadOver` lets it. */
export function sensitivityOf(operator: SparseMatrix): number {
  const norm = operatorNorm(operator);
  let squares = 0;
  operator.forEach(
    (_i, _j, re, im) => (squares += (re / norm) * (re / norm) + (im / norm) * (im / norm)),
  );
  return norm * spreadOver(squares);
}
