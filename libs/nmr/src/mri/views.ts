// Spectra and images, as a spectrometer or a scanner would compute them from the samples.
import type { Coord, Dataset } from '@rholab/core';
import { cos, exp, fft, hypot, maxAbs, productOf, sin } from '@rholab/numerics';
import { AXES, cellCentres } from './field';
import { clockOf } from './sequence/stages';
import type { Stage } from './sequence/stages';
import { refuse } from './system';
import type { MriSystem } from './system';

const MOST_PIXEL_SAMPLES = 2e10;
/** A pulse beyond this angle refocuses, and a smaller one excites anew. */
const REFOCUSING = (3 * Math.PI) / 4;

const acquisitionsOf = ({ scans }: MriSystem): Stage[] =>
  scans.flat().filter(({ samples }) => samples > 0);

/** The wavevector of each sample along an axis, counted from the centre of the last excitation. */
function trajectoryOf(system: MriSystem, axis: number): Float64Array {
  const { isotope } = acquisitionsOf(system)[0];
  const trajectory = new Float64Array(system.scans.length * system.samples);
  let index = 0;
  for (const stages of system.scans) {
    let k = 0;
    for (const stage of stages) {
      const speed = system.isotopes[isotope].gamma * stage.gradient[axis];
      for (let n = 0; n < stage.samples; n++) trajectory[index++] = k + speed * n * stage.duration;
      const { angle, centre } = stage.shaped ?? { angle: Math.abs(stage.nutation), centre: 0 };
      if (angle > 0 && centre !== null && stage.isotope === isotope)
        k = (angle > REFOCUSING ? -(k + speed * centre) : 0) - speed * centre;
      k += speed * clockOf(stage);
    }
  }
  return trajectory;
}

function pixelsOf(system: MriSystem): number[] {
  return (
    system.parameters.image?.points ??
    system.size.map((length, axis) => {
      const ks = trajectoryOf(system, axis).sort();
      return Math.min(1024, 1 + Math.round(((ks[ks.length - 1] - ks[0]) * length) / (2 * Math.PI)));
    })
  );
}

export function checkViews(system: MriSystem): void {
  const { spectrum, image } = system.parameters;
  const reads = acquisitionsOf(system);
  const view = spectrum ? 'spectrum' : 'image';
  if (
    (spectrum || image) &&
    (reads.length === 0 || reads.some(({ isotope }) => isotope !== reads[0].isotope))
  )
    refuse([view], `The ${view} needs samples of one isotope.`, 'Check the acquire events.');
  if (spectrum && reads.some(({ duration }) => duration !== reads[0].duration))
    refuse(['spectrum'], 'The acquisitions differ in their dwell.', 'Give them all the same.');
  if (spectrum?.join && Object.keys(system.scanCoords).length === 0)
    refuse(['spectrum', 'join'], 'There is no scan to join.', 'Add one, or remove this.');
  if (!image) return;
  const pixels = pixelsOf(system);
  if (pixels.length !== system.size.length || productOf(pixels) === 1)
    refuse(
      ['image'],
      'No image of the sample can be formed.',
      'Encode it with gradients, or give points for each axis.',
    );
  if (
    productOf(pixels) > 1e7 ||
    productOf(pixels) * system.scans.length * system.samples > MOST_PIXEL_SAMPLES
  )
    refuse(
      ['image'],
      `An image of ${pixels.join(' × ')} pixels is too large.`,
      'Give fewer points.',
    );
}

/** dwell · Σ s(t)·exp(iΔωt), with half the first sample and zeros to at least twice the length. */
function spectrumOf(system: MriSystem, re: Float64Array, im: Float64Array): Dataset {
  const { broadening, phase, join } = system.parameters.spectrum!;
  const { duration: dwell, isotope, sweep } = acquisitionsOf(system)[0];
  const { gamma, carrier } = system.isotopes[isotope];
  const dims = Object.keys(system.scanCoords);
  const length = system.samples * (join ? system.scanCoords[dims.pop()!].values.length : 1);
  let points = 2;
  while (points < 2 * length) points *= 2;
  const angle = ((phase - 90) * Math.PI) / 180;
  const sense = Math.sign(gamma);
  const spectrum = new Float64Array((re.length / length) * points);
  for (let row = 0; row * length < re.length; row++) {
    const [x, y] = [new Float64Array(points), new Float64Array(points)];
    for (let k = 0; k < length; k++) {
      const weight = (k === 0 ? 0.5 : 1) * dwell * exp(-Math.PI * broadening * k * dwell);
      x[k] = weight * re[row * length + k];
      y[k] = weight * im[row * length + k];
    }
    fft(x, y, 1);
    for (let k = 0; k < points; k++) {
      const bin = (points + sense * (k - points / 2)) % points;
      spectrum[row * points + k] = x[bin] * cos(angle) - y[bin] * sin(angle);
    }
  }
  const perPpm = gamma * system.parameters.field * 1e-6;
  const values = Float64Array.from(
    { length: points },
    (_, k) =>
      carrier + ((2 * Math.PI * sense * (k - points / 2)) / (points * dwell) - sweep) / perPpm,
  );
  return {
    coords: { shift: { values, unit: 'ppm' } },
    data: { spectrum: { dims: [...dims, 'shift'], re: spectrum } },
  };
}

/** |Σ s·exp(ik·r)| over all samples. On a Cartesian raster of step 2π/L, that is the magnetization. */
function imageOf(system: MriSystem, re: Float64Array, im: Float64Array): Dataset {
  const pixels = pixelsOf(system);
  const nodes = pixels.map((count, axis) => cellCentres(system.size[axis], count));
  const trajectories = pixels.map((_, axis) => trajectoryOf(system, axis));
  const [x, y] = [0, 1].map(() => new Float64Array(productOf(pixels)));
  for (let sample = 0; sample < re.length; sample++) {
    const cosines = nodes.map((axis, a) => axis.map((r) => cos(r * trajectories[a][sample])));
    const sines = nodes.map((axis, a) => axis.map((r) => sin(r * trajectories[a][sample])));
    const spread = (axis: number, index: number, u: number, v: number): void => {
      const [c, s] = [cosines[axis], sines[axis]];
      for (let j = 0, at = index * c.length; j < c.length; j++, at++) {
        if (axis + 1 < nodes.length) spread(axis + 1, at, u * c[j] - v * s[j], u * s[j] + v * c[j]);
        else {
          x[at] += u * c[j] - v * s[j];
          y[at] += u * s[j] + v * c[j];
        }
      }
    };
    spread(0, 0, re[sample], im[sample]);
  }
  const coords: Record<string, Coord> = {};
  nodes.forEach(
    (values, axis) =>
      maxAbs(values) > 0 &&
      (coords[AXES[axis]] = { values: values.map((r) => 1e3 * r), unit: 'mm' }),
  );
  return {
    coords,
    data: { image: { dims: Object.keys(coords), re: x.map((value, k) => hypot(value, y[k])) } },
  };
}

export function withViews(system: MriSystem, { coords, data }: Dataset): Dataset {
  const { spectrum, image } = system.parameters;
  const views = [...(spectrum ? [spectrumOf] : []), ...(image ? [imageOf] : [])];
  return views
    .map((view) => view(system, data.signal.re, data.signal.im!))
    .reduce(
      (all, view) => ({
        coords: { ...all.coords, ...view.coords },
        data: { ...view.data, ...all.data },
      }),
      { coords, data },
    );
}
