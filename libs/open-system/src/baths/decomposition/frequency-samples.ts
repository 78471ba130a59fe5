import { linspace, maxAbs, pow } from '@rholab/numerics';
import { noiseOf } from './exponentials';
import type { Exponential } from './exponentials';
import type { ThermalBath } from './thermal-bath';

const EVEN_POINTS = 2000;
/** On each side, from the lowest frequency up to this share of the highest. */
const LOW_POINTS = 100;
const LOW_SHARE = 1 / 50;
const MOST_FEATURES = 400;

/** S on a rising grid within ±`highest`, which is denser near 0 and wherever J has a narrow feature. */
export class FrequencySamples {
  readonly omegas: Float64Array;
  readonly values: Float64Array;

  constructor(
    readonly bath: ThermalBath,
    readonly highest: number,
    lowest: number,
  ) {
    const low = Array.from(
      linspace(0, 1, LOW_POINTS),
      (share) => lowest * pow((LOW_SHARE * highest) / lowest, share),
    );
    const features = bath.features((4 * highest) / EVEN_POINTS);
    const stride = Math.ceil(features.length / MOST_FEATURES);
    const extra = [...low, ...features.filter((_, k) => k % stride === 0)]
      .filter((x) => x < highest)
      .flatMap((x) => [x, -x]);
    this.omegas = Float64Array.from(
      new Set([...linspace(-highest, highest, EVEN_POINTS), ...extra]),
    ).sort();
    this.values = this.omegas.map((omega) => bath.noise(omega));
  }

  /** The largest miss halfway between samples, as a share of the peak. `white` adds to the terms' S. */
  errorOf(terms: readonly Exponential[], white = 0): number {
    const { omegas, bath } = this;
    const misses = omegas.subarray(1).map((omega, k) => {
      const middle = (omega + omegas[k]) / 2;
      return omega * omegas[k] > 0 ? noiseOf(terms, middle) + white - bath.noise(middle) : 0;
    });
    return maxAbs(misses) / maxAbs(this.values) || 0;
  }
}
