// Benchmarks of several problems, summarised as one ranking for each.
import type { Figure } from '@rholab/plot';
import { runStudy } from '../kinds';
import type { Study } from '../kinds';
import { brief, labelledCoord, variableOf } from '../labelled';
import type { Cell, Lab, Summary } from '../study';
import type { Standing } from './ranking';

/** `benchmarks` holds a checked study of the kind `benchmark` under each problem's name. */
export async function runSuite(benchmarks: Record<string, Study>, lab: Lab): Promise<Summary> {
  const names = Object.keys(benchmarks);
  const summaries: Summary[] = [];
  for (const [index, name] of names.entries()) {
    const progress = (fraction: number): void => lab.progress((index + fraction) / names.length);
    summaries.push(await runStudy(benchmarks[name], { ...lab, progress }));
  }
  const rankings = summaries.map(({ findings }) => findings.ranking as Standing[]);
  const labels = [...new Set(rankings.flat().map(({ label }) => label))];
  const standings = labels.map((label) =>
    rankings.map((ranking) => ranking.find((each) => each.label === label)),
  );
  const grid = (
    pick: (standing: Standing) => number | null,
    unit?: string,
  ): Summary['data'][string] =>
    variableOf(
      ['method', 'problem'],
      standings.flat().map((standing) => standing && pick(standing)),
      unit,
    );
  const cell = (standing: Standing | undefined, problem: number): Cell => {
    if (!standing) return null;
    const { theoryError } = standing;
    const isOff =
      theoryError && theoryError > Number(benchmarks[names[problem]].settings.tolerance);
    return standing.rank === null
      ? 'not met'
      : `${standing.rank} (${brief(1000 * standing.seconds)} ms${isOff ? `, theory off by ${brief(theoryError, 1)}` : ''})`;
  };
  const panels: Figure['panels'] = summaries.flatMap(({ figure }, k) =>
    (figure?.panels.slice(0, 1) ?? []).map((panel) => ({ ...panel, title: names[k] })),
  );
  const failed = names.filter((_, k) => summaries[k].failure);
  return {
    coords: { method: labelledCoord(labels), problem: labelledCoord(names) },
    data: {
      rank: grid(({ rank }) => rank),
      seconds: grid(({ seconds }) => seconds, 's'),
      error: grid(({ error }) => error),
      order: grid(({ order }) => order),
    },
    findings: {
      problems: Object.fromEntries(names.map((name, k) => [name, summaries[k].findings])),
    },
    tables: [
      {
        title: "Rank, and the time to meet each problem's tolerance",
        columns: ['method', ...names],
        rows: labels.map((label, k) => [label, ...standings[k].map(cell)]),
      },
    ],
    notes: summaries.map(({ findings: { reference, norm } }, k) => {
      const against = (reference as { description: string } | null)?.description ?? 'nothing';
      return `${names[k]}: ${String(norm)} error within ${brief(Number(benchmarks[names[k]].settings.tolerance))}, against ${against}.`;
    }),
    warnings: summaries.flatMap(({ warnings }, k) =>
      warnings.map(({ code, message }) => ({ code, message: `${names[k]}: ${message}` })),
    ),
    figure: { panels },
    ...(failed.length > 0 && { failure: `No method gave a result on ${failed.join(', ')}.` }),
  };
}
