// Classical transition-state theory, in the potential of H′ and with ħ = 1:
//
//   harmonic:  k = (ω₀/2π)·e^(−βE_b),      else:  k = e^(−βV‡) / (√(2πmβ)·∫_R e^(−βV) dx).
//
// The first is Eq. 46 of Sim, Krilov and Berne, J. Phys. Chem. A (2001), whose prefactor is misprinted.
import type { Method } from '@rholab/core';
import { exp, integrate, linspace, MEBIBYTE } from '@rholab/numerics';
import * as z from 'zod';
import { SIM_2001 } from '../citations';
import type { Particle } from '../model/particle';
import type { Reaction } from '../model/reaction';
import { harmonicTstRate, reactantWell } from '../model/transition-state';
import { rateSolution, single } from '../outputs';

const PANELS = 64;
/** The relative error of the well's curvature, which bounds that of the integral too. */
const ERROR = 1e-6;
/** The barrier, in k_B·T, below which the reactants do not stay in equilibrium. */
const LOW_BARRIER = 3;

export const classicalTst: Method<Reaction, { harmonic: boolean }> = {
  id: 'classical-tst',
  title: 'Classical transition-state theory',
  description:
    'The classical one-way flux of a particle through the dividing surface. It has no tunnelling and no recrossing, and is the yardstick of the transmission coefficient.',
  version: 1,
  citations: [SIM_2001],
  options: z.strictObject({
    harmonic: z
      .boolean()
      .default(true)
      .describe(
        "Takes the reactants' well as harmonic. Otherwise its Boltzmann factor is integrated.",
      ),
  }),
  tighten: {},
  onRequest: true,
  equation: (_, { harmonic }) => ({
    name: `${harmonic ? 'harmonic ' : ''}transition-state theory`,
    exact: false,
  }),
  memory: () => MEBIBYTE,
  refusal({ system }, { harmonic }) {
    if (system.kind !== 'particle') return 'it is for a particle.';
    return harmonic && Number.isNaN(reactantWell(system).frequency)
      ? 'the reactants have no smooth minimum. Set the option harmonic to false.'
      : null;
  },
  seconds: () => 0.01,
  solve(reaction, { harmonic }, context) {
    const { kT, units } = reaction;
    const particle = reaction.system as Particle;
    const { barrier, frequency } = reactantWell(particle);
    if (barrier < LOW_BARRIER * kT) {
      context.warn({
        code: 'low-barrier',
        message: `The barrier is only ${(barrier / kT).toPrecision(2)} k_B·T, so the reactants do not stay in equilibrium. Check that "surface" is at its top.`,
      });
    }
    const rate = (harmonic ? harmonicTstRate : anharmonicRate)(particle, kT) / units.hbar;
    const statistics = { barrier, ...(frequency > 0 && { wellFrequency: frequency }) };
    return rateSolution(reaction, { rate: single(rate, ERROR * rate) }, context, statistics);
  },
};

function anharmonicRate(particle: Particle, kT: number): number {
  const { potential, mass, surface, reactantFrom } = particle;
  const { position, barrier } = reactantWell(particle);
  const bottom = potential(position);
  // The panels close in on the well, which is narrow when it is cold.
  const near = Array.from({ length: 20 }, (_, k) => (surface - reactantFrom) * exp(-4 - k / 2))
    .flatMap((distance) => [position - distance, position + distance])
    .filter((x) => reactantFrom < x && x < surface);
  const breaks = Float64Array.from([
    ...linspace(reactantFrom, surface, PANELS + 1),
    ...near,
  ]).sort();
  const width = integrate((x) => exp((bottom - potential(x)) / kT), breaks);
  return exp(-barrier / kT) / (Math.sqrt((2 * Math.PI * mass) / kT) * width);
}
