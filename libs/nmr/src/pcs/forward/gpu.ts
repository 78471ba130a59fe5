// The shifts of Gaussians, added up by gpu.js. An anisotropic one is a lattice of isotropic ones.
import { DIPOLE_NUMBERS, errorFrom, sumDipoles } from '@rholab/gpu';
import { exp, maxAbs } from '@rholab/numerics';
import { forEachCopy } from '../source';
import type { Gaussian, NormalRule } from '../source';
import { DIPOLE } from '../tensor';
import type { Shifts } from './answer';
import { exactShift, gaussianProfile } from './exact';
import type { ShiftSetup } from './exact';

const DEVIATIONS = 6;
/** The relative error of the kernel's table and of the trapezoid rule. */
export const GPU_ACCURACY = 1e-6;

/** The nodes on either side of 0 in a trapezoid rule that resolves both the blur and the spread. */
const halfCount = (least: number, spread: number): number =>
  Math.ceil((1.1 * DEVIATIONS * Math.sqrt(least * least + spread * spread)) / least);

function trapezoidRule(half: number): NormalRule {
  const step = DEVIATIONS / half;
  return Array.from({ length: 2 * half + 1 }, (_, k) => {
    const node = (k - half) * step;
    return [node, (step * exp(-(node * node) / 2)) / Math.sqrt(2 * Math.PI)];
  });
}

export function copiesOf({ sigma }: Gaussian): number {
  const least = Math.min(...sigma);
  return sigma.reduce((n, width) => (width > least ? n * (2 * halfCount(least, width) + 1) : n), 1);
}

export async function shiftsOnGpu(setup: ShiftSetup): Promise<Shifts & { fallback?: string }> {
  const { sources, chi, points } = setup;
  const origin = sources[0].position;
  const entries = [0, 4, 1, 2, 5].map((k) => DIPOLE * chi[k]);
  const numbers = new Float64Array(DIPOLE_NUMBERS * sources.reduce((n, s) => n + copiesOf(s), 0));
  let filled = 0;
  for (const source of sources) {
    const least = Math.min(...source.sigma);
    const ruleFor = (spread: number): NormalRule => trapezoidRule(halfCount(least, spread));
    forEachCopy(source, ruleFor, (x, y, z, weight) => {
      const place = [x - origin[0], y - origin[1], z - origin[2]];
      numbers.set([...place, least, ...entries.map((entry) => weight * entry)], filled);
      filled += DIPOLE_NUMBERS;
    });
  }
  const { value, fallback } = await sumDipoles({
    points: points.map((x, k) => x - origin[k % 3]),
    numbers: numbers.subarray(0, filled),
    profile: gaussianProfile,
    exact: exactShift(setup),
  });
  const [values, twin] = value;
  const peak = maxAbs(values);
  const rounding = errorFrom(maxAbs(values.map((own, k) => own - twin[k])), peak);
  return { values, error: rounding + GPU_ACCURACY * peak, fallback };
}
