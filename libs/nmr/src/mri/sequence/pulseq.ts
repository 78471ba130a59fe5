// Cuts each block of a Pulseq sequence at every corner of a gradient, step of the RF and sample. A
// slice has the mean of its gradient. Pulseq's phases turn the other way than ours.
import { InputError } from '@rholab/core';
import { faultAt } from './lines';
import { PulseqFile } from './pulseq-file';
import type { Row } from './pulseq-file';
import { markShaped } from './shaped';
import type { Stage } from './stages';

interface Scanner {
  readonly gamma: number;
  readonly field: number;
  readonly axes: number;
}

/** Linear between its points, and 0 outside them. */
interface Curve {
  readonly times: readonly number[];
  readonly values: readonly number[];
}

const TURN = 2 * Math.PI;
const MICRO = 1e-6;
/** Times are rounded to this, so that edges which should meet do. */
const TICKS = 1e10;
const MOST_SLICES = 1_000_000;

/** The index of the last time that is not after t. */
function indexAt(times: readonly number[], t: number): number {
  let [low, high] = [-1, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle;
  }
  return low;
}

function valueAt({ times, values }: Curve, t: number): number {
  const k = indexAt(times, t);
  if (k < 0 || k === times.length - 1) return 0;
  return values[k] + ((values[k + 1] - values[k]) * (t - times[k])) / (times[k + 1] - times[k]);
}

function gradientOf(file: PulseqFile, id: number, block: Row): Curve {
  const trapezoid = file.table('TRAP').get(id);
  if (trapezoid) {
    const { amplitude, rise, flat, fall, delay } = trapezoid.values;
    const times = [0, rise, rise + flat, rise + flat + fall].map((t) => (delay + t) * MICRO);
    return { times, values: [0, amplitude, amplitude, 0] };
  }
  const { line, values: row } = file.row('GRADIENTS', id, block.line);
  const raster = file.setting('DEFINITIONS', 'GradientRasterTime');
  const values = file.shape(row.shape, line).map((value) => row.amplitude * value);
  const timed = (steps: number[]): number[] =>
    steps.map((step) => row.delay * MICRO + step * raster);
  if (row.time > 0) return { times: timed(file.shape(row.time, line, values.length)), values };
  const centres = values.map((_, k) => (row.time < 0 ? (k + 1) / 2 : k + 0.5));
  return {
    times: timed([0, ...centres, centres[centres.length - 1] + 0.5]),
    values: [row.first ?? values[0], ...values, row.last ?? values[values.length - 1]],
  };
}

/** The edges of the RF's steps, and its amplitude in Hz and phase in turns on each. */
function pulseOf(
  file: PulseqFile,
  { line, values: row }: Row,
): { edges: number[]; steps: number[][] } {
  const raster = file.setting('DEFINITIONS', 'RadiofrequencyRasterTime');
  const magnitude = file.shape(row.magnitude, line);
  const phase = file.shape(row.phaseShape, line, magnitude.length);
  const times =
    row.time > 0
      ? file.shape(row.time, line, magnitude.length)
      : [...magnitude.keys(), magnitude.length];
  const steps = times.slice(1).map((_, k) => {
    const mean = row.time > 0 ? (magnitude[k] + magnitude[k + 1]) / 2 : magnitude[k];
    return [row.amplitude * mean, phase[k]];
  });
  const changes = (k: number): boolean => steps[k]?.join() !== steps[k - 1]?.join();
  return {
    edges: times.filter((_, k) => changes(k)).map((step) => row.delay * MICRO + step * raster),
    steps: steps.filter((_, k) => changes(k)),
  };
}

function blockOf(file: PulseqFile, block: Row, scanner: Scanner, rest: Stage): Stage[] {
  const { line, values: ids } = block;
  const end = ids.duration * file.setting('DEFINITIONS', 'BlockDurationRaster');
  const curves = [ids.gx, ids.gy, ids.gz]
    .slice(0, scanner.axes)
    .map((id) => (id ? gradientOf(file, id, block) : { times: [], values: [] }));
  const rf = ids.rf ? file.row('RF', ids.rf, line) : undefined;
  const adc = ids.adc ? file.row('ADC', ids.adc, line).values : undefined;
  if (adc && (rf || adc.phaseShape || adc.count > MOST_SLICES || adc.dwell < 1))
    throw faultAt(
      line,
      'this readout cannot be simulated.',
      'It needs a dwell, and no RF or phase shape.',
    );
  const { edges, steps } = rf ? pulseOf(file, rf) : { edges: [], steps: [] };
  const tick = (t: number): number => Math.round(t * TICKS);
  const reads = Array.from({ length: adc?.count ?? 0 }, (_, k) =>
    tick(adc!.delay * MICRO + (k + 0.5) * adc!.dwell * 1e-9),
  );
  const corners = [0, end, ...edges, ...curves.flatMap(({ times }) => times)].map(tick);
  const cuts = [...new Set([...corners, ...reads])].sort((a, b) => a - b);
  if (cuts[0] < 0 || cuts[cuts.length - 1] > tick(end) + 1)
    throw faultAt(line, 'an event outlasts its block.', 'Check the timing of the sequence.');
  const megahertz = (Math.abs(scanner.gamma) * scanner.field * MICRO) / TURN;
  const frame = (row: Row['values'], t: number, turns = 0): Pick<Stage, 'phase' | 'sweep'> => {
    const sense = -Math.sign(scanner.gamma);
    const sweep = sense * TURN * (row.offset + (row.offsetPpm ?? 0) * megahertz);
    const phase = row.phase + (row.phasePpm ?? 0) * megahertz + TURN * turns;
    return { sweep, phase: sense * phase + sweep * (t - row.delay * MICRO) };
  };
  const sampled = new Set(reads);
  const stages: Stage[] = [];
  for (let k = 1; k < cuts.length; k++) {
    const [start, duration] = [cuts[k - 1] / TICKS, (cuts[k] - cuts[k - 1]) / TICKS];
    const middle = start + duration / 2;
    const gradient = curves.map((curve) => (TURN * valueAt(curve, middle)) / scanner.gamma);
    const stage = { ...rest, duration, gradient };
    const step = steps[indexAt(edges, middle)];
    const last = stages.at(-1);
    if (rf && step)
      stages.push({ ...stage, nutation: TURN * step[0], ...frame(rf.values, start, step[1]) });
    else if (!adc || !sampled.has(cuts[k - 1])) stages.push(stage);
    else if (
      last?.samples &&
      last.duration === duration &&
      last.gradient.join() === gradient.join()
    )
      stages[stages.length - 1] = { ...last, samples: last.samples + 1 };
    else stages.push({ ...stage, samples: 1, ...frame(adc, start) });
  }
  return rf ? markShaped(stages) : stages;
}

/** `rest` is a stage in which nothing happens. Gradients along axes that the sample lacks are left out. */
export function readPulseq(text: string, scanner: Scanner, rest: Stage): Stage[] {
  const file = new PulseqFile(text);
  let count = 0;
  const stages = [...file.table('BLOCKS').values()].flatMap((block) => {
    const slices = blockOf(file, block, scanner, rest);
    if ((count += slices.length) <= MOST_SLICES) return slices;
    throw faultAt(block.line, `the sequence passes ${MOST_SLICES} slices.`, 'Shorten it.');
  });
  if (stages.length > 0) return stages;
  throw new InputError('The sequence has no blocks.', { hint: 'The file may be cut short.' });
}
