import { numeric } from '@rholab/core';
import type { Method } from '@rholab/core';
import * as z from 'zod';
import type { ItoOptions } from '../langevin/ito';
import { turnsPerStep } from '../langevin/motion';
import { EQUATION } from '../langevin/ranks';
import { allSteps, declareScheme, runScheme, SCHEMES, steppingOf } from '../langevin/schemes';
import type { StepOptions } from '../langevin/schemes';
import type { Scheme, Stepping } from '../langevin/walk';
import { NUCLEAR } from '../model/constants';
import { between } from '../model/schema';
import { carrierOf, sideOf, spreadOf } from './hamiltonian';
import { KRYLOV_VECTORS } from './krylov';
import type { EprSystem } from './system';
import { eprSampler, SpinWalker } from './task';
import type { EprSetup, MotionData } from './task';

type Options = StepOptions & ItoOptions & { solverTolerance?: number };

const MOTION_OPTIONS = {
  motionScheme: z
    .enum(['euler', 'taylor2', 'implicit'])
    .default('taylor2')
    .describe('The weak scheme that steps a motion of kind sde.'),
  motionAlpha: between(0, 1)
    .default(0.5)
    .describe("The weight of the step's end in the drift, for motionScheme implicit."),
  motionMu: between(0, 1)
    .default(0)
    .describe("The weight of the step's end in the noise, for motionScheme implicit."),
};
const solverTolerance = numeric(z.number().min(1e-15).max(1e-2))
  .default(1e-10)
  .describe('The relative residual of each implicit solve.');

const MOST_DRIFT = 1e-2;

/** The rate at which a second-rank tensor forgets its orientation. */
function rateOf(motion: MotionData): number {
  if (motion.kind === 'rotational-diffusion') return 6 * Math.max(...motion.rates);
  if (motion.kind === 'planar') return 4 * motion.rate;
  if (motion.kind === 'sde') return 2 * motion.rate;
  const { velocities } = motion.frames;
  return Math.sqrt(velocities.reduce((sum, v) => sum + v * v, 0) / (velocities.length / 3 - 1)) / 2;
}

function usualStep(
  scheme: Scheme,
  { spins, motion, span, isRandom }: EprSystem,
  { frame }: Options,
): number {
  const { anisotropic, whole } = spreadOf(spins);
  const carrier = carrierOf(spins);
  const nuclear = spins.nuclei.reduce(
    (most, { gn }) => Math.max(most, Math.abs(gn) * NUCLEAR * spins.field),
    0,
  );
  const phases = whole + nuclear + (spins.terms === 'high-field' ? 0 : carrier);
  const stepped = frame === 'lab' ? carrier + whole : spins.terms === 'full' ? whole : anisotropic;
  const resolved = Math.min(0.5 / phases, 0.1 / stepped, 0.1 / rateOf(motion)) / (isRandom ? 1 : 4);
  // Errors of phase and norm gather over the span. About half of the largest frequency is typical.
  const typical = frame === 'lab' ? stepped : stepped / 2;
  const turns = typical * span;
  if (scheme === 'e1' || scheme === 'i1') return Math.min(resolved / 4, 0.004 / turns / typical);
  return Math.min(resolved / (scheme === 'i2' ? 1 : 4), Math.sqrt(0.01 / turns) / typical);
}

function methodOf(scheme: Scheme): Method<EprSystem, Options> {
  const isImplicit = scheme === 'i1' || scheme === 'i2';
  const stepping = (system: EprSystem, options: Options): Stepping =>
    steppingOf(scheme, system.times, options, usualStep(scheme, system, options));
  return {
    ...declareScheme(scheme, 'interaction', {
      ...(isImplicit && { solverTolerance }),
      ...MOTION_OPTIONS,
    }),
    version: 1,
    tasks: [eprSampler.name],
    equation: () => EQUATION,
    memory({ spins, times, fields }) {
      const side = sideOf(spins);
      return (
        16 * (KRYLOV_VECTORS + 4) * side * side +
        20_000 * side +
        1000 * times.length +
        200 * (fields?.length ?? 0)
      );
    },
    refusal: () => null,
    seconds(system, options) {
      const { spins, motion, isRandom, times, fields } = system;
      const steps = stepping(system, options);
      const product = 3e-8 + 6e-9 * sideOf(spins) * sideOf(spins) * (1 + spins.nuclei.length);
      const turns =
        motion.kind === 'rotational-diffusion' ? turnsPerStep(motion.rates, steps.step) : 1;
      const products = scheme === 'e1' ? 1.5 : scheme === 'e2' ? 2.5 : 8;
      return (
        allSteps(steps, options, isRandom) * (products * product + 3e-7 * (1 + turns)) +
        2e-7 * times.length * (fields?.length ?? 0)
      );
    },
    solve(system, options, context) {
      const { spins, motion, damping, times } = system;
      const { motionScheme, motionAlpha, motionMu, solverTolerance = 0 } = options;
      const setup: EprSetup = {
        ...stepping(system, options),
        spins,
        motion,
        damping,
        motionScheme,
        motionAlpha,
        motionMu,
        solverTolerance,
      };
      const angle = carrierOf(spins) * setup.step;
      if (angle > 1 && (spins.terms !== 'high-field' || setup.frame === 'lab')) {
        context.warn({
          code: 'step-too-long',
          message: `The step does not resolve the Larmor frequency: ω₀h is ${angle.toPrecision(2)}. Keep it below ${(1 / carrierOf(spins)).toPrecision(2)} ns, or use terms: high-field in the interaction frame.`,
        });
      }
      const { normDrift, ...solution } = runScheme(
        {
          sampler: eprSampler,
          setup,
          walker: system.isRandom ? undefined : new SpinWalker(setup),
          dataset: (row) => system.dataset(row),
          summarise: (moments) => ({
            coords: system.coords,
            data: { fid: moments.variable(['t'], 0, times.length, true) },
          }),
          derived: system.fields && {
            columns: 2 * times.length,
            evaluate: (means) => system.spectrum(means),
          },
        },
        options,
        context,
      );
      if (normDrift > MOST_DRIFT) {
        context.warn({
          code: 'norm-drift',
          message: `Tr ρ†ρ, which should be constant, drifts by up to ${normDrift.toPrecision(2)} of itself. Shorten the step${scheme === 'i2' ? '' : ', or use sle-i2'}.`,
        });
      }
      system.judgeDecay(solution, context);
      const dimension = sideOf(spins) * sideOf(spins);
      return { ...solution, statistics: { ...solution.statistics, normDrift, dimension } };
    },
  };
}

export const EPR_SCHEMES = SCHEMES.map(methodOf);
