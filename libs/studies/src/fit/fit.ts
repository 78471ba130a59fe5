// A least-squares fit of any model's parameters to a measured table.
import { InputError, numeric, positiveInteger } from '@rholab/core';
import * as z from 'zod';
import { matchColumns, refuseData } from '../measured/channels';
import type { Channel } from '../measured/channels';
import { tableSettings } from '../measured/columns';
import { solvedOrThrown } from '../measured/solved';
import { withConditions } from '../measured/spectrum';
import { withChanges } from '../paths';
import type { StudyKind } from '../study';
import { Misfit } from './misfit';
import { Predictor } from './predictor';
import { search } from './search';
import type { Task } from './search';
import { summarise } from './summary';
import { readUnknowns, unknownSchema } from './unknown';

const MAX_UNKNOWNS = 100;

const settings = z.strictObject({
  ...tableSettings,
  vary: z.array(unknownSchema).min(1).max(MAX_UNKNOWNS).describe('The parameters to fit.'),
  weights: z
    .enum(['absolute', 'relative', 'none'])
    .default('absolute')
    .describe('Whether a column of errors is taken as it stands, up to a factor, or not at all.'),
  log: z.boolean().default(false).describe('Fits the logarithm of the data.'),
  amplitude: z.boolean().default(false).describe('Fits a factor on each variable.'),
  phase: z.boolean().optional().describe('Makes that factor complex, for data with both parts.'),
  baseline: numeric(
    z.union([z.boolean(), z.int().min(0).max(5)], { error: 'a degree from 0 to 5' }),
  )
    .default(false)
    .describe('Fits a constant beneath each variable, or a polynomial of this degree.'),
  shift: z.boolean().default(false).describe("Fits an offset of the data's last coord."),
  iterations: positiveInteger.default(100).describe('The most steps to take.'),
});

export const fit: StudyKind<z.output<typeof settings>> = {
  id: 'fit',
  settings,

  check(problem, { vary, data, log, baseline, amplitude, phase }, registry) {
    readUnknowns(vary, withConditions(problem, data, registry).problem, registry);
    if (log && baseline !== false) {
      throw new InputError('A baseline cannot be fitted on a logarithmic scale.', {
        path: ['settings', 'baseline'],
        hint: 'Add a constant to the variable in the problem, and vary that.',
      });
    }
    if (phase && (log || !amplitude)) {
      throw new InputError('A phase belongs to an amplitude, on a linear scale.', {
        path: ['settings', 'phase'],
        hint: log ? 'Fit without --log.' : 'Add --amplitude.',
      });
    }
    return `a fit of ${vary.length} ${vary.length === 1 ? 'parameter' : 'parameters'} to ${data[0].values.length} rows`;
  },

  async run(typed, settings, lab) {
    const { problem: given, warnings: differences } = withConditions(
      typed,
      settings.data,
      lab.registry,
    );
    const unknowns = readUnknowns(settings.vary, given, lab.registry);
    const problem = withChanges(
      given,
      unknowns.map(({ path, start }) => [path, start]),
    );
    const { result } = await solvedOrThrown(lab.executor, problem);
    const { channels, warnings } = matchColumns(settings, result, settings.amplitude);
    const misfit = new Misfit(channels, settings);
    const shift = settings.shift ? shiftOf(channels) : undefined;
    const count = unknowns.length + misfit.terms.length + (shift ? 1 : 0);
    const least = misfit.isWeighted && settings.weights === 'absolute' ? count : count + 1;
    if (misfit.points < least) {
      refuseData(
        `The data hold ${misfit.points} values, and this fit needs at least ${least}.`,
        'Vary fewer parameters, or measure more.',
      );
    }
    const predictor = new Predictor(lab, problem, result, channels, shift?.dim);
    await predictor.findGrids();
    const task = { channels, unknowns, shift, predictor, misfit, iterations: settings.iterations };
    const summary = summarise(task, await search(task), settings);
    return { ...summary, warnings: [...differences, ...warnings, ...summary.warnings] };
  },
};

function shiftOf(channels: readonly Channel[]): Task['shift'] {
  const { dims, at } = channels.find((channel) => channel.dims.length > 0) ?? channels[0];
  const x = at.at(-1)?.toSorted() ?? [];
  const span = x[x.length - 1] - x[0];
  if (span > 0) return { dim: dims[dims.length - 1], span };
  throw new InputError('The data run along no coord.', {
    path: ['settings', 'shift'],
    hint: 'Leave this out.',
  });
}
