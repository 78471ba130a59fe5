// The N-slice integral of a packet is N steps of exp(−iVΔt/2)·exp(−ip²Δt/2m)·exp(−iVΔt/2). They are taken
// on a periodic grid, which is refined and widened until the result stands still.
import { cAbs, cExp, complex, cos, fft, runTask, sin } from '@rholab/numerics';
import type { Complex, Task } from '@rholab/numerics';
import type { Motion, Packet } from '../model/motion';
import { heightOf } from '../model/potential';
import { changeOf } from '../outputs';
import type { Snapshot } from '../outputs';
import { leastPoints, packetAt } from './packet';

export const MOST_AUTOMATIC_POINTS = 16384;
/** The width of the first grid, as a multiple of the range. */
const FIRST_SPAN = 1.5;

export interface Slicing {
  readonly motion: Motion<Packet>;
  readonly durations: Float64Array;
  readonly positions: Float64Array;
  readonly slices: number;
}

export interface PeriodicGrid {
  readonly points: number;
  /** Its width, as a multiple of the range. */
  readonly span: number;
}

type Wave = readonly [re: Float64Array, im: Float64Array];

/** An angle that is not finite absorbs, as where a path overflows. */
const phases = (angles: Float64Array, scale: number): Wave => [
  angles.map((angle) => cos(scale * angle) || 0),
  angles.map((angle) => sin(scale * angle) || 0),
];

function turn([re, im]: Wave, [c, s]: Wave, scale = 1): void {
  for (let k = 0; k < re.length; k++) {
    const x = re[k] * c[k] - im[k] * s[k];
    im[k] = scale * (re[k] * s[k] + im[k] * c[k]);
    re[k] = scale * x;
  }
}

/** The row of each time is the amplitude, and then the density. */
export const splitOperatorTask: Task<Slicing & PeriodicGrid> = {
  name: 'sliced-quadrature',
  start({ motion, durations, positions, slices, points, span }) {
    const { mass, range, ends } = motion;
    const width = span * (range[1] - range[0]);
    const left = (range[0] + range[1] - width) / 2;
    const grid = Float64Array.from({ length: points }, (_, j) => left + (width * j) / points);
    const heights = grid.map(heightOf(motion.potential));
    const kinetic = grid.map((_, j) => {
      const wavenumber = (2 * Math.PI * Math.min(j, points - j)) / width;
      return (wavenumber * wavenumber) / (2 * mass);
    });
    const packet = Array.from(grid, (x) => packetAt(ends, x));
    return (index, row) => {
      const step = durations[index] / slices;
      const [half, whole] = [phases(heights, -step / 2), phases(heights, -step)];
      const drift = phases(kinetic, -step);
      const re = Float64Array.from(packet, (value) => value.re);
      const im = Float64Array.from(packet, (value) => value.im);
      for (let slice = 0; slice < slices; slice++) {
        turn([re, im], slice === 0 ? half : whole);
        fft(re, im);
        turn([re, im], drift, 1 / points);
        fft(re, im, 1);
      }
      turn([re, im], half);
      packet.forEach((value, j) => {
        row[0] += ((value.re * re[j] + value.im * im[j]) * width) / points;
        row[1] += ((value.re * im[j] - value.im * re[j]) * width) / points;
      });
      if (positions.length === 0) return;
      // Alternating signs move the wave number 0 to the middle of the transform.
      for (let j = 1; j < points; j += 2) [re[j], im[j]] = [-re[j], -im[j]];
      fft(re, im);
      positions.forEach((x, j) => {
        const share = (x - left) / width;
        const size = cAbs(fourierSum(re, im, cExp(complex(0, 2 * Math.PI * share)))) / points;
        row[2 + j] = share >= 0 && share <= 1 ? size * size : 0;
      });
    };
  },
};

export function splitOperator(
  slicing: Slicing,
  grid: PeriodicGrid,
  progress?: (fraction: number) => void,
): Snapshot[] {
  const snapshots: Snapshot[] = [];
  const items = { from: 0, to: slicing.durations.length, width: 2 + slicing.positions.length };
  runTask(splitOperatorTask, { ...slicing, ...grid }, items, (index, row) => {
    snapshots.push({ re: row[0], im: row[1], density: row.slice(2) });
    progress?.((index + 1) / items.to);
  });
  return snapshots;
}

export function firstGrid(motion: Motion<Packet>, durations: Float64Array): PeriodicGrid {
  const least = FIRST_SPAN * leastPoints(motion, durations[durations.length - 1]);
  let points = 64;
  while (points < least) points *= 2;
  return { points, span: FIRST_SPAN };
}

/**
 * A grid, and the change that halving its spacing or doubling its width makes at two of the times.
 * With `points`, it is only judged.
 */
export function chooseGrid(
  slicing: Slicing,
  tolerance: number,
  points?: number,
): PeriodicGrid & { change: number } {
  const { motion, durations } = slicing;
  const last = durations.length - 1;
  const probes = {
    ...slicing,
    durations: durations.filter((_, k) => k === last || k === last >> 1),
  };
  let grid = points ? { points, span: FIRST_SPAN } : firstGrid(motion, durations);
  let current = splitOperator(probes, grid);
  for (;;) {
    const [finer, wider] = [1, 2].map((factor) => {
      const next = { points: 2 * grid.points, span: factor * grid.span };
      const snapshots = splitOperator(probes, next);
      return { next, snapshots, change: changeOf(snapshots, current) };
    });
    const { next, snapshots, change } = wider.change > 2 * finer.change ? wider : finer;
    if (points || change <= tolerance || 2 * next.points > MOST_AUTOMATIC_POINTS)
      return { ...grid, change: finer.change + wider.change };
    [grid, current] = [next, snapshots];
  }
}

/** Σ cₖ·exp(ikθ), from k = 0. */
function fourierSum(re: Float64Array, im: Float64Array, turn: Complex): Complex {
  let [x, y] = [0, 0];
  for (let k = re.length - 1; k >= 0; k--) {
    const next = x * turn.re - y * turn.im + re[k];
    y = x * turn.im + y * turn.re + im[k];
    x = next;
  }
  return complex(x, y);
}
