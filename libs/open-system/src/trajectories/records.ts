// What is reported of single trajectories: the kept ones with their jumps, and a histogram.
import { evaluateGrid, grid, InputError, numeric, quote, suggest } from '@rholab/core';
import type { Dataset, Variable } from '@rholab/core';
import { linspace, Random, Workspace } from '@rholab/numerics';
import * as z from 'zod';
import { isReal } from '../model/formulas';
import { eigenvalueBounds } from '../model/spectral';
import type { OpenSystem } from '../model/system';
import { countUpTo } from '../outputs/outputs';
import { variableIn } from './columns';
import type { Columns } from './columns';
import type { Follow } from './sampling/trajectory';

export const RECORD_OPTIONS = {
  keepTrajectories: numeric(z.int().min(0).max(100_000))
    .default(0)
    .describe(
      'How many single trajectories to report, with the times and channels of their jumps.',
    ),
  histogram: z
    .strictObject({
      observable: z.string().describe('The name of a Hermitian observable.'),
      time: numeric(z.number())
        .optional()
        .describe('One of the output times; the last if left out.'),
      bins: z
        .union([numeric(z.int().min(1).max(10_000)), grid], {
          error: 'a count, or a grid of edges',
        })
        .default(20)
        .describe('How many equal bins span the range of the operator, or a grid of their edges.'),
    })
    .optional()
    .describe('Reports the share of trajectories whose value of an observable falls in each bin.'),
};
export type RecordOptions = z.output<z.ZodObject<typeof RECORD_OPTIONS>>;

const keptName = (observable: string): string => `${observable}Trajectories`;
const KEPT_NAMES = ['trajectory', 'jump', 'jumpTime', 'jumpChannel', 'jumpTrajectory'];

/** The first of these names that the problem gives to a variable or an index. */
export function takenName(
  { parameters, operators }: OpenSystem,
  names: readonly string[],
): string | undefined {
  const { observables, measures, derived, states } = parameters;
  const taken = { ...observables, ...measures, ...derived, ...states, ...operators.indices };
  return names.find((name) => Object.hasOwn(taken, name));
}

/** Refuses records whose names the problem has given to something else. */
export function checkRecordNames(system: OpenSystem, options: RecordOptions): void {
  const wanted = {
    keepTrajectories: [
      ...KEPT_NAMES,
      ...Object.keys(system.parameters.observables ?? {}).map(keptName),
    ],
    histogram: ['histogram', 'bin'],
  };
  for (const option of ['keepTrajectories', 'histogram'] as const) {
    const clash = options[option] && takenName(system, wanted[option]);
    if (!clash) continue;
    throw new InputError(`This option reports ${quote(clash)}, a name that the problem uses too.`, {
      path: ['options', option],
      hint: 'Choose another name in the problem.',
    });
  }
}

/** The observable and the output time that a histogram reads, by their indices, and its bins' edges. */
export function readHistogram(
  system: OpenSystem,
  { histogram }: RecordOptions,
): { observable: number; time: number; edges: Float64Array } | null {
  if (!histogram) return null;
  const { times, operators } = system;
  const refuse = (key: string, message: string, hint?: string): never => {
    throw new InputError(message, { path: ['options', 'histogram', key], hint });
  };
  const names = operators.observables.map(({ name }) => name);
  const observable = names.indexOf(histogram.observable);
  const found = operators.observables[observable];
  if (!found)
    refuse(
      'observable',
      `There is no observable ${quote(histogram.observable)}.`,
      suggest(histogram.observable, names, 'observables'),
    );
  if (found.dims.length > 0 || !isReal(found))
    refuse(
      'observable',
      'A histogram needs one Hermitian operator.',
      'Give that operator a name of its own under "observables".',
    );
  const { time: wanted = times[times.length - 1], bins } = histogram;
  const time = times.reduce(
    (best, each, k) => (Math.abs(each - wanted) < Math.abs(times[best] - wanted) ? k : best),
    0,
  );
  if (Math.abs(times[time] - wanted) > 1e-6 * times[times.length - 1])
    refuse('time', `${wanted} is not one of the output times.`, `The nearest is ${times[time]}.`);
  if (typeof bins === 'number') {
    const [low, high] = eigenvalueBounds(found.operators[0].at(times[time]));
    const margin = high > low ? 0 : Math.abs(low) || 1;
    return { observable, time, edges: linspace(low - margin, high + margin, bins + 1) };
  }
  const edges = evaluateGrid(system.reader().scope, bins, ['options', 'histogram', 'bins']);
  if (edges.length < 2 || edges.some((edge, k) => edge <= edges[k - 1]))
    refuse(
      'bins',
      'The edges of the bins must be two or more rising numbers.',
      'Write a count, or a grid such as { from: 0, to: 1, points: 21 }.',
    );
  return { observable, time, edges };
}

/** The first trajectories of the ensemble, which are followed once more from their own streams. */
export function keptTrajectories(
  system: OpenSystem,
  columns: Columns,
  count: number,
  seed: number,
  start: () => Follow,
): Partial<Dataset> {
  if (count === 0) return {};
  const jumps = {
    jumpTrajectory: [] as number[],
    jumpTime: [] as number[],
    jumpChannel: [] as number[],
  };
  const kept = columns.observables.map(({ dims, length, complex }) => ({
    dims: ['trajectory', ...dims],
    re: new Float64Array(count * length),
    im: complex ? new Float64Array(count * length) : undefined,
  }));
  Workspace.current.scoped(() => {
    const [follow, row] = [start(), new Float64Array(columns.width)];
    for (let index = 0; index < count; index++) {
      follow(new Random(seed, index), row.fill(0), index, (time, channel) => {
        jumps.jumpTrajectory.push(index);
        jumps.jumpTime.push(time);
        jumps.jumpChannel.push(channel);
      });
      columns.observables.forEach((field, k) => {
        const { re, im } = variableIn(row, field);
        kept[k].re.set(re, index * field.length);
        if (im) kept[k].im?.set(im, index * field.length);
      });
    }
  });
  const data: Record<string, Variable> = Object.fromEntries(
    columns.observables.map(({ name }, k) => [keptName(name), kept[k]]),
  );
  const trajectory = { values: countUpTo(count) };
  if (jumps.jumpTime.length === 0) return { coords: { trajectory }, data };
  for (const [name, values] of Object.entries(jumps))
    data[name] = {
      dims: ['jump'],
      re: Float64Array.from(values),
      unit: name === 'jumpTime' ? system.units.time : undefined,
    };
  return { coords: { trajectory, jump: { values: countUpTo(jumps.jumpTime.length) } }, data };
}
