import type { Method } from '@rholab/core';
import { turnsPerStep } from '../langevin/motion';
import { EQUATION } from '../langevin/ranks';
import { allSteps, declareScheme, runScheme, SCHEMES, steppingOf } from '../langevin/schemes';
import type { StepOptions } from '../langevin/schemes';
import type { Scheme, Stepping } from '../langevin/walk';
import type { TransferSystem } from './system';
import { transferRate, transferSampler } from './task';

const isExplicit = (scheme: Scheme): boolean => scheme === 'e1' || scheme === 'e2';
const rough = (value: number): number => Number(value.toPrecision(2));

function usualStep(scheme: Scheme, { pair, span }: TransferSystem, { frame }: StepOptions): number {
  const { dephasing, detuning, decay, diffusion } = pair;
  const strongest = 2 * Math.abs(pair.coupling);
  // Under fast dephasing the coherence follows the populations, and a stable scheme need not resolve it.
  const isSlaved =
    scheme === 'forster' ||
    (dephasing > 50 * strongest && dephasing * span > 100 && frame === 'lab');
  const frequency = isSlaved ? 0 : 2 * strongest + Math.abs(detuning);
  const rate = Math.max(
    isSlaved ? 2 * transferRate(pair, strongest) : frequency + dephasing,
    ...decay,
    6 * Math.max(...diffusion),
  );
  const turns = frequency * Math.min(span, 1 / dephasing);
  const step =
    scheme === 'e1' || scheme === 'i1'
      ? Math.min(0.02 / rate, 0.02 / turns / frequency)
      : Math.min(0.1 / rate, Math.sqrt(0.02 / turns) / frequency);
  return isExplicit(scheme)
    ? Math.min(step, 1 / (dephasing + (detuning * detuning) / (dephasing || Infinity)))
    : step;
}

function methodOf(scheme: Scheme): Method<TransferSystem, StepOptions> {
  const stepping = (system: TransferSystem, options: StepOptions): Stepping =>
    steppingOf(scheme, system.times, options, usualStep(scheme, system, options));
  return {
    ...declareScheme(scheme, 'lab'),
    version: 1,
    tasks: [transferSampler.name],
    equation: () =>
      scheme === 'forster' ? { name: 'Förster rate equation', exact: false } : EQUATION,
    memory: ({ times }) => 300 * times.length,
    refusal(system, options) {
      const { dephasing } = system.pair;
      if (scheme === 'forster' && dephasing === 0)
        return 'without dephasing there is no rate of transfer.';
      const product = dephasing * stepping(system, options).step;
      if (!isExplicit(scheme) || product <= 2) return null;
      return `it is stiff. An explicit scheme is stable only for Γh ≤ 2, and Γh is ${rough(product)}. It would need steps below ${(2 / dephasing).toExponential(1)} ns, ${rough((dephasing * system.span) / 2)} for each trajectory; sle-i2 has no such limit.`;
    },
    seconds(system, options) {
      const steps = stepping(system, options);
      return (
        allSteps(steps, options, true) *
        ((scheme === 'exponential' ? 2e-6 : 2e-7) +
          5e-7 * turnsPerStep(system.pair.diffusion, steps.step))
      );
    },
    solve(system, options, context) {
      const { pair, times, coords } = system;
      const setup = { ...stepping(system, options), pair };
      const ratio = Math.abs(pair.coupling) / pair.dephasing;
      if (scheme === 'forster' && ratio > 0.05) {
        context.warn({
          code: 'strong-coupling',
          message: `Förster rates need V ≪ Γ, but V/Γ is ${rough(ratio)}. Use sle-i2.`,
        });
      }
      if (setup.frame === 'interaction' && pair.dephasing * setup.step > 0.1) {
        context.warn({
          code: 'step-too-long',
          message: `The interaction frame splits off the dephasing, which needs Γh ≤ 0.1, but Γh is ${rough(pair.dephasing * setup.step)}. Use frame: lab.`,
        });
      }
      const { normDrift: _, ...solution } = runScheme(
        {
          sampler: transferSampler,
          setup,
          dataset: (row) => system.dataset(row),
          summarise: (moments) => ({
            coords,
            data: {
              donor: moments.variable(['t'], 0, times.length),
              acceptor: moments.variable(['t'], times.length, times.length),
            },
          }),
        },
        options,
        context,
      );
      return { ...solution, statistics: { ...solution.statistics, coupling: pair.coupling } };
    },
  };
}

export const TRANSFER_SCHEMES = [...SCHEMES, 'forster' as const].map(methodOf);
