import type { ExactSolution, Model, Warning } from '@rholab/core';
import { exp, expm1 } from '@rholab/numerics';
import { quadraticMesh } from './mesh-methods';
import { flipsSpins, layoutOf, relaxes, SLOT } from './pair';
import { pairSchema } from './parameters';
import type { PairParameters } from './parameters';
import { analytic } from './reference-methods';
import { REMARKS } from './run';
import { PairSystem } from './system';

/** With c = r_c/d, a singlet that stays one has the yield (1 − e^(−c/y₀))/(1 − e^(−c)(1 − c/κ)). */
const unmixedSinglet: ExactSolution<PairSystem> = {
  name: 'the recombination of a singlet pair without spin mixing',
  version: 1,
  memory: ({ larmor }) => 400 * larmor.length,
  recognise(system) {
    const { pair, larmor } = system;
    const { groups, scavenging, times, onsager, separation, reaction } = pair;
    const mixes = groups.length > 0 || larmor.some(([a, b]) => a !== b) || relaxes(pair);
    if (mixes || pair.initial !== 'singlet' || scavenging > 0 || times.length > 0) return null;
    return () => {
      /** ∫ exp(U)/y² dy, from y outwards. */
      const resistance = (y: number): number =>
        onsager === 0 ? 1 / y : -expm1(-onsager / y) / onsager;
      const row = new Float64Array(layoutOf(pair).width);
      row[SLOT.singletYield] =
        resistance(separation) / (resistance(1) + exp(-onsager) / reaction.singlet);
      row[SLOT.escapeYield] = 1 - row[SLOT.singletYield];
      const dataset = system.dataset(larmor.map(() => row));
      return { ...dataset, errorEstimate: 1e-15, statistics: { remarks: REMARKS } };
    };
  },
};

function check({ pair }: PairSystem): Warning[] {
  if (!flipsSpins(pair) || pair.scavenging > 0) return [];
  const message =
    'Without scavenging, a radical with t1 has lost all its polarization in the end. Give times to follow it, or give scavenging.';
  return [{ code: 'polarization-relaxes', message }];
}

export const radicalPair: Model<PairSystem, PairParameters> = {
  id: 'radical-pair',
  title: 'Diffusing radical pair',
  description:
    'Reaction yields and the chemically induced electron and nuclear polarizations (CIDEP and CIDNP) of two radicals that diffuse in a liquid.',
  equations: {
    'Stochastic Liouville equation': String.raw`\partial_t \rho = \frac{D}{r^2} \partial_r \left[ r^2 e^{-U} \partial_r (e^{U} \rho) \right] - i [H_0 + J(r)(P_S - P_T), \rho] + R\rho - s\rho`,
    Hamiltonian: String.raw`H_0 = \sum_k g_k \mu_B B S_{kz}/\hbar + \sum_{k,n} a_{kn}\, \mathbf S_k \cdot \mathbf I_n`,
    Reaction: String.raw`4\pi d^2 D\, e^{-U} \partial_r (e^{U} \rho) \big|_{r=d} = \tfrac12 \{ k_S P_S + k_T P_T, \rho \}`,
  },
  parameters: pairSchema,
  build: (parameters) => new PairSystem(parameters),
  check,
  exactSolutions: [unmixedSinglet],
  denseMethod: (system) => (analytic.refusal(system, {}) === null ? analytic.id : null),
  candidates(system, options) {
    const method = 'sle-finite-element';
    const hasMesh = ['nodes', 'innerStep', 'growth'].some((name) => name in options);
    return [
      hasMesh
        ? { method, reason: 'it takes any pair on this mesh' }
        : { method, reason: 'quadratic elements need few nodes', options: quadraticMesh(system) },
      { method: 'sle-eigenfunction', reason: 'it takes these options' },
    ];
  },
};
