// The errors of `near-equilibrium-qcpi` that no rerun shows, as shares of the largest running rate.
import type { Context } from '@rholab/core';
import { cAbs, cAdd, cExp, complex, cScale, cSub } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { DensityPart } from '@rholab/open-system/baths/density';
import { lineShape } from '@rholab/open-system/baths/line-shape';
import type { Reaction } from '../model/reaction';
import { reorganizationOf } from './harmonic';
import type { Survey } from './environment';

const POINTS = { least: 50, most: 400 };
/** The share above which the modes are said to stand for their bath no longer. */
const MODES_LIMIT = 0.05;

/**
 * The discrete modes against the densities that they stand for, in the golden rule of the two states that
 * carry the most flux. It warns once the modes recur.
 */
export function modesBias(
  reaction: Reaction,
  { environment, sampled, gap }: Survey,
  context: Context,
): number {
  if (sampled.length === 0) return 0;
  const { flux, hamiltonian, baths } = environment;
  const { kT, times, units } = reaction;
  const span = times[times.length - 1] / units.hbar;
  const moduli = Array.from(flux.re, (_, k) =>
    cAbs(flux.get(Math.floor(k / flux.rows), k % flux.rows)),
  );
  const strongest = moduli.indexOf(Math.max(...moduli));
  const [i, j] = [Math.floor(strongest / flux.rows), strongest % flux.rows];
  const [r, p] = environment.reactant[i] === 1 ? [i, j] : [j, i];
  const bias = hamiltonian.get(p, p).re - hamiltonian.get(r, r).re;
  const coherence = (
    partsOf: (bath: number) => readonly DensityPart[],
  ): ((t: number) => Complex) => {
    const shapes = baths.map((bath, b) => ({
      g: lineShape(partsOf(b), kT, span),
      lambda: reorganizationOf(bath),
      distance: (bath.coupling[r] - bath.coupling[p]) * (bath.coupling[r] - bath.coupling[p]),
    }));
    return (t) =>
      cExp(
        shapes.reduce(
          (sum, { g, lambda, distance }) =>
            cSub(sum, cScale(cAdd(g(t), complex(0, lambda * t)), distance)),
          complex(0, -bias * t),
        ),
      );
  };
  const exact = coherence((b) => reaction.baths[b].density.parts);
  const discrete = coherence((b) => [
    { kind: 'modes', omega: baths[b].omega, g: baths[b].g, path: [] },
  ]);
  const points = Math.min(POINTS.most, Math.max(POINTS.least, Math.ceil(2 * gap * span)));
  let [integral, miss, largest, worst] = [0, 0, 0, 0];
  for (let k = 0; k < points; k++) {
    const t = (span * (k + 0.5)) / points;
    const { re } = exact(t);
    largest = Math.max(largest, Math.abs((integral += re)));
    worst = Math.max(worst, Math.abs((miss += discrete(t).re - re)));
  }
  const share = worst / largest || 0;
  const recurrence = Math.min(
    ...sampled.map(({ omega }) => {
      const middle = omega.length >> 1;
      return (2 * Math.PI) / (omega[middle] - (omega[middle - 1] ?? 0));
    }),
  );
  if (span > recurrence || share > MODES_LIMIT) {
    context.warn({
      code: 'recurrence',
      message: `The discrete modes do not stand for their bath over all the times: they recur near t = ${(recurrence * units.hbar).toPrecision(3)}, and move the golden-rule rate by ${(100 * share).toPrecision(2)}%. Raise modes, or shorten the times.`,
    });
  }
  return share;
}

/** The leading errors of slicing a ring: of a quantum solvent's width, and of tunnelling between fluctuating states. */
export function thermalBias(
  { solvent }: Reaction,
  { environment, solventFrequency, tunnelling, fluctuation }: Survey,
): number {
  const { beta, thermalSlices } = environment;
  const slice = beta / thermalSlices;
  const angle = solvent?.isQuantum ? slice * solventFrequency : 0;
  return (
    (angle * angle) / 8 +
    (Math.min(1, beta * tunnelling) * slice * slice * tunnelling * fluctuation) / 6
  );
}
