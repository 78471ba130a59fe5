// The declarations of the methods that take time steps.
import { numeric, positiveNumber } from '@rholab/core';
import type { Method } from '@rholab/core';
import { GAUSS4, maxAbs, NumericalError, orderOf, pow } from '@rholab/numerics';
import type { ModulatedControl, ModulatedScheme } from '@rholab/numerics';
import * as z from 'zod';
import {
  average,
  averageMemory,
  expectedCrystallites,
  POWDER_OPTIONS,
  POWDER_STUDIES,
  powderRefusal,
  sumTask,
} from './average';
import type { Summed } from './average';
import { atTimes, GAMMA_ERROR, layoutOf, REACH, safeGammaAngles } from './layout';
import type { Layout } from './layout';
import { distance } from './report';
import { bandwidth, exchangeNorm } from './scales';
import { EQUATION, KRISTENSEN_2001 } from './schemes';
import type { NamedScheme } from './schemes';
import { levelsOf, linesOf } from './spin';
import { instability, longestStep } from './stability';
import { steppedTask } from './stepped';
import type { SteppedSettings } from './stepped';
import type { MasSystem } from './system';

const LEAST_TOLERANCE = 1e-14;
const MOST_STEPS = 2e9;

const OPTIONS = z.strictObject({
  step: positiveNumber
    .optional()
    .describe('A fixed step, in µs, which is shortened to divide each interval.'),
  tolerance: numeric(z.number().min(LEAST_TOLERANCE).max(0.1))
    .default(1e-7)
    .describe('Without a step, the error of each step, by Richardson’s estimate.'),
  ...POWDER_OPTIONS,
});
type Options = z.infer<typeof OPTIONS>;

const isCoupled = ({ tableau }: ModulatedScheme): boolean => !tableau || tableau.a[0].length > 1;

/** The fixed step, or about a third of the automatic one, since each of those is taken in whole and in halves. */
function likelyStep(
  system: MasSystem,
  scheme: ModulatedScheme,
  { step, tolerance }: Options,
): number {
  if (step) return step;
  if (!scheme.tableau && system.spinRate === 0) return Infinity;
  const smooth = pow(1e3 * tolerance, 1 / (orderOf(scheme) + 1)) / bandwidth(system);
  const stiff = (scheme.lawson ? 30 : 2) / exchangeNorm(system);
  return (isCoupled(scheme) ? smooth / (stiff < smooth ? 4 : 1) : Math.min(smooth, stiff)) / 3;
}

function crystalSeconds(
  system: MasSystem,
  scheme: ModulatedScheme,
  options: Options,
  layout: Layout,
): number {
  const { gammaAngles, direct, parts, spacing, marks } = layout;
  const [n, elements] = [system.sites.length, levelsOf(system) * levelsOf(system)];
  const step = likelyStep(system, scheme, options);
  const stages = (scheme.tableau?.b.length ?? 12) * (scheme.lawson ? 3 : 1);
  const cost = (span: number, pieces: number, size: number, columns: number): number =>
    (pieces + span / step) *
    stages *
    (2e-8 + 1.5e-9 * size * size * (columns + (isCoupled(scheme) ? size : 0)));
  const periods = system.spinRate === 0 ? gammaAngles : 1;
  const line =
    gammaAngles *
      (cost(direct.at(-1) ?? 0, direct.length, n, 1) +
        2e-9 * n * (marks.length + n * (parts + (marks.at(-1) ?? 0) / (parts || 1)))) +
    periods * cost(parts * spacing, parts, n, n);
  return system.sequence.reduce(
    (sum, event) => {
      if ('flip' in event) return sum + 5e-9 * gammaAngles * elements * elements * n;
      if (event.amplitude !== 0)
        return sum + gammaAngles * cost(event.duration, 1, n * elements, 1);
      return (
        sum +
        0.7 *
          elements *
          cost(Math.min(gammaAngles * event.duration, n / system.spinRate), gammaAngles, n, 1)
      );
    },
    2e-6 + linesOf(system).length * line,
  );
}

function sumOf(
  system: MasSystem,
  settings: SteppedSettings,
  set: Float64Array,
  progress?: (share: number) => void,
): Summed {
  const { layout } = settings;
  const { signal: samples, steps } = sumTask(
    steppedTask,
    { system, settings, set },
    layout.direct.length + layout.marks.length,
    progress,
  );
  // The exact signal never exceeds 1.
  if (!(maxAbs(samples) < 2) || samples.some(Number.isNaN))
    throw new NumericalError(
      'The integration is unstable: the signal has grown. Shorten the step or the tolerance, or use mas-gauss4.',
    );
  const signal = atTimes(layout, system.times, samples);
  const error = layout.interpolated
    ? distance(system, signal, atTimes(layout, system.times, samples, REACH - 1))
    : 0;
  return { signal, steps, error: error + (layout.gammaAngles > 1 ? GAMMA_ERROR : 0) };
}

export function steppedMethod({ scheme, ...names }: NamedScheme): Method<MasSystem, Options> {
  return {
    ...names,
    version: 1,
    citations: [KRISTENSEN_2001],
    options: OPTIONS,
    tasks: [steppedTask.name],
    ...POWDER_STUDIES,
    tighten: {
      step: ({ step }) => step && step / 2,
      tolerance: ({ step, tolerance }) =>
        step || tolerance < 10 * LEAST_TOLERANCE ? undefined : tolerance / 10,
      ...POWDER_STUDIES.tighten,
    },
    pin: (options, statistics) => ({
      ...POWDER_STUDIES.pin?.(options, statistics),
      ...(options.step && { step: options.step }),
    }),
    equation: () => EQUATION,
    memory(system, options) {
      const [n, elements] = [system.sites.length, levelsOf(system) * levelsOf(system)];
      const angles = system.averagesGamma ? (options.gammaAngles ?? safeGammaAngles(system)) : 1;
      const { parts, marks } = layoutOf(system, options.gammaAngles);
      const pulses = new Set(
        system.sequence.map((event) =>
          'amplitude' in event && event.amplitude ? `${event.amplitude} ${event.phase}` : '',
        ),
      );
      pulses.delete('');
      const states = system.sequence.length > 0 ? angles * elements * (16 * n + 200) : 0;
      return (
        averageMemory(system, options) +
        (parts + 2 * angles) * (16 * n * (n + 1) + 200) +
        100 * marks.length +
        states +
        500 * pulses.size * (n * elements) * (n * elements)
      );
    },
    refusal(system, options) {
      const { step } = options;
      if (!step) return powderRefusal(options);
      const layout = layoutOf(system, options.gammaAngles);
      if (longestStep(system, layout, Infinity) / step > MOST_STEPS / 2)
        return 'the step is too short to count. It is in µs.';
      return (
        powderRefusal(options) ?? instability(system, scheme, longestStep(system, layout, step))
      );
    },
    seconds(system, options) {
      const each = crystalSeconds(system, scheme, options, layoutOf(system, options.gammaAngles));
      return each * expectedCrystallites(system, options, each);
    },
    solve(system, options, context) {
      const { step, tolerance } = options;
      const control: ModulatedControl = { step, tolerance };
      const layout = layoutOf(system, options.gammaAngles);
      const longest = longestStep(system, layout, step ?? 3 * likelyStep(system, scheme, options));
      const isStiff = scheme.lawson && longest * exchangeNorm(system) > 1;
      if (isStiff) {
        context.warn({
          code: 'stiff-splitting',
          message: `The jumps are faster than the step, where ${names.id} is stable but adds a false relaxation. Use mas-gauss4 or mas-eigen, or a step below ${(1 / exchangeNorm(system)).toPrecision(2)} µs.`,
        });
      }
      // Halving the step would not show that false relaxation, so another scheme must.
      const finer: SteppedSettings = isStiff
        ? { scheme: { tableau: GAUSS4 }, control: { tolerance: 1e-11 }, layout }
        : {
            scheme,
            control: {
              step,
              tolerance: Math.max(tolerance / 30, LEAST_TOLERANCE),
              split: step && !isCoupled(scheme) ? 2 : 4,
            },
            layout,
          };
      const solution = average(
        system,
        options,
        {
          seconds: crystalSeconds(system, scheme, options, layout),
          advice: step ? 'Shorten the step.' : 'Tighten the tolerance.',
          sum: (set, angles, progress) =>
            sumOf(
              system,
              {
                scheme,
                control,
                layout: angles === options.gammaAngles ? layout : layoutOf(system, angles),
              },
              set,
              progress,
            ),
          reference: (set) => sumOf(system, finer, set).signal,
        },
        context,
      );
      const applications = Number(solution.statistics?.steps) * (scheme.tableau?.b.length ?? 1);
      return {
        ...solution,
        statistics: { ...solution.statistics, applications, gammaAngles: layout.gammaAngles },
      };
    },
  };
}
