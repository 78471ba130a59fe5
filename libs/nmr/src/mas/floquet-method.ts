import { numeric } from '@rholab/core';
import type { Method } from '@rholab/core';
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
import type { Averager } from './average';
import { floquetCosts, floquetTask } from './floquet';
import {
  exchangeNorm,
  gammaHarmonics,
  largestAmplitude,
  largestFrequency,
  lastTime,
} from './scales';
import { EQUATION, KRISTENSEN_2001 } from './schemes';
import { levelsOf, linesOf } from './spin';
import type { MasSystem } from './system';

const MOST_HARMONICS = 100_000;

const OPTIONS = z.strictObject({
  harmonics: numeric(z.int().min(0).max(MOST_HARMONICS))
    .optional()
    .describe('The highest harmonic of the rotor; from the widest tensor if left out.'),
  ...POWDER_OPTIONS,
});
type Options = z.infer<typeof OPTIONS>;

const isConstant = (system: MasSystem): boolean =>
  !system.averagesGamma && (system.spinRate === 0 || system.rotorAngle === 0);

const harmonicsOf = (system: MasSystem, { harmonics }: Options): number =>
  isConstant(system) ? 0 : (harmonics ?? gammaHarmonics(system, 12));

const raised = (harmonics: number): number => harmonics + 8;

/** For each stretch of constant generator: its rows, its count, and the costs of its two ways. */
function stretches(
  system: MasSystem,
  harmonics: number,
): { size: number; count: number; costs: [number, number] }[] {
  const [n, elements] = [system.sites.length, levelsOf(system) * levelsOf(system)];
  const norm =
    exchangeNorm(system) +
    2 * largestFrequency(system) +
    largestAmplitude(system) +
    2 * Math.PI * system.spinRate * harmonics;
  const stretch = (
    rows: number,
    count: number,
    span: number,
    pieces: number,
  ): ReturnType<typeof stretches>[number] => {
    const size = rows * (2 * harmonics + 1);
    return { size, count, costs: floquetCosts(size, n + 4, norm * span, pieces) };
  };
  return [
    stretch(n, linesOf(system).length, lastTime(system), system.times.length),
    ...system.sequence.flatMap((event) =>
      'flip' in event
        ? []
        : event.amplitude === 0
          ? stretch(n, elements, event.duration, 1)
          : stretch(n * elements, 1, event.duration, 1),
    ),
  ];
}

const crystalSeconds = (system: MasSystem, harmonics: number): number =>
  stretches(system, harmonics).reduce(
    (sum, { count, costs }) => sum + count * Math.min(...costs),
    5e-6 * system.times.length,
  );

export const masFloquet: Method<MasSystem, Options> = {
  id: 'mas-floquet',
  title: 'Floquet expansion',
  description:
    'Expands the state in harmonics of the rotor, and exponentiates a constant generator. It takes no time steps, and is the reference for a few crystallites.',
  version: 1,
  citations: [KRISTENSEN_2001],
  options: OPTIONS,
  tasks: [floquetTask.name],
  ...POWDER_STUDIES,
  tighten: {
    harmonics: (_, { harmonics }) =>
      typeof harmonics === 'number' && harmonics > 0 ? raised(harmonics) : undefined,
    ...POWDER_STUDIES.tighten,
  },
  equation: () => EQUATION,
  memory(system, options) {
    const rows = system.sites.length * levelsOf(system) * levelsOf(system);
    const sizes = stretches(system, raised(harmonicsOf(system, options))).map(
      ({ size, costs: [series, dense] }) =>
        size * (60 * (system.sites.length + 8) + (2 * series < dense ? 0 : 200 * size)),
    );
    return (
      averageMemory(system, options) +
      Math.max(...sizes) +
      16 * rows * rows * system.sequence.length
    );
  },
  refusal: (_, options) => powderRefusal(options),
  seconds(system, options) {
    const each = crystalSeconds(system, harmonicsOf(system, options));
    return each * expectedCrystallites(system, options, each);
  },
  solve(system, options, context) {
    const harmonics = harmonicsOf(system, options);
    const sumWith =
      (highest: number): Averager['sum'] =>
      (set, given, progress) => {
        const settings = { harmonics: highest, gammaAngles: system.averagesGamma ? given : 1 };
        return sumTask(floquetTask, { system, settings, set }, system.times.length, progress);
      };
    // A basis far too small would change little with a few more harmonics.
    const finer = isConstant(system) ? 0 : Math.max(raised(harmonics), gammaHarmonics(system, 0));
    const solution = average(
      system,
      options,
      {
        seconds: crystalSeconds(system, harmonics),
        advice: 'Raise harmonics.',
        sum: sumWith(harmonics),
        reference: (set) => sumWith(finer)(set, options.gammaAngles).signal,
      },
      context,
    );
    const gammaAngles = system.averagesGamma ? options.gammaAngles : undefined;
    return {
      ...solution,
      statistics: { ...solution.statistics, harmonics, ...(gammaAngles && { gammaAngles }) },
    };
  },
};
