// Two archived runs side by side: what was asked differently, and how far the answers lie apart.
import { shapeOf } from '@rholab/core';
import type { Problem, Result, Verdict } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { brief, labelledCoord, unravel, variableOf } from '../labelled';
import type { Channel, Part } from '../measured/channels';
import {
  deviationOf,
  figureOfDeviations,
  tableOfDeviations,
  warningsOfDeviations,
} from '../measured/deviation';
import { Sampler } from '../measured/sample';
import type { StudyKind } from '../study';
import { cellsOf, differencesOf } from './changes';

const MOST_SHOWN = 40;
const VERDICTS: Record<Verdict['verdict'], string> = {
  identical: 'The results are identical.',
  'within-tolerance': 'The results agree within their stated errors, wherever both have values.',
  different: 'The results differ.',
};

const settings = z.strictObject({
  runs: z.array(z.string()).length(2).describe('Two archived runs. The first is the reference.'),
});

export const diff: StudyKind<z.output<typeof settings>> = {
  id: 'diff',
  settings,
  check: () => 'a comparison of two archived runs',

  async run(_, { runs }, { executor }) {
    const [first, second] = [await executor.recall(runs[0]), await executor.recall(runs[1])];
    const [a, b] = [first.result, second.result];
    const changes = differencesOf(askedOf(first.problem, a), askedOf(second.problem, b));
    const names = Object.keys({ ...a.data, ...b.data });
    const channels = names.map((name) => overlapOf(a, b, name));
    const deviations = channels.flatMap((one) =>
      typeof one === 'string' ? [] : deviationOf(one, a),
    );
    const notCompared = names.flatMap((variable, k) =>
      typeof channels[k] === 'string' ? [{ variable, reason: channels[k] }] : [],
    );
    const allowed = (a.diagnostics.errorEstimate ?? 0) + (b.diagnostics.errorEstimate ?? 0);
    const agrees =
      deviations.length > 0 &&
      deviations.every(({ distances, noise }) =>
        distances.every((d, k) => d <= allowed + 4 * noise[k]),
      );
    const verdict = a.digest === b.digest ? 'identical' : agrees ? 'within-tolerance' : 'different';
    const variables = deviations.map(({ figures }) => figures);
    const maxDifference = variables.length > 0 ? maxAbs(variables.map(({ max }) => max)) : null;
    const labels = [first.id.slice(0, 8), second.id.slice(0, 8)] as const;
    const asked = {
      title: changes.length > MOST_SHOWN ? `The first of ${changes.length} changes` : undefined,
      columns: ['changed', ...labels],
      rows: changes.slice(0, MOST_SHOWN).map((change) => [change.path, ...cellsOf(change)]),
    };
    const each = (key: 'max' | 'rms'): number[] => variables.map((figures) => figures[key]);
    return {
      coords: { variable: labelledCoord(variables.map(({ variable }) => variable)) },
      data: {
        maxDifference: variableOf([], [maxDifference]),
        largest: variableOf(['variable'], each('max')),
        rms: variableOf(['variable'], each('rms')),
      },
      findings: {
        runs: [first.id, second.id],
        verdict,
        maxDifference,
        changes,
        variables,
        notCompared,
      },
      tables: [asked, tableOfDeviations(deviations)].filter(({ rows }) => rows.length > 0),
      notes: [
        ...(changes.length === 0 ? ['The problems and settings are the same.'] : []),
        ...notCompared.map(({ variable, reason }) => `${variable} is not compared: ${reason}.`),
        VERDICTS[verdict],
        ...(maxDifference ? [`The largest difference is ${brief(maxDifference)}.`] : []),
      ],
      warnings: warningsOfDeviations(deviations),
      figure: figureOfDeviations(deviations, a, labels),
    };
  },
};

/** A problem with the method and the options that it was solved by. */
function askedOf(problem: Problem, { method, methodVersion, options, seed }: Result): unknown {
  return { ...problem, method, methodVersion, options, seed };
}

/** The second result's values of a variable within the first's range, or why there are none. */
function overlapOf(a: Result, b: Result, variable: string): Channel | string {
  if (!Object.hasOwn(a.data, variable)) return 'only the second run has it';
  if (!Object.hasOwn(b.data, variable)) return 'only the first run has it';
  const [x, y] = [a.data[variable], b.data[variable]];
  const { dims } = y;
  if (x.dims.join() !== dims.join()) return 'its dims differ';
  if (x.unit !== y.unit || dims.some((dim) => a.coords[dim].unit !== b.coords[dim].unit))
    return 'its units differ';
  const shape = shapeOf(b, y);
  const coordinates = dims.map((dim) => {
    const { values, labels } = b.coords[dim];
    return labels?.map((label) => a.coords[dim].labels?.indexOf(label) ?? -1) ?? values;
  });
  const parts: Part[] = x.im || y.im ? ['re', 'im'] : ['re'];
  const channelAt = (rows: number[]): Channel => ({
    ...{ variable, dims, rows },
    at: coordinates.map((values, d) =>
      Float64Array.from(rows, (k) => values[unravel(k, shape)[d]]),
    ),
    parts: parts.map((part) => ({
      part,
      values: Float64Array.from(rows, (k) => y[part]?.[k] ?? 0),
    })),
    sigma: y.stderr && Float64Array.from(rows, (k) => y.stderr?.[k] ?? 0),
  });
  const all = [...y.re.keys()];
  const sampler = new Sampler(a, channelAt(all));
  const inside = all.filter((k) => sampler.isInside(k));
  return inside.length > 0 ? channelAt(inside) : 'its grids do not overlap';
}
