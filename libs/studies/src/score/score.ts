// The error of another program's output against a run.
import { positiveNumber } from '@rholab/core';
import type { Problem, Result } from '@rholab/core';
import { euclideanNorm, maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { brief, variableOf } from '../labelled';
import { matchColumns } from '../measured/channels';
import { tableSettings } from '../measured/columns';
import {
  deviationOf,
  figureOfDeviations,
  tableOfDeviations,
  warningsOfDeviations,
} from '../measured/deviation';
import { RowLayout } from '../measured/layout';
import { Sampler } from '../measured/sample';
import { solvedOrThrown } from '../measured/solved';
import { refusalOf } from '../paths';
import type { Lab, StudyKind } from '../study';
import { gatherWarnings } from '../warnings';

const settings = z.strictObject({
  ...tableSettings,
  against: z.string().optional().describe('An archived run. Without it, the problem is solved.'),
  tolerance: positiveNumber.optional().describe('A larger error fails the study.'),
});
type Settings = z.output<typeof settings>;

export const score: StudyKind<Settings> = {
  id: 'score',
  settings,

  check(problem, { data, against }, registry) {
    const refusal = against === undefined && refusalOf(registry, problem);
    if (refusal) throw refusal;
    return `a score of ${data[0].values.length} rows`;
  },

  async run(problem, settings, lab) {
    const { id, result } = await referenceOf(problem, settings, lab);
    const { channels, warnings } = matchColumns(settings, result);
    const layout = new RowLayout(channels, result);
    const deviations = channels.map((channel) => {
      new Sampler(result, channel).refuseOutside('Remove such rows, or run over a wider range.');
      const deviation = deviationOf(channel, result);
      layout.add(channel, 'error', [deviation.distances], result.data[channel.variable].unit);
      return deviation;
    });
    const all = Float64Array.from(deviations.flatMap(({ distances }) => Array.from(distances)));
    const [maxError, rmsError] = [maxAbs(all), euclideanNorm(all) / Math.sqrt(all.length)];
    const { errorEstimate } = result.diagnostics;
    if (errorEstimate !== null && maxError > 0 && maxError < 3 * errorEstimate) {
      const message = `The run's own error is about ${brief(errorEstimate)}, so the data may be better than this score. Score them against a tighter run.`;
      warnings.push({ code: 'coarse-reference', message });
    }
    const { tolerance = Infinity } = settings;
    return {
      coords: layout.coords,
      data: {
        ...layout.data,
        maxError: variableOf([], [maxError]),
        rmsError: variableOf([], [rmsError]),
      },
      findings: { against: id, maxError, variables: deviations.map(({ figures }) => figures) },
      tables: [tableOfDeviations(deviations)],
      notes: [
        `The largest error is ${brief(maxError)}, against ${id ? `run ${id}` : 'a run'} by ${result.method}.`,
      ],
      warnings: [
        ...warnings,
        ...warningsOfDeviations(deviations),
        ...gatherWarnings([result], () => 'The run'),
      ],
      figure: figureOfDeviations(deviations, result, [result.method, 'data']),
      ...(maxError > tolerance && {
        failure: `The error of ${brief(maxError)} is above the tolerance of ${tolerance}.`,
      }),
    };
  },
};

function referenceOf(
  problem: Problem,
  { against }: Settings,
  { executor }: Lab,
): Promise<{ id: string | null; result: Result }> {
  return against === undefined ? solvedOrThrown(executor, problem) : executor.recall(against);
}
