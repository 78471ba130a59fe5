import { cos, sin } from '@rholab/numerics';

/** I(E) = (1/π)·Re ∫ C(t)·e^(iEt) dt, by the trapezoid rule. */
export class SpectrumRule {
  /** By energy and time, the weights of Re C and Im C. */
  private readonly weights: Float64Array;

  constructor(
    private readonly times: Float64Array,
    private readonly energies: Float64Array,
  ) {
    this.weights = new Float64Array(2 * times.length * energies.length);
    let at = 0;
    for (const energy of energies) {
      times.forEach((time, k) => {
        const weight = ((times[k + 1] ?? time) - (times[k - 1] ?? time)) / (2 * Math.PI);
        this.weights[at++] = weight * cos(energy * time);
        this.weights[at++] = -weight * sin(energy * time);
      });
    }
  }

  /** The row starts with Re C and then Im C over the times. The spectrum is written behind them. */
  complete(row: Float64Array): void {
    const { weights } = this;
    const count = this.times.length;
    for (let energy = 0, at = 0; energy < this.energies.length; energy++) {
      let sum = 0;
      for (let k = 0; k < count; k++, at += 2)
        sum += weights[at] * row[k] + weights[at + 1] * row[count + k];
      row[2 * count + energy] = sum;
    }
  }
}
