import { formatBytes } from '@rholab/core';
import { plannerFor } from '@rholab/registry';
import { loadProblem } from '../load';
import type { ProblemFlags } from '../load';
import { printWarnings } from '../report';
import { readStudyFile } from '../study/file';
import { formatSeconds, print, printJson, table } from '../terminal';

export async function check(file: string, flags: ProblemFlags & { json?: boolean }): Promise<void> {
  if (readStudyFile(file)) return (await import('./study')).checkStudyFile(file, flags);
  const { problem, locate } = await loadProblem(file, flags);
  try {
    const planner = plannerFor(problem);
    const { model, method, options, reason, warnings } = planner.plan();
    const survey = [...planner.survey()];
    if (flags.json) {
      const methods = survey.map(([{ id }, forecast]) =>
        typeof forecast === 'string'
          ? { id, suits: false, reason: forecast }
          : { id, suits: true, seconds: forecast.seconds, bytes: forecast.bytes },
      );
      printJson({ valid: true, model, method: method.id, options, reason, methods, warnings });
    } else {
      print(
        `The problem is valid. It would be solved by ${method.id}${reason ? `, since ${reason}` : ''}.\n`,
      );
      const rows = survey.map(([{ id }, forecast]) => [
        id,
        typeof forecast === 'string'
          ? `does not suit: ${forecast}`
          : `about ${formatSeconds(Math.max(1e-3, forecast.seconds))} and ${formatBytes(forecast.bytes)}`,
      ]);
      print(table(rows, '  '));
    }
    printWarnings(warnings);
  } catch (error) {
    throw locate(error);
  }
}
