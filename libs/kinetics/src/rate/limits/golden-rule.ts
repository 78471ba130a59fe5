// The flux of two states to second order in their coupling V, with ħ = 1:
//
//   flux(t) = 2|V|²·e^(−βΔG/2)·cos(ΔG·t)·exp[−Σ_b D_b·G_b(t − iβ/2)],
//
// where ΔG = E′_P − E′_R, D = (s_R − s_P)², and G is the exponent of complex-time.ts, which is real on
// this line. It is the limit of the rates of Bose and Makri, Int. J. Quantum Chem. 121 (2021).
import type { Context, Method } from '@rholab/core';
import {
  areaOf,
  cAbs,
  complex,
  cos,
  exp,
  legendre,
  maxAbs,
  MEBIBYTE,
  panelOf,
} from '@rholab/numerics';
import type { Panel } from '@rholab/numerics';
import { complexTimeExponent } from '@rholab/open-system/path-integral/complex-time';
import * as z from 'zod';
import { BOSE_2021 } from '../citations';
import { harmonicRefusal, NEEDS_TIMES } from '../model/reaction';
import type { Reaction } from '../model/reaction';
import type { DiscreteStates } from '../model/states';
import { rateSolution, warnOfError } from '../outputs';
import type { Estimate } from '../outputs';

/** The relative error of the flux, from the baths' integrals. */
const FLOOR = 1e-11;
/** The most radians of the flux's fastest change on one panel, and how often a panel may be halved. */
const PANEL_ANGLE = 8;
const HALVINGS = 6;
const MOST_PANELS = 5000;
/** V over the decay rate of the flux, beyond which higher orders matter. */
const COUPLING_LIMIT = 0.1;

/** In the energy unit, and its inverse. */
interface Transfer {
  readonly coupling: number;
  readonly freeEnergy: number;
  readonly reorganization: number;
  /** The root of −flux″/flux at t = 0, without the bias. */
  readonly decay: number;
  flux(t: number): number;
}

function transferOf({ system, baths, kT }: Reaction): Transfer {
  const { hamiltonian, couplings, reactant } = system as DiscreteStates;
  const [r, p] = reactant[0] === 1 ? [0, 1] : [1, 0];
  const coupling = cAbs(hamiltonian.get(r, p));
  const freeEnergy = hamiltonian.get(p, p).re - hamiltonian.get(r, r).re;
  const distances = couplings.map((s) => (s[r] - s[p]) * (s[r] - s[p]));
  const each = baths.map(({ density }) => complexTimeExponent(density.parts, kT));
  const exponent = (t: number): number =>
    each.reduce((sum, g, k) => sum + distances[k] * g(complex(t, -0.5 / kT)).re, 0);
  const probe = 0.01 / kT;
  return {
    coupling,
    freeEnergy,
    reorganization: baths.reduce((sum, { lambda }, k) => sum + distances[k] * lambda, 0),
    decay: Math.sqrt(2 * Math.max(0, exponent(probe) - exponent(0))) / probe,
    flux: (t) =>
      2 * coupling * coupling * cos(freeEnergy * t) * exp(-freeEnergy / (2 * kT) - exponent(t)),
  };
}

/** The panels for each unit of ħ/energy. G is analytic within β/2 of its line. */
const panelDensity = ({ decay, freeEnergy }: Transfer, kT: number): number =>
  (decay + Math.abs(freeEnergy) + 4 * kT) / PANEL_ANGLE;

const panelCount = (reaction: Reaction): number =>
  (panelDensity(transferOf(reaction), reaction.kT) * (reaction.times.at(-1) ?? 0)) /
  reaction.units.hbar;

export const goldenRule: Method<Reaction, Record<string, never>> = {
  id: 'golden-rule',
  title: "Fermi's golden rule",
  description:
    'The rate between two weakly coupled states, with the quantum motion of the baths in full. It takes no time, and is exact as their coupling vanishes.',
  version: 2,
  citations: [BOSE_2021],
  options: z.strictObject({}),
  tighten: {},
  onRequest: true,
  equation: () => ({ name: 'golden rule', exact: false }),
  memory: ({ times }) => MEBIBYTE + 64 * times.length,
  refusal(reaction) {
    const { system, times } = reaction;
    const refusal = harmonicRefusal(reaction);
    if (refusal) return refusal;
    if (system.kind !== 'states' || system.reactant.length !== 2)
      return 'it is for two discrete states.';
    if (!times.at(-1)) return NEEDS_TIMES;
    const panels = panelCount(reaction);
    return panels <= MOST_PANELS
      ? null
      : `the times span about ${panels.toPrecision(2)} decays or oscillations of the flux. End them soon after the plateau.`;
  },
  seconds(reaction) {
    const panels = panelCount(reaction);
    return 0.02 + 0.02 * (1 + panels) * (1 + panels / 50);
  },
  solve(reaction, _, context) {
    const { times, kT } = reaction;
    const { hbar } = reaction.units;
    const transfer = transferOf(reaction);
    const { coupling, freeEnergy, reorganization, decay } = transfer;
    const scaled = times.map((time) => time / hbar);
    const panels = panelsOf(
      transfer,
      scaled[times.length - 1],
      Math.ceil(panelCount(reaction)),
      context,
    );
    const { flux, runningRate } = curvesOf(panels, scaled, hbar);
    warnOfError(
      'the rate',
      runningRate,
      'The flux cancels to rounding, as it does far from the optimal bias.',
      context,
    );
    if (coupling > COUPLING_LIMIT * decay) {
      context.warn({
        code: 'strong-coupling',
        message: `The coupling of the states, ${coupling.toPrecision(2)}, is not small against the decay rate of the flux, ${decay.toPrecision(2)}, so the golden rule may fail. The error estimate does not cover that; dvr-quapi has no such limit.`,
      });
    }
    const activation =
      ((freeEnergy + reorganization) * (freeEnergy + reorganization)) / (4 * reorganization);
    const marcusRate =
      (coupling * coupling * Math.sqrt(Math.PI / (kT * reorganization)) * exp(-activation / kT)) /
      hbar;
    return rateSolution(reaction, { flux, runningRate }, context, {
      ...{ coupling, freeEnergy, reorganization },
      ...(reorganization > 0 && { marcusRate }),
    });
  },
};

const tailOf = ({ coefficients }: Panel): number => maxAbs(coefficients.subarray(-2));

/** The flux as polynomials, whose number does not depend on the outputs. */
function panelsOf(transfer: Transfer, span: number, count: number, context: Context): Panel[] {
  const tolerance = 10 * FLOOR * transfer.flux(0);
  const cover = (from: number, to: number, halvings: number): Panel[] => {
    const panel = panelOf((t) => transfer.flux(t), from, to);
    if (!(tailOf(panel) > tolerance && halvings > 0)) return [panel];
    const middle = (from + to) / 2;
    return [...cover(from, middle, halvings - 1), ...cover(middle, to, halvings - 1)];
  };
  return Array.from({ length: count }).flatMap((_, k) => {
    context.progress(k / count);
    return cover((span * k) / count, (span * (k + 1)) / count, HALVINGS);
  });
}

/** `times` are in ħ/energy, and the curves in the time unit. */
function curvesOf(
  panels: readonly Panel[],
  times: Float64Array,
  hbar: number,
): Record<'flux' | 'runningRate', Estimate> {
  const [flux, runningRate] = [0, 1].map(() => ({ values: times.slice(), errors: times.slice() }));
  const doubtOf = (panel: Panel): number => tailOf(panel) + FLOOR * maxAbs(panel.values);
  let [index, area, error] = [0, 0, 0];
  times.forEach((time, k) => {
    for (; index + 1 < panels.length && time > panels[index].to; index++) {
      area += areaOf(panels[index]);
      error += doubtOf(panels[index]) * (panels[index].to - panels[index].from);
    }
    const { from, to, coefficients } = panels[index];
    const u = (2 * (time - from)) / (to - from) - 1;
    const p = legendre(coefficients.length, u);
    const value = coefficients.reduce((sum, each, n) => sum + each * p[n], 0);
    const integral = coefficients.reduce(
      (sum, each, n) => sum + each * (n === 0 ? u + 1 : (p[n + 1] - p[n - 1]) / (2 * n + 1)),
      0,
    );
    flux.values[k] = value / (hbar * hbar);
    flux.errors[k] = doubtOf(panels[index]) / (hbar * hbar);
    runningRate.values[k] = (area + (integral * (to - from)) / 2) / hbar;
    runningRate.errors[k] = (error + doubtOf(panels[index]) * (time - from)) / hbar;
  });
  return { flux, runningRate };
}
