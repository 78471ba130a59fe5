// Where in time a crystallite is integrated. The propagators of one rotor period serve every later period
// and every γ (Kristensen et al., Eqs. 2.19 to 2.21), for the times that lie on a grid of the period. A γ
// average at other times is interpolated from a fine such grid. What is left is integrated directly.
import { bandwidth, gammaHarmonics, lastTime } from './scales';
import type { MasSystem } from './system';

/** The interpolation takes so many nodes on each side, and its check one fewer. */
export const REACH = 8;
/** The largest angle through which the signal turns between two nodes. */
const NODE_ANGLE = 0.8;
const MOST_PARTS = 20_000;
const MOST_MARK = 2e9;

export interface Layout {
  readonly gammaAngles: number;
  /** The first times, which are integrated directly. */
  readonly direct: Float64Array;
  /** A period is cut into `parts` of the length `spacing`. In a static sample, one part is the period. */
  readonly parts: number;
  readonly spacing: number;
  /** The counts of parts after which the signal is taken. */
  readonly marks: Uint32Array;
  /** False if the marks are the remaining times themselves. */
  readonly interpolated: boolean;
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

const fits = (times: Float64Array, spacing: number): boolean =>
  times.every((time) => Math.abs(time - spacing * Math.round(time / spacing)) <= 1e-12 * time);

/** The error of a γ average over `safeGammaAngles` is below this. */
export const GAMMA_ERROR = 1e-8;

export const safeGammaAngles = (system: MasSystem): number =>
  system.averagesGamma ? 1 + gammaHarmonics(system, 9) : 1;

/** The fewest parts of a period that hold every time, or null. */
function commonParts(times: Float64Array, period: number): number | null {
  const sample = times.slice(-2);
  for (let parts = 1; parts <= MOST_PARTS; parts++)
    if (fits(sample, period / parts) && fits(times, period / parts)) return parts;
  return null;
}

export function layoutOf(system: MasSystem, given: number | undefined): Layout {
  const { times, spinRate, sites } = system;
  const asked = system.averagesGamma ? given : 1;
  const least = asked ?? safeGammaAngles(system);
  const last = lastTime(system);
  const none = {
    gammaAngles: least,
    direct: times,
    parts: 0,
    spacing: 0,
    marks: new Uint32Array(),
    interpolated: false,
  };
  const onGrid = (gammaAngles: number, parts: number, spacing: number): Layout =>
    last / spacing > MOST_MARK
      ? none
      : {
          gammaAngles,
          direct: times.slice(0, 0),
          parts,
          spacing,
          marks: Uint32Array.from(times, (time) => Math.round(time / spacing)),
          interpolated: false,
        };
  if (spinRate === 0) {
    const dwell = (last - times[0]) / (times.length - 1);
    return dwell > 0 && fits(times, dwell) ? onGrid(least, 1, dwell) : none;
  }
  const period = 1 / spinRate;
  if (last < period && least * last < sites.length * period) return none;
  const fine =
    least * Math.ceil(Math.max(4 * REACH, (period * bandwidth(system)) / NODE_ANGLE) / least);
  const common = commonParts(times, period);
  if (common) {
    let angles = least;
    if (asked === undefined) while (common % angles !== 0 && angles % common !== 0) angles++;
    const parts = (common * angles) / gcd(common, angles);
    const most = least === 1 ? Math.max(fine, times.length) : 4 * fine;
    if (parts <= most && angles <= 4 * least + 16) return onGrid(angles, parts, period / parts);
  }
  const spacing = period / fine;
  if (least === 1 || !(last / spacing < MOST_MARK)) return none;
  const direct = times.filter((time) => time / spacing < REACH - 1);
  const marks: number[] = [];
  for (const time of times.subarray(direct.length)) {
    const node = Math.floor(time / spacing);
    for (let mark = Math.max(node - REACH, marks.at(-1) ?? -1) + 1; mark <= node + REACH; mark++)
      marks.push(mark);
  }
  return {
    gammaAngles: least,
    direct,
    parts: fine,
    spacing,
    marks: Uint32Array.from(marks),
    interpolated: true,
  };
}

/** The interleaved signal at the problem's times, from that at the direct times and then at the marks. */
export function atTimes(
  { direct, spacing, marks, interpolated }: Layout,
  times: Float64Array,
  samples: Float64Array,
  reach = REACH,
): Float64Array {
  if (!interpolated) return samples;
  const signal = new Float64Array(2 * times.length);
  signal.set(samples.subarray(0, 2 * direct.length));
  for (let k = direct.length, index = 0; k < times.length; k++) {
    const node = Math.floor(times[k] / spacing);
    const x = times[k] / spacing - node;
    while (marks[index] < node) index++;
    for (let j = 1 - reach; j <= reach; j++) {
      let weight = 1;
      for (let other = 1 - reach; other <= reach; other++)
        if (other !== j) weight *= (x - other) / (j - other);
      const from = 2 * (direct.length + index + j);
      signal[2 * k] += weight * samples[from];
      signal[2 * k + 1] += weight * samples[from + 1];
    }
  }
  return signal;
}
