// Error against cost for every suitable method, with observed orders, a ranking, and cost against size.
import { InputError, numeric, Planner, positiveNumber, withValue } from '@rholab/core';
import type { Problem, Registry, Result } from '@rholab/core';
import * as z from 'zod';
import { errorIn, NORMS } from '../accuracy/distance';
import type { Norm } from '../accuracy/distance';
import { entryShape, Field, referenceSetting } from '../accuracy/field';
import type { Entrant, LeftOut } from '../accuracy/field';
import { knobsOf } from '../accuracy/knobs';
import type { Solved } from '../accuracy/knobs';
import { otherParameters, recallReference, References } from '../accuracy/reference';
import { checkChanges } from '../paths';
import type { Lab, StudyKind } from '../study';
import { axisSchema, readAxis } from '../sweep/axis';
import type { Axis } from '../sweep/axis';
import { LEAST_TIME_LIMIT, listCurve, Stopwatch, traceCurve } from './curve';
import type { Point } from './curve';
import { cheapestWithin } from './ranking';
import type { Measured } from './ranking';
import { summarise } from './summary';

/** Unless a norm of ρ is asked for, ρ is reported only if it has at most this many entries in all. */
const STATE_SIZE = 100_000;

const entry = z.strictObject({
  ...entryShape,
  over: z
    .record(z.string(), z.array(z.json()).min(1))
    .refine(
      (over) => Object.keys(over).length === 1,
      'This is not one option.\nWrite {step: [2, 1]}.',
    )
    .optional()
    .describe('One option with its values, in place of tightening.'),
});

const settings = z.strictObject({
  methods: z
    .array(z.union([z.string(), entry], { error: 'an id, or {method, options, over}' }))
    .min(1)
    .optional()
    .describe('The methods to measure; all that suit by default.'),
  reference: referenceSetting,
  norm: z
    .enum(Object.keys(NORMS) as Norm[])
    .optional()
    .describe(
      'How error is measured; `frobenius` by default, or `max` where ρ is large or absent.',
    ),
  tolerance: positiveNumber.default(1e-6).describe('The error at which methods are ranked.'),
  repeats: numeric(z.int().min(1).max(1000)).default(3).describe('Timings of each run.'),
  size: axisSchema
    .optional()
    .describe('A path and its values, against which cost is measured too.'),
  budget: positiveNumber.default(10).describe('The seconds of solving for each curve.'),
});
type Settings = z.output<typeof settings>;
type Contender = Entrant<z.output<typeof entry>>;

export const benchmark: StudyKind<Settings> = {
  id: 'benchmark',
  settings,

  check(problem, settings, registry) {
    const { entrants } = fieldOf(
      registry,
      measurement(registry, problem, settings).problem,
      settings,
    ).choose(settings.methods);
    sizeAxis(registry, entrants[0].problem, settings);
    for (const { entry, problem: own } of entrants) {
      const changes = Object.entries(entry.over ?? {}).map(
        ([key, [value]]) => [`options.${key}`, value] as const,
      );
      checkChanges(registry, own, changes, () => [
        'settings',
        'methods',
        settings.methods?.indexOf(entry) ?? 0,
        'over',
      ]);
    }
    return `a benchmark of ${entrants.map(({ label }) => label).join(', ')}`;
  },

  async run(given, settings, lab) {
    const { registry, executor } = lab;
    const archived = await recallReference(executor, settings.reference);
    const { problem, norm, state } = measurement(registry, given, settings, archived);
    const field = fieldOf(registry, problem, settings);
    const { entrants, leftOut } = field.choose(settings.methods);
    const references = new References(field, executor, archived);
    const size = sizeAxis(registry, entrants[0].problem, settings);
    const distance = (a: Result, b: Result): number => errorIn(norm, a, b, state);
    const measured: Measured[] = [];
    const failures: LeftOut[] = [];
    for (const [index, entrant] of entrants.entries()) {
      lab.progress(index / entrants.length);
      const yardstick = await references.yardstickFor(entrant);
      const errorOf = (result: Result): number => {
        references.checkAgainstArchived(result);
        return yardstick ? distance(result, yardstick.own.result) : NaN;
      };
      const curve = yardstick && (await curveOf(entrant, field, settings, lab, errorOf));
      if (!curve || curve.failure)
        failures.push({
          method: entrant.label,
          reason: curve?.failure ?? 'No reference could be computed.',
        });
      if (!curve || curve.points.length === 0) continue;
      const chosen =
        cheapestWithin(curve.points, settings.tolerance) ?? curve.points[curve.points.length - 1];
      const sizes = size
        ? await timeSizes({ ...chosen.problem, parameters: given.parameters }, size, settings, lab)
        : [];
      measured.push({ entrant, yardstick, curve, sizes });
    }
    const warnings = [...otherParameters(problem, archived), ...references.warnings];
    return summarise(measured, { ...settings, norm, size, distance, leftOut, failures, warnings });
  },
};

function fieldOf(registry: Registry, problem: Problem, { budget }: Settings): Field {
  return new Field(registry, problem, Math.max(budget, LEAST_TIME_LIMIT));
}

/** The norm, and the problem as it must be to report what that norm needs. */
function measurement(
  registry: Registry,
  problem: Problem,
  settings: Settings,
  archived?: Solved,
): { problem: Problem; norm: Norm; state?: string } {
  const { entry, system } = new Planner(registry, problem);
  const report = entry.model.stateReport?.(system);
  const isReported =
    report &&
    (archived?.result.data[report.variable]?.re.length ?? (archived ? 0 : report.size)) ===
      report.size;
  const norm = settings.norm ?? (isReported && report.size <= STATE_SIZE ? 'frobenius' : 'max');
  if (norm === 'max' || norm === 'rms') return { problem, norm };
  if (!isReported) {
    throw new InputError(
      `The norm ${norm} needs ρ over time, which ${report ? 'the reference run lacks' : 'this problem does not have'}.`,
      {
        path: ['settings', 'norm'],
        hint: 'Use max or rms.',
      },
    );
  }
  const parameters = { ...problem.parameters, ...report.parameters };
  return { problem: { ...problem, parameters }, norm, state: report.variable };
}

function sizeAxis(registry: Registry, problem: Problem, { size }: Settings): Axis | undefined {
  if (size === undefined) return undefined;
  const place = ['settings', 'size'];
  const axis = readAxis(size, place);
  checkChanges(registry, problem, [[axis.path, axis.values[0]]], () => place);
  if (axis.values.every((value) => typeof value === 'number' && value > 0)) return axis;
  throw new InputError('A size is not a positive number.', {
    path: place,
    hint: 'For example: parameters.space.0.levels=8,16,32',
  });
}

function curveOf(
  entrant: Contender,
  { planner }: Field,
  { repeats, budget }: Settings,
  { executor }: Lab,
  errorOf: (result: Result) => number,
): ReturnType<typeof traceCurve> {
  const watch = new Stopwatch(executor, repeats, budget);
  const [over] = Object.entries(entrant.entry.over ?? {});
  if (over) return listCurve(entrant, over, watch, errorOf);
  const isDense = planner.entry.model.denseMethod?.(planner.system) === entrant.method.id;
  return traceCurve(entrant, isDense ? [] : knobsOf(entrant.method), watch, errorOf);
}

/** One method at fixed settings on each size, until its budget ends. */
async function timeSizes(
  problem: Problem,
  { path, values }: Axis,
  { repeats, budget }: Settings,
  { executor }: Lab,
): Promise<(Point | null)[]> {
  const watch = new Stopwatch(executor, repeats, budget);
  const points: (Point | null)[] = [];
  let goesOn = true;
  for (const value of values) {
    const point: Point | string = goesOn
      ? await watch.time(withValue(problem, path, value), () => NaN)
      : '';
    points.push(typeof point === 'string' ? null : point);
    goesOn &&= typeof point === 'string' ? !points.some(Boolean) : watch.allowsMoreThan(point);
  }
  return points;
}
