// The field of many blurred second-rank sources at many points, as a map of pseudocontact shifts needs:
//
//   δ(p) = Σ rᵀχr·g(r/σ)/r⁵,   r = p − centre,
//
// where g rises from 0 to 1, and comes from a table. A thread sums one share of the sources at one point.
import { otherNeighbour } from '../precision';
import { withGpuJs } from './runtime';
import type { Computed, Kernel } from './runtime';

export interface Dipoles {
  /** x, y and z of each point, from an origin near the sources. */
  readonly points: Float64Array;
  /** Source by source: x, y, z and σ, then xx, yy, xy, xz and yz of a traceless χ. σ may be 0. */
  readonly numbers: Float64Array;
  /** g(u)/u⁵. */
  readonly profile: (u: number) => number;
  /** The sum at one point in f64, against which the device is checked. */
  readonly exact: (point: number) => number;
}

export const DIPOLE_NUMBERS = 9;
const SHARE = 256;
const MOST_SHARES = 16;
const MOST_POINTS = 32768;
/** g is 1 to single precision from this u on. The table has this many steps in a unit of u. */
const REACH = 7;
const STEPS = 2048;
const SAMPLES = 8;

const SOURCE = `function (sources, points, table, count) {
  const first = this.thread.y * this.constants.share;
  let sum = 0;
  for (let k = 0; k < this.constants.share; k++) {
    if (first + k >= count) break;
    const at = (first + k) * ${DIPOLE_NUMBERS};
    const x = points[3 * this.thread.x] - sources[at];
    const y = points[3 * this.thread.x + 1] - sources[at + 1];
    const z = points[3 * this.thread.x + 2] - sources[at + 2];
    const sigma = sources[at + 3];
    const r = Math.sqrt(x * x + y * y + z * z);
    let radial = 0;
    if (r < ${REACH} * sigma) {
      const place = (r / sigma) * ${STEPS};
      const below = Math.floor(place);
      const profile = table[below] + (place - below) * (table[below + 1] - table[below]);
      radial = profile / (sigma * sigma * sigma * sigma * sigma);
    } else if (r > 0.000001) {
      radial = 1 / (r * r * r * r * r);
    }
    const diagonal = sources[at + 4] * (x * x - z * z) + sources[at + 5] * (y * y - z * z);
    const cross = sources[at + 6] * x * y + sources[at + 7] * x * z + sources[at + 8] * y * z;
    sum += radial * (diagonal + 2 * cross);
  }
  return sum;
}`;

/** The sums, and those of a twin whose numbers are rounded the other way. */
export function sumDipoles(dipoles: Dipoles): Promise<Computed<Float64Array[]>> {
  const { points, numbers, profile, exact } = dipoles;
  const count = points.length / 3;
  const table = new Float64Array(REACH * STEPS + 2).map((_, k) => profile(k / STEPS));
  const atOnce = DIPOLE_NUMBERS * SHARE * MOST_SHARES;
  return withGpuJs(async (runtime) => {
    const kernels = new Map<string, Kernel>();
    const sumsWith = async (round: (value: number) => number): Promise<Float64Array> => {
      const sums = new Float64Array(count);
      const [allPoints, allSources, rounded] = [points, numbers, table].map((list) =>
        Float32Array.from(list, round),
      );
      for (let from = 0; from < count; from += MOST_POINTS) {
        const places = allPoints.slice(3 * from, 3 * (from + MOST_POINTS));
        for (let at = 0; at < numbers.length; at += atOnce) {
          const sources = allSources.slice(at, at + atOnce);
          const terms = sources.length / DIPOLE_NUMBERS;
          const output = [places.length / 3, Math.ceil(terms / SHARE)];
          const key = output.join();
          const kernel =
            kernels.get(key) ?? runtime.kernel(SOURCE, output, { share: SHARE }, SHARE);
          kernels.set(key, kernel);
          const shares = await runtime.read(await kernel(sources, places, rounded, terms));
          shares.forEach((share, k) => (sums[from + (k % output[0])] += share));
        }
      }
      return sums;
    };
    const value = [await sumsWith(Math.fround), await sumsWith(otherNeighbour)];
    const peak = value[0].reduce((most, each) => Math.max(most, Math.abs(each)), 0);
    let miss = 0;
    for (let k = 0; k < SAMPLES; k++) {
      const point = Math.floor(((k + 0.5) * count) / SAMPLES);
      miss = Math.max(miss, Math.abs(value[0][point] - exact(point)));
    }
    return { value, deviation: Number.isFinite(peak) ? miss && miss / peak : Infinity };
  });
}
