// Whether a result has converged: an error budget by setting, and the cheapest settings that meet it.
import { AUTO, InputError, numeric, Planner, positiveNumber, withValue } from '@rholab/core';
import type { Equation, Method, Problem, Registry, Truncation } from '@rholab/core';
import type { Figure, Series } from '@rholab/plot';
import * as z from 'zod';
import { sharedVariables } from '../accuracy/distance';
import { knobsOf, levelsKnob } from '../accuracy/knobs';
import type { Knob } from '../accuracy/knobs';
import { brief, labelledCoord, variableOf } from '../labelled';
import { refusalOf } from '../paths';
import type { Cell, StudyKind, Summary } from '../study';
import { Search } from './search';
import type { Assessment, Share } from './search';

const settings = z.strictObject({
  tolerance: numeric(z.number().positive())
    .default(1e-6)
    .describe('The error allowed in any reported value.'),
  levels: z.array(z.string()).default([]).describe('The parts whose truncation is raised too.'),
  budget: positiveNumber.default(600).describe('The seconds of solving that may be spent in all.'),
});
type Settings = z.output<typeof settings>;

const BASES: Record<Share['basis'], string> = {
  tightening: 'from tighter runs',
  sampling: 'three standard errors',
  estimate: "at its limit; the method's own estimate",
  'no effect': 'has no effect',
  unknown: 'could not be measured',
};

export const converge: StudyKind<Settings> = {
  id: 'converge',
  settings,

  check(problem, settings, registry) {
    return `a convergence check of ${prepare(problem, settings, registry).method.id} to ${brief(settings.tolerance)}`;
  },

  async run(problem, settings, lab) {
    const { method, knobs } = prepare(problem, settings, lab.registry);
    const search = new Search(lab, knobs, settings.tolerance, settings.budget);
    const start = await search.solve({ ...problem, method: method.id });
    if (typeof start === 'string') {
      const failure = `Not converged: ${start.replace('a tighter run', 'the first run')}`;
      const findings = { converged: false, method: method.id };
      return { coords: {}, data: {}, findings, tables: [], notes: [], warnings: [], failure };
    }
    const { best, obstacle } = await search.tighten(start);
    return summarise(
      obstacle ? best : await search.loosen(best),
      search.history,
      settings,
      obstacle,
    );
  },
};

function prepare(
  problem: Problem,
  { levels }: Settings,
  registry: Registry,
): { method: Method; knobs: Knob[] } {
  const planner = new Planner(registry, problem);
  let { method } = planner.plan();
  const { model } = planner.entry;
  let larger = problem;
  const systems = new WeakMap<Problem, unknown>([[problem, planner.system]]);
  const truncations = [...new Set(levels)].map((part, k) => {
    const truncationOf = (of: Problem): Truncation => {
      try {
        if (!systems.has(of)) systems.set(of, new Planner(registry, of).system);
        if (model.truncation) return model.truncation(systems.get(of), part);
        throw new InputError(`The model ${model.id} has no truncated parts.`);
      } catch (error) {
        throw error instanceof InputError ? error.at({ path: ['settings', 'levels', k] }) : error;
      }
    };
    const knob = levelsKnob(part, truncationOf, problem);
    const { levels: now } = truncationOf(problem);
    const refusal = refusalOf(registry, {
      ...withValue(problem, knob.path, now + 1),
      method: AUTO,
    });
    if (refusal) {
      throw new InputError(`The levels of ${part} cannot be raised. ${refusal.message}`, {
        path: ['settings', 'levels', k],
        hint: 'Name a part that stands for an oscillator, and whose operators are expressions.',
      });
    }
    truncationOf(withValue(problem, knob.path, now + 1));
    larger = withValue(larger, knob.path, 2 * now + 8);
    return knob;
  });
  // One method serves throughout, so `auto` chooses it for the size that the problem may grow to.
  if (larger !== problem && !refusalOf(registry, larger))
    ({ method } = new Planner(registry, larger).plan());
  return { method, knobs: [...knobsOf(method), ...truncations] };
}

function summarise(
  final: Assessment,
  history: readonly Assessment[],
  { tolerance }: Settings,
  obstacle?: string,
): Summary {
  const { at, shares, rest, total } = final;
  const { result } = at;
  const [given] = history;
  const cell = (value: unknown): Cell =>
    typeof value === 'number' ? value : (JSON.stringify(value) ?? null);
  const flags = shares
    .filter(({ knob, basis }) => basis !== 'no effect' && knob.value(at) !== undefined)
    .map(({ knob }) => `--set ${knob.path}=${JSON.stringify(knob.value(at))}`);
  const error = (value: number): string => (value < Infinity ? `about ${brief(value)}` : 'unknown');
  const { name, exact } = result.diagnostics.equation as Equation;
  const uncompared = sharedVariables(result, result).filter(
    (variable) => !sharedVariables(result, given.at.result).includes(variable),
  );
  const names = shares.map(({ knob }) => knob.name);
  return {
    coords: { option: labelledCoord([...names, 'rest']) },
    data: {
      error: variableOf(['option'], [...shares.map((share) => share.error), rest]),
      errorAsGiven: variableOf(
        ['option'],
        [...shares.map(({ knob }) => errorIn(given, knob)), given.rest],
      ),
      value: variableOf(['option'], [...shares.map(({ knob }) => Number(knob.value(at))), null]),
      totalError: variableOf([], [total]),
    },
    findings: {
      converged: !obstacle,
      convergedAsGiven: given.total <= tolerance,
      ...{ method: result.method, options: result.options, run: at.id },
      budget: shares.map(({ knob, error, basis }) => ({
        option: knob.name,
        path: knob.path,
        value: knob.value(at),
        error,
        basis,
      })),
    },
    tables: [
      {
        title: 'Error budget',
        columns: [
          'setting',
          'as given',
          'error',
          obstacle ? 'best reached' : 'cheapest',
          'error',
          '',
        ],
        rows: [
          ...shares.map(({ knob, error, basis }): Cell[] => [
            ...[knob.name, cell(knob.value(given.at)), errorIn(given, knob)],
            ...[cell(knob.value(at)), error, BASES[basis]],
          ]),
          ['the rest', '', given.rest, '', rest, 'what no setting removes'],
          ['total', '', given.total, '', total, ''],
        ],
      },
    ],
    notes: [
      `As given, the error of ${result.method} is ${error(given.total)}, and the tolerance ${brief(tolerance)}.`,
      `${obstacle ? 'Not converged. The best settings reached' : 'Converged. The cheapest settings found'}: --method ${[result.method, ...flags].join(' ')}`,
      ...(at.id ? [`Their run is ${at.id}.`] : []),
      ...(exact ? [] : [`The ${name} is an approximation, whose own error is not in this budget.`]),
      ...(uncompared.length > 0
        ? [`Not compared, since their shape changes: ${uncompared.join(', ')}.`]
        : []),
    ],
    warnings: result.diagnostics.warnings,
    figure: figureOf(history, final, tolerance),
    ...(obstacle && {
      failure: `Not converged to ${brief(tolerance)}: ${obstacle} The error is ${error(total)}.`,
    }),
  };
}

/** Each share of the error from the given settings on, and last at the cheapest ones. */
function figureOf(history: readonly Assessment[], final: Assessment, tolerance: number): Figure {
  const rounds = history.includes(final) ? history : [...history, final];
  const x = rounds.map((_, round) => round);
  const xNames = x.map((k) => (k === 0 ? 'as given' : k < history.length ? `${k}` : 'cheapest'));
  const line = (label: string, error: (round: Assessment) => number | null): Series => ({
    ...{ label, x, style: 'both' },
    y: rounds.map(error),
  });
  const series = [
    ...final.shares
      .filter(({ knob }) => rounds.some((round) => errorIn(round, knob)))
      .map(({ knob }) => line(knob.name, (round) => errorIn(round, knob))),
    line('the rest', ({ rest }) => rest),
    { label: 'error allowed', x: [-0.25, x.length - 0.75], y: [tolerance, tolerance] },
  ];
  return { panels: [{ xLabel: 'round', yLabel: 'error', yScale: 'log', xNames, series }] };
}

function errorIn({ shares }: Assessment, knob: Knob): number | null {
  return shares.find((share) => share.knob === knob)?.error ?? null;
}
