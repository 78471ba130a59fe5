// Two fluorophores along one trajectory. The state is the two populations, and the real and imaginary
// parts of their coherence.
import { cos, exp, sampler, sin, solveSmall } from '@rholab/numerics';
import { RotationalDiffusion } from '../langevin/motion';
import { drawOf, Noise } from '../langevin/walk';
import type { Stepping, Walker } from '../langevin/walk';

/** Rates are in 1/ns; those in pairs are the donor's and the acceptor's. */
export interface Pair {
  readonly coupling: number;
  readonly detuning: number;
  readonly dephasing: number;
  readonly decay: readonly number[];
  readonly diffusion: readonly number[];
}

export interface TransferSetup extends Stepping {
  readonly pair: Pair;
}

/** The rate of transfer under a weak coupling H. */
export const transferRate = (
  { dephasing, detuning }: Pick<Pair, 'dephasing' | 'detuning'>,
  H: number,
): number => (2 * H * H * dephasing) / (dephasing * dephasing + detuning * detuning);

/** out ← scale·A, row by row, for the coupling H. `own` is 0 to leave out what does not depend on H. */
export function fillGenerator(
  out: Float64Array,
  { decay, dephasing, detuning }: Pair,
  H: number,
  scale: number,
  own = 1,
): Float64Array {
  for (let k = 0; k < 16; k++) out[k] = 0;
  out[0] = -own * scale * decay[0];
  out[5] = -own * scale * decay[1];
  out[10] = out[15] = -own * scale * dephasing;
  out[11] = -(out[14] = own * scale * detuning);
  out[3] = -(out[7] = 2 * scale * H);
  out[13] = -(out[12] = scale * H);
  return out;
}

const TAYLOR_TERMS = 8;

class PairWalker implements Walker {
  applications = 0;
  private readonly dipoles: RotationalDiffusion[];
  private readonly state = new Float64Array(4);
  private readonly term = new Float64Array(4);
  private readonly matrices = [0, 1, 2].map(() => new Float64Array(16));
  private readonly own: number;
  private H = 0;
  private merged = 1;

  constructor(private readonly setup: TransferSetup) {
    this.dipoles = setup.pair.diffusion.map(
      (rate) => new RotationalDiffusion([rate, rate, 0], setup.step),
    );
    this.own = setup.frame === 'lab' ? 1 : 0;
  }

  start(noise: Noise): void {
    this.state.fill(0)[0] = 1;
    this.merged = noise.merged;
    for (const dipole of this.dipoles) dipole.start(new Noise(noise.random));
    this.H = this.coupling();
  }

  step(time: number, h: number): void {
    const { state, term, own } = this;
    const { scheme, alpha, pair } = this.setup;
    const before = this.H;
    this.applications += scheme === 'e2' || scheme === 'i2' ? 2 : 1;
    // The dipoles share a stream, and take turns at it as they do on the finer grid.
    for (let n = 0; n < 2 * this.merged; n++) this.dipoles[n & 1].step(time, h / this.merged);
    this.H = this.coupling();
    if (scheme === 'forster')
      return this.transfer((transferRate(pair, before) + transferRate(pair, this.H)) / 2, h);
    const isImplicit = scheme === 'i1' || scheme === 'i2';
    const matrix = fillGenerator(
      this.matrices[0],
      pair,
      before,
      isImplicit ? (1 - alpha) * h : h,
      own,
    );
    if (scheme === 'exponential') addProduct(state, 1, this.exponentialLessOne(), state);
    else if (scheme === 'e2') {
      term.set(state);
      addProduct(term, 0.5, matrix, state);
      addProduct(state, 1, matrix, term);
    } else addProduct(state, 1, matrix, state);
    if (!own) this.evolveFreely(h);
    if (!isImplicit) return;
    fillGenerator(matrix, pair, this.H, -alpha * h, own);
    for (let k = 0; k < 16; k += 5) matrix[k]++;
    solveSmall(matrix, state);
  }

  record(index: number, row: Float64Array): void {
    row[index] = this.state[0];
    row[this.setup.times.length + index] = this.state[1];
  }

  /** V·κ. Each dipole lies along its molecule's z axis, and they are apart along the laboratory's. */
  private coupling(): number {
    const p = this.dipoles[0].orientation;
    const q = this.dipoles[1].orientation;
    const x = (p[1] * p[3] + p[0] * p[2]) * (q[1] * q[3] + q[0] * q[2]);
    const y = (p[2] * p[3] - p[0] * p[1]) * (q[2] * q[3] - q[0] * q[1]);
    const z = (0.5 - p[1] * p[1] - p[2] * p[2]) * (0.5 - q[1] * q[1] - q[2] * q[2]);
    return 4 * this.setup.pair.coupling * (x + y - 2 * z);
  }

  /** The interaction frame, which may start afresh at each step. */
  private evolveFreely(h: number): void {
    const { state } = this;
    const { decay, dephasing, detuning } = this.setup.pair;
    const c = exp(-dephasing * h) * cos(detuning * h);
    const s = exp(-dephasing * h) * sin(detuning * h);
    const re = state[2];
    state[0] *= exp(-decay[0] * h);
    state[1] *= exp(-decay[1] * h);
    state[2] = c * re - s * state[3];
    state[3] = s * re + c * state[3];
  }

  /** The exact step of the two populations at a constant rate. */
  private transfer(rate: number, h: number): void {
    const { state } = this;
    const { decay } = this.setup.pair;
    const gap = (decay[1] - decay[0]) / 2;
    const mean = (decay[0] + decay[1]) / 2 + rate;
    const root = Math.sqrt(gap * gap + rate * rate);
    const slow = exp((root - mean) * h);
    const fast = exp(-(root + mean) * h);
    const even = (slow + fast) / 2;
    const odd = root && (slow - fast) / (2 * root);
    const donor = state[0];
    state[0] = even * donor + odd * (gap * donor + rate * state[1]);
    state[1] = even * state[1] + odd * (rate * donor - gap * state[1]);
  }

  /** exp(M) − 1 of the first matrix, by scaling and squaring. Leaving out the 1 keeps a slow rate's digits beside a fast one. */
  private exponentialLessOne(): Float64Array {
    const matrix = this.matrices[0];
    let result = this.matrices[1];
    let spare = this.matrices[2];
    let norm = 0;
    for (let k = 0; k < 16; k++) norm += Math.abs(matrix[k]);
    let squarings = 0;
    let scale = 1;
    for (; norm * scale > 0.125; scale /= 2) squarings++;
    for (let k = 0; k < 16; k++) result[k] = (matrix[k] *= scale) / TAYLOR_TERMS;
    for (let n = TAYLOR_TERMS - 1; n > -squarings; n--) {
      if (n > 0) multiplyAdd(spare, 1 / n, matrix, result, 1 / n);
      else multiplyAdd(spare, 1, result, result, 2);
      const kept = result;
      result = spare;
      spare = kept;
    }
    return result;
  }
}

/** y ← y + factor·M·x. y may be x. */
function addProduct(y: Float64Array, factor: number, m: Float64Array, x: Float64Array): void {
  const a = factor * x[0];
  const b = factor * x[1];
  const c = factor * x[2];
  const d = factor * x[3];
  for (let i = 0; i < 4; i++)
    y[i] += m[4 * i] * a + m[4 * i + 1] * b + m[4 * i + 2] * c + m[4 * i + 3] * d;
}

/** out ← α·a·b + β·a. */
function multiplyAdd(
  out: Float64Array,
  alpha: number,
  a: Float64Array,
  b: Float64Array,
  beta: number,
): void {
  for (let i = 0; i < 16; i += 4)
    for (let j = 0; j < 4; j++)
      out[i + j] =
        alpha * (a[i] * b[j] + a[i + 1] * b[4 + j] + a[i + 2] * b[8 + j] + a[i + 3] * b[12 + j]) +
        beta * a[i + j];
}

export const transferSampler = sampler('energy-transfer', (setup: TransferSetup) =>
  drawOf(setup, new PairWalker(setup)),
);
