// A bath's C(τ), and its table on a grid that is finest near 0, where a Drude bath's diverges.
import { cAdd, complex, hypot } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { correlationOf, discreteTerms } from '../baths/decomposition/exponentials';
import { ThermalBath } from '../baths/decomposition/thermal-bath';
import { continuumOf } from '../baths/density';
import type { Environment } from '../model/baths';
import { lookUp } from './sampling/sequences';

/** The misfit that is aimed at, as a share of ∫|C|. */
const TOLERANCE = 2e-5;
const [FEWEST, MOST] = [64, 32768];
/** The first entry stands this far into the first interval, and so is finite. */
const START = 0.15;

export type Correlation = (time: number) => Complex;

export function correlationFunction({ density: { parts }, kT }: Environment): Correlation {
  const terms = discreteTerms(parts, kT);
  const continuous = parts.flatMap(continuumOf).length > 0 ? new ThermalBath(parts, kT) : null;
  return (time) => cAdd(correlationOf(terms, time), continuous?.correlation(time) ?? complex(0));
}

/** Doubles the table until it predicts its new entries. `area` is ∫|C|, and `misfit` is a share of that. */
export function tabulate(
  correlation: Correlation,
  span: number,
): { table: Float64Array; area: number; misfit: number } {
  const found = new Float64Array(2);
  for (let n = FEWEST, coarse: Float64Array | null = null; ; n *= 2) {
    const table = new Float64Array(2 * (n + 1));
    let [area, error] = [0, 0];
    for (let k = 0; k <= n; k++) {
      const u = (k || START) / n;
      const { re, im }: Complex =
        coarse && k > 0 && k % 2 === 0
          ? complex(coarse[k], coarse[k + 1])
          : correlation(span * u * u);
      table.set([re, im], 2 * k);
      if (!coarse || k % 2 === 0) continue;
      lookUp(coarse, u * u, found, 0);
      area += u * hypot(re, im);
      error += u * hypot(found[0] - re, found[1] - im);
    }
    if (coarse && (error <= TOLERANCE * area || n >= MOST))
      return { table, area: (4 * span * area) / n, misfit: error && error / area };
    coarse = table;
  }
}
