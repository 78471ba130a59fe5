import type { Candidate, Model, Warning } from '@rholab/core';
import { evenSpacing, maxAbs, pow } from '@rholab/numerics';
import { RIGID_CRYSTALLITES } from './exact';
import { imbalance } from './exchange';
import { masParameters } from './parameters';
import type { Parameters } from './parameters';
import {
  bandwidth,
  exchangeNorm,
  gammaHarmonics,
  lastTime,
  sequenceTime,
  totalTime,
} from './scales';
import { ANGULAR, buildSystem } from './system';
import type { MasSystem } from './system';

/** Up to so many crystallites, a tight automatic step costs nothing that matters. */
const FEW = 20;

/** The second-order shift is left out. It matters once it turns the central line by a tenth of a radian. */
function secondOrder(system: MasSystem): Warning[] {
  const { spin, larmor, sites, damping } = system;
  const splitting = 6 * Math.max(...sites.map(({ quadrupoleSize }) => quadrupoleSize));
  if (spin % 1 === 0 || splitting === 0) return [];
  const code = 'second-order-quadrupole';
  if (larmor === null)
    return [
      {
        code,
        message:
          'The quadrupole coupling is taken to first order, which leaves the central line sharp. Give "larmor" to learn whether that holds.',
      },
    ];
  const shift = (splitting * splitting * (spin * (spin + 1) - 0.75)) / (9 * 2 * Math.PI * larmor);
  if (shift * (sequenceTime(system) + Math.min(lastTime(system), 1 / damping)) < 0.1) return [];
  return [
    {
      code,
      message: `The quadrupole coupling is taken to first order. The second order would move the central line by up to ${Number((shift / ANGULAR).toPrecision(2))} Hz.`,
    },
  ];
}

function aliasing({ times, frequencies }: MasSystem): Warning[] {
  const dwell = frequencies && evenSpacing(times);
  if (!dwell || 2e-6 * dwell * maxAbs(frequencies) <= 1 + 1e-9) return [];
  const limit = Number((5e5 / dwell).toPrecision(4));
  return [
    {
      code: 'aliasing',
      message: `The times resolve frequencies only up to ±${limit} Hz, and beyond that the spectrum repeats itself. Give more points in "times".`,
    },
  ];
}

const isFew = ({ crystallites, averagesGamma }: MasSystem): boolean =>
  crystallites !== null && !averagesGamma && crystallites.length <= 4 * FEW;

function candidates(system: MasSystem, given: Record<string, unknown>): Candidate[] {
  const omega = bandwidth(system);
  const isOpen = given.step === undefined && given.tolerance === undefined;
  /** For a powder, the fixed step of a scheme whose global error is about constant·ωt·(ωh)^order. */
  const optionsFor = (order: number, constant: number): Record<string, unknown> => {
    if (!isOpen) return {};
    if (isFew(system)) return { tolerance: 1e-10 };
    const angle = Math.min(0.5, pow(5e-5 / (constant * omega * totalTime(system)), 1 / order));
    return { step: Number((angle / omega).toPrecision(2)) };
  };
  const exponential = {
    method: 'mas-eigen',
    reason: 'the sample is static, so one exponential is exact',
  };
  if (system.spinRate === 0)
    return [exponential, { method: 'mas-floquet', reason: 'harmonics are given' }];
  const explicit = optionsFor(5, 7e-6);
  const step = Number(given.step ?? explicit.step ?? 0.3 / omega);
  return [
    ...(step * exchangeNorm(system) < 1
      ? [{ method: 'mas-butcher5', reason: 'the jumps are slower than a step', options: explicit }]
      : []),
    {
      method: 'mas-gauss4',
      reason: 'it is stable and accurate at any jump rate',
      options: optionsFor(4, 5e-5),
    },
    { method: 'mas-floquet', reason: 'it needs no time steps' },
  ];
}

export const masExchange: Model<MasSystem, Parameters> = {
  id: 'mas-exchange',
  title: 'Solid-state NMR lineshapes with Markov jumps',
  description:
    'One spin that jumps among sites with their own quadrupole and shift tensors, in a spinning or static powder or crystal, after any sequence of pulses.',
  equations: {
    'Equation of motion': String.raw`\dot\rho_n = -i[H_n(t), \rho_n] + \sum_m \Xi_{nm}\rho_m`,
    Hamiltonian: String.raw`\frac{H_n}{2\pi} = C_Q f_Q(t)\,\frac{3I_z^2 - I(I+1)}{4I(2I-1)} + \nu_0\,(\delta_\mathrm{iso} + \delta_\mathrm{aniso} f_\delta(t))\,I_z + \nu_1 (I_x\cos\varphi + I_y\sin\varphi)`,
    Signal: String.raw`s(t) = \sum_n \mathrm{Tr}(I_+\rho_n)\,/\,\mathrm{Tr}\,I_x^2`,
  },
  parameters: masParameters,
  build: buildSystem,
  check: (system) => [...imbalance(system, 1e-3), ...secondOrder(system), ...aliasing(system)],
  candidates,
  exactSolutions: [RIGID_CRYSTALLITES],
  denseMethod(system) {
    if (!isFew(system)) return null;
    if (system.spinRate === 0) return 'mas-eigen';
    return gammaHarmonics(system, 12) * system.sites.length <= 400 ? 'mas-floquet' : null;
  },
};
