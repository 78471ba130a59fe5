// How a finished run is presented, whether it has just been solved or comes from the archive.
import type { Diagnostics, PartialResult, Result, Variable, Warning } from '@rholab/core';
import { figureOf } from '@rholab/plot';
import { runDocument } from '@rholab/service/documents';
import type { ReportedRun } from '@rholab/service/documents';
import { writeOutputs } from './output';
import {
  formatNumber,
  formatSeconds,
  inform,
  print,
  printFigure,
  printJson,
  table,
} from './terminal';

export interface ReportFlags {
  readonly json?: boolean;
  readonly out?: readonly string[];
}

export function printWarnings(warnings: readonly Warning[]): void {
  for (const { code, message } of warnings) inform(`warning: ${message} [${code}]`);
}

/** `facts` are further rows for the summary. */
export async function report(
  run: ReportedRun,
  result: Result,
  flags: ReportFlags,
  facts: string[][] = [],
): Promise<void> {
  const document = runDocument(run, result);
  const { seconds, errorEstimate, warnings, choice, samples, remarks } = result.diagnostics;
  if (flags.json) printJson(document);
  else {
    print(run.title ?? result.model);
    printFigure(figureOf(result));
    const scalars = Object.entries(result.data).filter(([, { dims }]) => dims.length === 0);
    const rows = [
      ...scalars.map(([name, variable]) => [name, formatScalar(variable)]),
      ['method', `${result.method}${typeof choice === 'string' ? `, since ${choice}` : ''}`],
      ...(typeof samples === 'number' ? [['ensemble', describeEnsemble(result.diagnostics)]] : []),
      ...Object.entries((remarks ?? {}) as Record<string, string>),
      ['error estimate', errorEstimate === null ? 'none' : formatNumber(errorEstimate, 2)],
      ['time', formatSeconds(seconds)],
      ...facts,
      ['run', run.id ?? 'not archived'],
    ];
    print(table(rows));
  }
  printWarnings(warnings);
  await writeOutputs(document, flags.out);
}

/** From a stochastic method's diagnostics, or from a partial result. */
export function describeEnsemble(facts: Diagnostics | PartialResult): string {
  const { samples, largestStderr, resumedFrom } = facts as Record<
    string,
    number | null | undefined
  >;
  return [
    `${samples} samples`,
    resumedFrom ? `, ${resumedFrom} of them from a checkpoint` : '',
    largestStderr ? `; standard errors up to ${formatNumber(largestStderr, 2)}` : '',
  ].join('');
}

export function formatScalar({ re, im, stderr, unit }: Variable): string {
  const imaginary = im ? ` ${im[0] < 0 ? '-' : '+'} ${formatNumber(Math.abs(im[0]))}i` : '';
  return `${formatNumber(re[0])}${imaginary}${stderr ? ` ± ${formatNumber(stderr[0], 2)}` : ''}${unit ? ` ${unit}` : ''}`;
}
