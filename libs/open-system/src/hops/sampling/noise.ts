// The noise of one bath, Z(t) = Σ (a·e^(iωt) + b·e^(−iωt)). With ζ and ζ′ complex normal, it has
//
//   standard           a = χ√(n+1)·ζ,  b = χ√n·ζ′
//   thermal-split      a = χ√(n+1)·ζ,  b = χ√n·ζ*
//   forward-backward   the same, and on each branch a real noise of the size χ(√(n+1) − √n).
import { cos, fft, sin } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { Splitting } from '../options';

export interface Lines {
  readonly omega: Float64Array;
  /** χ√(n+1) and χ√n. */
  readonly emission: Float64Array;
  readonly absorption: Float64Array;
}

export interface NoiseSpectrum {
  readonly discrete: Lines;
  /** The midpoints of a transform of `size` samples, which are `spacing` apart in time. */
  readonly even: (Lines & { readonly size: number; readonly spacing: number }) | null;
}

/** The samples of the polynomial that gives the noise between two of them. */
const TAPS = 8;

/** Draws noises of one spectrum, and reads each at fixed times. */
export class NoiseSource {
  /** By branch, the real and imaginary parts of the a and b of each mode, and of the transform. */
  private readonly modes: Float64Array[][];
  private readonly samples: Float64Array[][];

  constructor(
    private readonly spectrum: NoiseSpectrum,
    private readonly splitting: Splitting,
  ) {
    const branches = splitting === 'forward-backward' ? [0, 1] : [0];
    const parts = (length: number): Float64Array[][] =>
      branches.map(() => [new Float64Array(length), new Float64Array(length)]);
    this.modes = parts(2 * spectrum.discrete.omega.length);
    this.samples = parts(spectrum.even?.size ?? 0);
  }

  draw(random: Random): void {
    const { discrete, even } = this.spectrum;
    this.drawLines(discrete, this.modes, random);
    if (!even) return;
    for (const branch of this.samples) for (const part of branch) part.fill(0);
    this.drawLines(even, this.samples, random);
    for (const [re, im] of this.samples) fft(re, im, 1);
  }

  /** The function writes a branch of the last draw at these times, as complex numbers `stride` apart. */
  reader(
    times: Float64Array,
  ): (branch: number, out: Float64Array, start: number, stride: number) => void {
    const { discrete, even } = this.spectrum;
    const count = discrete.omega.length;
    const waves = new Float64Array(2 * times.length * count).map((_, at) =>
      (at & 1 ? sin : cos)(times[Math.floor(at / (2 * count))] * discrete.omega[(at >> 1) % count]),
    );
    const { first, taps, weights, phases } = stencilOf(even ? times : new Float64Array(0), even);
    // For each mode, the factors of cos and sin in Re Z, and then in Im Z.
    const folded = new Float64Array(4 * count);
    return (branch, out, start, stride) => {
      const [modeRe, modeIm] = this.modes[branch];
      const [sampleRe, sampleIm] = this.samples[branch];
      const mask = sampleRe.length - 1;
      for (let a = 0, b = 2 * count - 1; a < count; a++, b--) {
        folded[4 * a] = modeRe[a] + modeRe[b];
        folded[4 * a + 1] = modeIm[b] - modeIm[a];
        folded[4 * a + 2] = modeIm[a] + modeIm[b];
        folded[4 * a + 3] = modeRe[a] - modeRe[b];
      }
      for (let node = 0, at = 0; node < times.length; node++) {
        let re = 0;
        let im = 0;
        if (even) {
          let x = 0;
          let y = 0;
          for (let tap = 0; tap < taps[node]; tap++) {
            x += weights[TAPS * node + tap] * sampleRe[(first[node] + tap) & mask];
            y += weights[TAPS * node + tap] * sampleIm[(first[node] + tap) & mask];
          }
          re = x * phases[2 * node] - y * phases[2 * node + 1];
          im = x * phases[2 * node + 1] + y * phases[2 * node];
        }
        for (let k = 0; k < folded.length; k += 4, at += 2) {
          const cosine = waves[at];
          const sine = waves[at + 1];
          re += folded[k] * cosine + folded[k + 1] * sine;
          im += folded[k + 2] * cosine + folded[k + 3] * sine;
        }
        out[start + node * stride] = re;
        out[start + node * stride + 1] = im;
      }
    };
  }

  /** Each a goes to the start of the lists, and each b to their end. */
  private drawLines(
    { emission, absorption }: Lines,
    branches: Float64Array[][],
    random: Random,
  ): void {
    const isStandard = this.splitting === 'standard';
    for (let a = 0, b = branches[0][0].length - 1; a < emission.length; a++, b--) {
      const x = Math.SQRT1_2 * random.normal();
      const y = Math.SQRT1_2 * random.normal();
      const u = isStandard ? Math.SQRT1_2 * random.normal() : x;
      const v = isStandard ? Math.SQRT1_2 * random.normal() : -y;
      const own = branches.length > 1 ? (emission[a] - absorption[a]) / 2 : 0;
      for (let branch = 0; branch < branches.length; branch++) {
        const p = own && own * random.normal();
        const q = own && own * random.normal();
        const re = branches[branch][0];
        const im = branches[branch][1];
        re[a] = emission[a] * x + p;
        im[a] = emission[a] * y + q;
        re[b] = absorption[a] * u + p;
        im[b] = absorption[a] * v - q;
      }
    }
  }
}

interface Stencil {
  readonly first: Int32Array;
  readonly taps: Uint8Array;
  readonly weights: Float64Array;
  /** e^(iΔω·t/2), which moves the transform's frequencies to the midpoints. */
  readonly phases: Float64Array;
}

/** Lagrange's weights. A time that falls on a sample needs only that one. */
function stencilOf(times: Float64Array, even: NoiseSpectrum['even']): Stencil {
  const { length } = times;
  const [first, taps] = [new Int32Array(length), new Uint8Array(length)];
  const [weights, phases] = [new Float64Array(TAPS * length), new Float64Array(2 * length)];
  for (let node = 0; even && node < length; node++) {
    const place = times[node] / even.spacing;
    const isOn = Math.abs(place - Math.round(place)) < 1e-9;
    first[node] = isOn ? Math.round(place) : Math.floor(place) + 1 - TAPS / 2;
    taps[node] = isOn ? 1 : TAPS;
    for (let tap = 0; tap < taps[node]; tap++) {
      let weight = 1;
      for (let other = 0; other < taps[node]; other++)
        if (other !== tap) weight *= (place - first[node] - other) / (tap - other);
      weights[TAPS * node + tap] = weight;
    }
    phases[2 * node] = cos(even.omega[0] * times[node]);
    phases[2 * node + 1] = sin(even.omega[0] * times[node]);
  }
  return { first, taps, weights, phases };
}
