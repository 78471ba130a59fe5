// One stochastic Hartree product, Eqs. 23–26 of Wilkie and Çetinbaş. With oⱼ and vⱼ the mean and the
// variance of O in ψⱼ, r = √(−iω), and k the other electron, the increment of ψⱼ over a step τ is
//
//   −iτ·(h − ½Σ ω·O²)·ψⱼ + Σ (r·ΔW − iτ·ω·(o₁ + o₂))·Oψⱼ
//   + Σ (½τ·(iω·(o₁o₂ + oⱼ² − vⱼ) + |ω|·vⱼ) − r·ΔW·oⱼ)·ψⱼ − τ·cⱼ·ψₖ.
//
// The last term keeps the norms, and cancels in the determinant whatever cⱼ is.
import { cos, KetOperator, KetSpace, pathSampler, sin, slice } from '@rholab/numerics';
import type { SparseMatrix, StochasticEquation, Vector } from '@rholab/numerics';
import { SpectrumRule } from './spectrum';

/** Its operators act on spin-orbitals. */
export interface HartreeSetup {
  /** −i·(h − ½Σ ω·O²). */
  readonly drift: SparseMatrix;
  readonly operators: readonly SparseMatrix[];
  readonly strengths: Float64Array;
  readonly constant: number;
  readonly initial: readonly Float64Array[];
  readonly determinant: number;
  readonly minOverlap: number;
  readonly times: Float64Array;
  readonly energies: Float64Array;
}

class HartreeProduct implements StochasticEquation {
  readonly size: number;
  /** For one electron's orbital, and for both. */
  private readonly one: KetSpace;
  private readonly both: KetSpace;
  private readonly drift: KetOperator;
  private readonly operators: KetOperator[];
  private readonly image: Vector;
  private readonly initial: Vector[];
  private readonly spectrum: SpectrumRule;
  private readonly halves = new Map<Vector, Vector[]>();
  /** By electron: ⟨ψ|ψ⟩, o, v, Σ|ω|·v, and the two parts of the factor of ψ. */
  private readonly scratch = Array.from({ length: 6 }, () => new Float64Array(2));
  private weight = 1;

  constructor(private readonly setup: HartreeSetup) {
    this.one = new KetSpace(setup.drift.rows);
    this.both = new KetSpace(setup.drift.rows, 2);
    this.size = this.both.length;
    this.drift = new KetOperator(setup.drift);
    this.operators = setup.operators.map((matrix) => new KetOperator(matrix));
    this.image = this.both.vector();
    this.initial = this.electrons(this.both.vector());
    this.initial.forEach(({ values }, j) => values.set(setup.initial[j]));
    this.spectrum = new SpectrumRule(setup.times, setup.energies);
  }

  start(x: Vector): void {
    this.electrons(x).forEach(({ values }, j) => values.set(this.initial[j].values));
    this.weight = 1;
    this.renew(x);
  }

  increment(out: Vector, x: Vector, _: number, h: number, noise: Float64Array): void {
    const { one, image, operators, scratch } = this;
    const { strengths, minOverlap } = this.setup;
    const [norms, means, variances, spreads, ownRe, ownIm] = scratch;
    const kets = this.electrons(x);
    const images = this.electrons(image);
    const outs = this.electrons(out);
    this.drift.apply(out, x, h, false, 2);
    for (let j = 0; j < 2; j++) {
      norms[j] = one.dot(kets[j], kets[j]);
      spreads[j] = ownRe[j] = ownIm[j] = 0;
    }
    for (let s = 0; s < operators.length; s++) {
      const omega = strengths[s];
      const kickRe = Math.sqrt(Math.abs(omega) / 2) * noise[s];
      const kickIm = omega > 0 ? -kickRe : kickRe;
      for (let j = 0; j < 2; j++) {
        const squares = operators[s].apply(images[j], kets[j]) / norms[j];
        means[j] = one.dot(kets[j], images[j]) / norms[j];
        variances[j] = squares - means[j] * means[j];
      }
      const sum = means[0] + means[1];
      for (let j = 0; j < 2; j++) {
        spreads[j] += Math.abs(omega) * variances[j];
        ownRe[j] -= kickRe * means[j];
        ownIm[j] += (h / 2) * omega * (means[j] * sum - variances[j]) - kickIm * means[j];
      }
      this.both.sum(out, 1, out, kickRe, kickIm - h * omega * sum, image);
    }
    const overlap = one.dot(kets[0], kets[1]);
    const inverse = overlap / Math.max(overlap * overlap, minOverlap * minOverlap);
    for (let j = 0; j < 2; j++) {
      const growth = (h / 2) * spreads[j];
      one.sum(outs[j], 1, outs[j], ownRe[j] + growth, ownIm[j], kets[j]);
      one.sum(outs[j], 1, outs[j], -growth * norms[j] * inverse, 0, kets[1 - j]);
    }
  }

  /** Normalises the orbitals, and mixes them if their overlap is small. The determinant stays. */
  renew(x: Vector): void {
    const { one } = this;
    const [first, second] = this.electrons(x);
    this.normalise(first);
    this.normalise(second);
    const overlap = one.dot(first, second);
    if (Math.abs(overlap) >= this.setup.minOverlap) return;
    one.sum(first, 1, first, overlap < 0 ? -0.5 : 0.5, 0, second);
    this.normalise(first);
  }

  record(stop: number, x: Vector, row: Float64Array): void {
    const { one } = this;
    const { times, determinant, constant } = this.setup;
    const [[a, b], [c, d]] = this.initial.map((bra) =>
      this.electrons(x).map((ket) => ({ re: one.dot(bra, ket), im: one.imaginary[0] })),
    );
    const scale = this.weight / determinant;
    const re = scale * (a.re * d.re - a.im * d.im - b.re * c.re + b.im * c.im);
    const im = scale * (a.re * d.im + a.im * d.re - b.re * c.im - b.im * c.re);
    const angle = constant * times[stop];
    row[stop] = re * cos(angle) + im * sin(angle);
    row[times.length + stop] = im * cos(angle) - re * sin(angle);
  }

  finish(row: Float64Array): void {
    this.spectrum.complete(row);
  }

  private normalise(ket: Vector): void {
    const norm = Math.sqrt(this.one.dot(ket, ket));
    this.one.sum(ket, 1 / norm, ket);
    this.weight *= norm;
  }

  private electrons(vector: Vector): Vector[] {
    let halves = this.halves.get(vector);
    if (halves) return halves;
    const { length } = this.one;
    this.halves.set(vector, (halves = [slice(vector, 0, length), slice(vector, length, length)]));
    return halves;
  }
}

export const hartreeSampler = pathSampler(
  'stochastic-hartree',
  (setup: HartreeSetup) => new HartreeProduct(setup),
);
