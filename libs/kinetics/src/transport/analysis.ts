// From the moments of the position to the mobility: msd = ⟨x²⟩ − ⟨x⟩², D is half the slope of a straight
// line through it, and μ = eD/k_BT.
import { energyRatio, resolveUnits } from '@rholab/core';
import type { Context, Dataset, Variable } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import type { Chain } from './chain';

const CM2_PER_ANGSTROM2 = 1e-16;
/** The population of the end sites above which they disturb the spreading. */
const END_POPULATION = 1e-3;
/** Motion is not diffusive if the slope changes by this share, and by so many standard errors. */
const CURVATURE = { share: 0.1, sigmas: 2 };

const mean = (values: readonly number[]): number =>
  values.reduce((a, b) => a + b, 0) / values.length;

/** The weights with which values at some of the times add up to their slope. They are NaN for one time. */
function slopeWeights(times: Float64Array, indices: readonly number[]): Float64Array {
  const centre = mean(indices.map((k) => times[k]));
  const spread =
    indices.length * mean(indices.map((k) => (times[k] - centre) * (times[k] - centre)));
  const weights = new Float64Array(times.length);
  for (const k of indices) weights[k] = (times[k] - centre) / spread;
  return weights;
}

const weighted = (weights: Float64Array, values: Float64Array): number =>
  weights.reduce((sum, weight, k) => sum + weight * values[k], 0);

const changeOf = ([early, late]: number[]): number => (late - early) / maxAbs([early, late]) || 0;

export class Analysis {
  private readonly slope: Float64Array;
  /** The same for the two halves of the fit. Null if a half has one time. */
  private readonly halves: Float64Array[] | null;
  /** What turns a slope into each coefficient. */
  private readonly factors: Record<string, { factor: number; unit: string }>;

  constructor(private readonly chain: Chain) {
    const { times, fitted, units, kT } = chain;
    this.slope = slopeWeights(times, fitted);
    const half = Math.ceil(fitted.length / 2);
    const halves = [fitted.slice(0, half), fitted.slice(-half)].map((part) =>
      slopeWeights(times, part),
    );
    this.halves =
      fitted.length > 2 && halves.every((each) => each.every(Number.isFinite)) ? halves : null;
    const [own, si] = [units.time, 's' as const].map(
      (time) => resolveUnits({ energy: 'eV', time }).hbar,
    );
    const factor = (CM2_PER_ANGSTROM2 * own) / si / 2;
    this.factors = {
      diffusion: { factor, unit: 'cm²/s' },
      ...(kT > 0 && {
        mobility: { factor: factor / (kT * energyRatio(units.energy, 'eV')), unit: 'cm²/(V s)' },
      }),
    };
  }

  /** msd, and all that follows from it. */
  variables(displacement: Float64Array, square: Float64Array): Record<string, Variable> {
    const { times, fitted } = this.chain;
    const re = square.map((value, k) => value - displacement[k] * displacement[k]);
    const msd = { dims: ['t'], re, unit: 'Å²' };
    if (fitted.length === 0) return { msd };
    const slope = weighted(this.slope, re);
    const [centre, level] = [times, re].map((values) => mean(fitted.map((k) => values[k])));
    const line = times.map((time) => level + slope * (time - centre));
    const squares = (miss: (k: number) => number): number =>
      mean(fitted.map((k) => miss(k) * miss(k)));
    const unexplained = squares((k) => re[k] - line[k]) / squares((k) => re[k] - level) || 0;
    const scalar = (value: number, unit?: string): Variable => ({
      dims: [],
      re: Float64Array.of(value),
      unit,
    });
    return {
      msd,
      msdFit: { ...msd, re: line },
      ...Object.fromEntries(
        Object.entries(this.factors).map(([name, { factor, unit }]) => [
          name,
          scalar(factor * slope, unit),
        ]),
      ),
      fitR2: scalar(1 - unexplained),
      ...(this.halves && {
        slopeChange: scalar(changeOf(this.halves.map((half) => weighted(half, re)))),
      }),
    };
  }

  /** Bounds on the errors of `variables`, from those of the two moments at each time. */
  bounds(
    displacement: Float64Array,
    square: Float64Array,
    errors: readonly Float64Array[],
  ): Record<string, Float64Array> {
    const at = this.variables(displacement, square);
    const bounds = Object.fromEntries(
      Object.entries(at).map(([name, { re }]) => [name, re.map(() => 0)]),
    );
    bounds.msd = square.map((_, k) => errors[1][k] + 2 * Math.abs(displacement[k]) * errors[0][k]);
    const [early, late] = this.halves ?? [this.slope, this.slope];
    const bend = late.map((weight, k) => weight - early[k]);
    // The signs that move the slope most, and then those that bend or lift the line most.
    for (const pattern of [this.slope, bend, this.slope.map(() => 1)]) {
      const moved = this.variables(
        displacement,
        square.map((value, k) => value + Math.sign(pattern[k]) * bounds.msd[k]),
      );
      for (const [name, { re }] of Object.entries(moved))
        if (name !== 'msd')
          bounds[name] = bounds[name].map((most, k) =>
            Math.max(most, Math.abs(re[k] - at[name].re[k])),
          );
    }
    return bounds;
  }

  /** Warns of whatever keeps the fit from being a diffusion constant. */
  judge(data: Dataset['data'], context: Context): void {
    const { fitted, positions, sites, hasBaths } = this.chain;
    if (fitted.length === 0)
      return context.warn({
        code: 'no-fit',
        message:
          'The last 60% of the times hold fewer than two, so there is no diffusion constant or mobility. Add times.',
      });
    const sorted = positions.slice().sort();
    const ends = [sorted[0], sorted[sites - 1]].map((x) => positions.indexOf(x));
    const held = maxAbs(
      fitted.map((k) => ends.reduce((sum, site) => sum + data.population.re[k * sites + site], 0)),
    );
    if (held > END_POPULATION) {
      context.warn({
        code: 'boundary',
        message: `The end sites hold up to ${held.toPrecision(2)} of the carrier within the fit, so the length of the chain limits the spreading, and the mobility means nothing. Add sites, or fit earlier.`,
      });
    }
    const doubt = (message: string): void => context.warn({ code: 'not-diffusive', message });
    if (!hasBaths)
      return doubt(
        'Without baths the motion is ballistic or localised, and the mobility means nothing.',
      );
    if (!this.halves)
      return doubt(
        'The fit has too few times to tell diffusion from ballistic motion, so the mobility may mean nothing. Add times.',
      );
    const [change, stderr] = [data.slopeChange.re[0], data.slopeChange.stderr?.[0] || 0];
    if (Math.abs(change) <= Math.max(CURVATURE.share, CURVATURE.sigmas * stderr)) return;
    doubt(
      `The slope of msd ${change > 0 ? 'rises' : 'falls'} by ${Math.round(100 * Math.abs(change))}% from the first half of the fit to the second, so the motion is ${change > 0 ? 'ballistic and ' : ''}not diffusive, and the mobility means nothing. Fit later times.`,
    );
  }
}
