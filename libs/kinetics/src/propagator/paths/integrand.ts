// Filinov's integrand over the Fourier coordinates z of a path: Makri and Miller, J. Chem. Phys. 89, 2170
// (1988), Eqs. 2.7 and 3.15. With subscripts for gradient and Hessian, and c = diag(c, …, cEnds, cEnds),
//
//   K(c) = prefactor · ∫dz exp(iS − W) · √det(1 + icS₂ − cW₂) · exp[−½(S₁ + iW₁)·c·(S₁ + iW₁)],
//   S = (μ/2)Σ(x_k − x_{k−1})² − ΔtΣw_k·V(x_k) + p(x₀ − x_N),   W = (α/2)Σ_ends (x − center)²,   μ = m/Δt.
//
// It is computed from the positions, in which 1/c is κ·tridiag(−1, 2, −1) with κ = μ/2πc, so it costs O(N).
import { atan2, log } from '@rholab/numerics';
import type { Motion, Packet } from '../model/motion';
import { potentialOf } from '../model/potential';
import type { Potential } from '../model/potential';

export interface Filter {
  readonly slices: number;
  readonly c: number;
  /** Unused for a kernel. */
  readonly cEnds: number;
  /** True for Filinov's own transform, Eq. 2.5, which only a kernel takes. */
  readonly isOriginal?: boolean;
}

/** The product of numbers with positive real parts, whose logarithm follows the phase beyond ±π. */
class PivotProduct {
  private re = 1;
  private im = 0;
  private turns = 0;
  private shed = 0;

  reset(): void {
    this.re = 1;
    this.im = this.turns = this.shed = 0;
  }

  include(re: number, im: number): void {
    const next = this.re * im + this.im * re;
    if (im > 0 && this.im >= 0 && next < 0) this.turns++;
    else if (im < 0 && this.im < 0 && next >= 0) this.turns--;
    this.re = this.re * re - this.im * im;
    this.im = next;
    const size = Math.abs(this.re) + Math.abs(next);
    if (size < 1e50 && size > 1e-50) return;
    this.re /= size;
    this.im /= size;
    this.shed += log(size);
  }

  get logSize(): number {
    return this.shed + log(this.re * this.re + this.im * this.im) / 2;
  }

  get angle(): number {
    return atan2(this.im, this.re) + 2 * Math.PI * this.turns;
  }
}

/** The integrand is exp(weigh() + logSize + i·phase), prefactor included. */
export class FilinovIntegrand {
  /** The path, and V, V′ and V″ along it. */
  readonly x: Float64Array;
  readonly heights: Float64Array;
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  readonly step: number;
  readonly mu: number;
  readonly kappa: number;
  readonly packet: Packet | null;
  logSize = 0;
  phase = 0;
  /** The exponent −½(S₁ + iW₁)·c·(S₁ + iW₁) of the last path that was weighed. */
  filterRe = 0;
  filterIm = 0;
  private readonly potential: Potential;
  private readonly logPrefactor: number;
  private readonly local = new Float64Array(3);
  private readonly pivots = new PivotProduct();

  constructor(
    { mass, potential, ends }: Motion,
    duration: number,
    readonly filter: Filter,
  ) {
    const { slices, c } = filter;
    [this.x, this.heights, this.slopes, this.curvatures] = [0, 1, 2, 3].map(
      () => new Float64Array(slices + 1),
    );
    this.step = duration / slices;
    this.mu = mass / this.step;
    this.kappa = this.mu / (2 * Math.PI * c);
    this.packet = ends.kind === 'packet' ? ends : null;
    this.potential = potentialOf(potential);
    const norm = this.packet ? this.packet.alpha / Math.PI : 1;
    this.logPrefactor = log((norm * mass) / (2 * Math.PI * duration)) / 2;
  }

  /** Moves one point of the path, and evaluates the potential there. */
  visit(k: number, position: number): void {
    const { local } = this;
    this.potential(position, local);
    this.x[k] = position;
    this.heights[k] = local[0];
    this.slopes[k] = local[1];
    this.curvatures[k] = local[2];
  }

  /** The logarithm of the exponentials' modulus at `x`: −∞ for a path that overflows. */
  weigh(): number {
    const { x, slopes, step, mu, packet } = this;
    const { slices, cEnds, isOriginal } = this.filter;
    for (let k = 0; k <= slices; k++) this.visit(k, x[k]);
    if (isOriginal) return this.weighOriginal();
    // u sums ∂S/∂x_k along the path, and S₁·c·S₁ is the scatter of u over κ.
    let u = 0;
    let sum = 0;
    let squares = 0;
    for (let k = 1; k < slices; k++) {
      u += mu * (2 * x[k] - x[k - 1] - x[k + 1]) - step * slopes[k];
      sum += u;
      squares += u * u;
    }
    const mean = sum / slices;
    let exponent = -(squares - sum * mean) / (2 * this.kappa);
    this.filterRe = exponent;
    if (packet) {
      const { center, alpha, momentum } = packet;
      const first = momentum - mu * (x[1] - x[0]) - (step / 2) * slopes[0] + mean;
      const last =
        mu * (x[slices] - x[slices - 1]) - (step / 2) * slopes[slices] - momentum + u - mean;
      const start = x[0] - center;
      const end = x[slices] - center;
      const w = (alpha / 2) * (start * start + end * end);
      this.filterRe += cEnds * (alpha * w - (first * first + last * last) / 2);
      this.filterIm = -alpha * cEnds * (start * first + end * last);
      exponent = this.filterRe - w;
    }
    return exponent < Infinity ? exponent : -Infinity;
  }

  /** Sets `logSize` and `phase` of the path that was last weighed. */
  complete(): void {
    const { x, heights, pivots } = this;
    const { slices, isOriginal } = this.filter;
    let kinetic = 0;
    let height = (heights[0] - heights[slices]) / 2;
    for (let k = 1; k <= slices; k++) {
      kinetic += (x[k] - x[k - 1]) * (x[k] - x[k - 1]);
      height += heights[k];
    }
    const push = this.packet ? this.packet.momentum * (x[0] - x[slices]) : 0;
    const action = (this.mu / 2) * kinetic - this.step * height + push;
    if (!isOriginal) this.eliminate();
    const power = isOriginal ? -0.5 : 0.5;
    this.logSize = this.logPrefactor + power * pivots.logSize;
    this.phase = action + this.filterIm + power * pivots.angle - (slices * Math.PI) / 4;
  }

  /** The pivots of 1/c − W₂ + iS₂, over those of 1/c. The inner points go first, and then x₀ and x_N. */
  private eliminate(): void {
    const { curvatures, kappa, packet, pivots } = this;
    const { slices, cEnds } = this.filter;
    // In units of κ, neighbours are coupled by −(1 + iρ).
    const rho = this.mu / kappa;
    const bend = this.step / kappa;
    pivots.reset();
    pivots.include(1 / slices, 0);
    // What elimination has taken from the next diagonal entry and from that of x₀, and their coupling.
    let nextRe = 0;
    let nextIm = 0;
    let firstRe = 0;
    let firstIm = 0;
    let linkRe = -1;
    let linkIm = -rho;
    for (let k = 1; k < slices; k++) {
      const re = 2 - nextRe;
      const im = 2 * rho - bend * curvatures[k] - nextIm;
      pivots.include(re, im);
      const inverse = 1 / (re * re + im * im);
      const ratioRe = (re + rho * im) * inverse;
      const ratioIm = (rho * re - im) * inverse;
      nextRe = ratioRe - rho * ratioIm;
      nextIm = ratioIm + rho * ratioRe;
      if (!packet) continue;
      const squareRe = linkRe * linkRe - linkIm * linkIm;
      const squareIm = 2 * linkRe * linkIm;
      firstRe += (squareRe * re + squareIm * im) * inverse;
      firstIm += (squareIm * re - squareRe * im) * inverse;
      const link = linkRe * ratioRe - linkIm * ratioIm;
      linkIm = linkRe * ratioIm + linkIm * ratioRe;
      linkRe = link;
    }
    if (!packet) return;
    const scale = kappa * cEnds;
    const end = 1 - 1 / slices + (1 - packet.alpha * cEnds) / scale;
    const re = end - firstRe;
    const im = rho - (bend / 2) * curvatures[0] - firstIm;
    pivots.include(scale * re, scale * im);
    linkRe += 1 / slices;
    const inverse = 1 / (re * re + im * im);
    const squareRe = (linkRe * linkRe - linkIm * linkIm) * inverse;
    const squareIm = 2 * linkRe * linkIm * inverse;
    pivots.include(
      scale * (end - nextRe - squareRe * re - squareIm * im),
      scale * (rho - (bend / 2) * curvatures[slices] - nextIm - squareIm * re + squareRe * im),
    );
  }

  /** The exponent −½S₁·(1/c − iS₂)⁻¹·S₁, whose elimination also gives the determinant. */
  private weighOriginal(): number {
    const { x, slopes, curvatures, kappa, mu, step, pivots } = this;
    const { slices } = this.filter;
    const rho = mu / kappa;
    pivots.reset();
    pivots.include(1 / slices, 0);
    let [ratioRe, ratioIm, yRe, yIm, formRe, formIm] = [0, 0, 0, 0, 0, 0];
    for (let k = 1; k < slices; k++) {
      const gradient = mu * (2 * x[k] - x[k - 1] - x[k + 1]) - step * slopes[k];
      const carried = gradient + ratioRe * yRe - ratioIm * yIm;
      yIm = ratioRe * yIm + ratioIm * yRe;
      yRe = carried;
      const re = 2 - ratioRe - rho * ratioIm;
      const im = (step * curvatures[k]) / kappa - 2 * rho - ratioIm + rho * ratioRe;
      pivots.include(re, im);
      const inverse = 1 / (re * re + im * im);
      formRe += ((yRe * yRe - yIm * yIm) * re + 2 * yRe * yIm * im) * inverse;
      formIm += (2 * yRe * yIm * re - (yRe * yRe - yIm * yIm) * im) * inverse;
      ratioRe = (re - rho * im) * inverse;
      ratioIm = -(rho * re + im) * inverse;
    }
    this.filterRe = -formRe / (2 * kappa);
    this.filterIm = -formIm / (2 * kappa);
    return this.filterRe < Infinity ? this.filterRe : -Infinity;
  }
}
