// How a finished study is presented, whether it has just ended or comes from the archive.
import type { StudyOutcome, StudySubmission } from '@rholab/archive';
import { digestOf } from '@rholab/core';
import { toJson } from '@rholab/formats';
import type { Document } from '@rholab/formats';
import { figureOf } from '@rholab/plot';
import type { Cell, Study, Summary, Table } from '@rholab/studies';
import { writeOutputs } from '../output';
import { printWarnings } from '../report';
import type { ReportFlags } from '../report';
import { formatNumber, formatSeconds, print, printFigure, printJson, table } from '../terminal';

export interface StudyResult extends Summary {
  readonly counts: { readonly solved: number; readonly reused: number; readonly failed: number };
  readonly seconds: number;
}

type Stored = NonNullable<StudyOutcome['summary']>;
type Reported = Omit<StudySubmission, 'id'> & { readonly id: string | null };

export function toStored({ coords, data, ...rest }: StudyResult): Stored {
  return { dataset: { coords, data }, report: toJson(rest) };
}

export function fromStored({ dataset, report }: Stored): StudyResult {
  return { ...(JSON.parse(report) as StudyResult), ...dataset };
}

export async function reportStudy(
  study: Reported,
  result: StudyResult,
  flags: ReportFlags,
): Promise<void> {
  const { id, title, provenance, createdAt } = study;
  const { kind, problem, settings } = study.definition as Partial<Study>;
  const { coords, data, findings, notes, warnings, counts, seconds, figure } = result;
  const document: Document = {
    ...{
      id,
      title,
      study: kind,
      model: problem?.model,
      settings,
      coords,
      data,
      ...findings,
      notes,
    },
    diagnostics: { seconds, errorEstimate: null, warnings, runs: counts },
    provenance: { ...provenance, digest: digestOf(result), startedAt: createdAt },
  };
  if (flags.json) printJson(document);
  else {
    print(title ?? String(kind));
    printFigure(figure ?? figureOf(result));
    for (const each of result.tables) print(`${formatTable(each)}\n`);
    if (notes.length > 0) print(`${notes.join('\n')}\n`);
    const runs = Object.entries(counts).filter(([, count]) => count > 0);
    print(
      table([
        ['runs', runs.map(([how, count]) => `${count} ${how}`).join(', ') || 'none'],
        ['time', formatSeconds(seconds)],
        ['study', id ?? 'not archived'],
      ]),
    );
  }
  printWarnings(warnings);
  await writeOutputs(document, flags.out, figure);
}

function formatTable({ title, columns, rows, digits = 3 }: Table): string {
  const format = (cell: Cell): string => {
    if (typeof cell === 'string') return cell;
    if (cell === null || !Number.isFinite(cell)) return '-';
    return Number.isSafeInteger(cell) ? String(cell) : formatNumber(cell, digits);
  };
  return `${title ? `${title}\n` : ''}${table([columns, ...rows.map((row) => row.map(format))], '  ')}`;
}
