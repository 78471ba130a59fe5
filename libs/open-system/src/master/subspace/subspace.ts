// The master equation on some of the states. Its leaks are integrated as two more entries of the state, so
// they do not depend on the output times.
import { maxAbs, SparseMatrix } from '@rholab/numerics';
import type { LinearOperator, LinearSystem, Matrix, SpectralBox, Vector } from '@rholab/numerics';
import type { State } from '../../model/state';
import { Tensor } from '../../model/tensor';
import type { Frame } from '../../outputs/frame';
import { MasterGenerator } from '../generator';
import { lindbladTerms } from '../lindblad';
import type { Basis } from './basis';
import { leakRates } from './leaks';

export class Subspace implements Frame {
  readonly own: { dimension: number; initial: State };
  /** The weights that have left: at t = 0, until `witness` has seen the last state. */
  leaks: { real: number; virtual: number };
  /** The place of each state of the basis among those kept, or −1. */
  private readonly places: Int32Array;
  /** Each leak's rates, over a scale that keeps its entry of the state below 1. */
  private readonly meters: readonly { rates: Float64Array; scale: number }[];
  private readonly amplitudeOutside: number;

  constructor(
    private readonly basis: Basis,
    private readonly states: readonly number[],
  ) {
    const { hamiltonian, initial, system } = basis;
    this.places = new Int32Array(hamiltonian.rows).fill(-1);
    states.forEach((state, place) => (this.places[state] = place));
    let outside = 0;
    initial.matrix.forEach((i, j, re, im) => {
      if (this.places[i] < 0) outside += initial.pure ? re * re + im * im : i === j ? re : 0;
    });
    this.leaks = { real: Math.abs(outside), virtual: 0 };
    this.amplitudeOutside = Math.sqrt(this.leaks.real);
    const matrix = this.cut(initial.matrix);
    this.own = { dimension: states.length, initial: { pure: initial.pure, matrix } };
    const { real, virtual } = leakRates(basis, this.places, states.length);
    this.meters = [real, virtual].map((rates) => {
      const scale = maxAbs(rates) * system.duration;
      return { rates: rates.map((rate) => rate && rate / scale), scale };
    });
  }

  /** Whether the state starts inside, and nothing leads out. */
  get isClosed(): boolean {
    return this.amplitudeOutside === 0 && this.meters.every(({ scale }) => scale === 0);
  }

  /** False if an observable lies wholly outside, so that its value and its error would both read 0. */
  get holdsObservables(): boolean {
    return this.basis.observables.every((observable) => this.cut(observable).entries > 0);
  }

  generator(): MeteredGenerator {
    const { system, redfield, hamiltonian, jumps } = this.basis;
    const cut = (matrix: SparseMatrix): Tensor => Tensor.constant(this.cut(matrix));
    const operators = { hamiltonian: cut(hamiltonian), jumps: jumps.map(cut) };
    const master = new MasterGenerator(
      lindbladTerms({ units: system.units, operators }),
      redfield && redfield.lowest(this.states.length),
    );
    return new MeteredGenerator(
      master,
      this.meters.map(({ rates }) => rates),
    );
  }

  witness({ values }: Vector): void {
    const first = values.length - this.meters.length;
    const [real, virtual] = this.meters.map(({ scale }, k) => scale * Math.abs(values[first + k]));
    const amplitude = this.amplitudeOutside + Math.sqrt(real);
    this.leaks = { real: amplitude * amplitude, virtual };
  }

  enter(operator: Tensor): Tensor {
    const { dimension } = this.own;
    return operator.map((matrix) => this.cut(this.basis.enter(matrix)), dimension, dimension);
  }

  leave(): Matrix {
    throw new Error('A subspace reports no density matrix.');
  }

  rounding(): number {
    return this.leaks.real;
  }

  /** The rows and columns of the states kept; only the rows of a ket. */
  private cut({ columns, start, column, re, im }: SparseMatrix): SparseMatrix {
    const { states, places } = this;
    const isKet = columns === 1;
    return SparseMatrix.build(states.length, isKet ? 1 : states.length, (row, add) => {
      for (let at = start[states[row]]; at < start[states[row] + 1]; at++) {
        const place = isKet ? 0 : places[column[at]];
        if (place >= 0) add(place, re[at], im[at]);
      }
    });
  }
}

/** A constant generator, with one more entry for each meter, which gathers Σ rate·population. */
export class MeteredGenerator implements LinearSystem, LinearOperator {
  readonly size: number;
  readonly drive = null;

  constructor(
    readonly master: MasterGenerator,
    private readonly meters: readonly Float64Array[],
  ) {
    this.size = master.size + meters.length;
  }

  at(): LinearOperator {
    return this;
  }

  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    const { meters, master } = this;
    const { values } = x;
    for (let m = 0, at = master.size; m < meters.length; m++, at++) {
      const rates = meters[m];
      let rate = 0;
      for (let k = 0; k < rates.length; k++) rate += rates[k] * values[k * (rates.length + 1)];
      y.values[at] = alpha * rate + beta * values[at] + (gamma && gamma * y.values[at]);
    }
    master.apply(y, x, alpha, beta, gamma);
  }

  bounds(): SpectralBox {
    return this.master.bounds();
  }
}
