import type { Candidate, Model } from '@rholab/core';
import * as z from 'zod';
import { DVR_OPTIONS, pathCount, resolutionOf } from './dvr/options';
import { fewModes } from './exact/few-modes';
import { harmonicWell } from './exact/harmonic-well';
import { Reaction } from './model/reaction';
import { rateSchema } from './model/schema';
import type { RateParameters } from './model/schema';

/** `auto` takes the most slices that stay within these paths, but at least 2. */
const AUTO_PATHS = 2e9;
const MOST_AUTO_SLICES = 6;

export const reactionRate: Model<Reaction, RateParameters> = {
  id: 'reaction-rate',
  title: 'Thermal reaction rate',
  description:
    'The quantum rate constant of a particle in any potential, or of discrete states, in equilibrium with harmonic baths or a solvent: partition functions, the flux correlation function and its integral.',
  equations: {
    'Rate constant': String.raw`k = \int_0^{t_\text{plateau}} C_f(t)\, dt, \qquad C_f(t) = \frac{\operatorname{Tr}\big[ F\, e^{iHt_c^*} F\, e^{-iHt_c} \big]}{\operatorname{Tr}\big[ h\, e^{-\beta H} \big]}, \qquad t_c = t - \tfrac{i\beta}{2}, \qquad F = i[H, h]`,
    Hamiltonian: String.raw`H = \frac{p^2}{2m} + V(x) + \sum_b \sum_j \Big( \omega_{bj}\, a_{bj}^\dagger a_{bj} + g_{bj}\, f_b(x)\, (a_{bj} + a_{bj}^\dagger) \Big)`,
    'Rate spectrum': String.raw`C_f(t) = \frac{2}{\pi} \int_0^\infty k(\omega) \cos\omega t\, d\omega, \qquad k = k(0)`,
    'Non-equilibrium flux': String.raw`k = -\operatorname{Tr}\big[ \rho(t_\text{plateau})\, F \big]`,
    'Near-equilibrium flux': String.raw`k = \frac{\operatorname{Re} \operatorname{Tr}\big[ \rho_0\, h(t_\text{plateau}) \big]}{\operatorname{Tr}\big[ h\, e^{-\beta H} \big]}, \qquad \rho_0(q, p) = \langle q | e^{-\beta H} F | q \rangle\, P(p)`,
    'Golden rule': String.raw`C_f(t) = 2 |V|^2 e^{-\beta \Delta G / 2} \cos(\Delta G\, t)\, e^{-(s_R - s_P)^2 G(t - i\beta/2)}`,
    'Transition-state theory': String.raw`k_\text{TST} = \frac{\omega_0}{2\pi}\, e^{-\beta E_b}`,
  },
  parameters: rateSchema,
  build: (parameters) => new Reaction(parameters),
  check: () => [],
  candidates,
  exactSolutions: [harmonicWell, fewModes],
  equationOptions: ['start', 'harmonic'],
};

function candidates(reaction: Reaction, given: Record<string, unknown>): Candidate[] {
  if (reaction.system.kind === 'data')
    return [{ method: 'stacem', reason: 'it continues a given flux' }];
  if (reaction.solvent)
    return [{ method: 'near-equilibrium-qcpi', reason: 'it runs the trajectories of a solvent' }];
  const sampled = { method: 'dvr-pimc', reason: 'it samples the paths that are too many to sum' };
  const candidate = {
    method: 'dvr-quapi',
    reason: 'it sums every path, and has no sampling error',
  };
  const { data: options } = z.object(DVR_OPTIONS).safeParse(given);
  if (!options || reaction.baths.length === 0) return [candidate, sampled];
  const pathsWith = (slices: number): number =>
    pathCount(reaction, resolutionOf(reaction, { ...options, slices }), options);
  let slices = MOST_AUTO_SLICES;
  while (slices > 2 && pathsWith(slices) > AUTO_PATHS) slices--;
  return [{ ...candidate, options: { slices } }, sampled];
}
