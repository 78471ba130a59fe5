// How a finished study is presented, whether it has just ended or comes from the archive.
import { figureOf } from '@rholab/plot';
import { studyDocument } from '@rholab/service/documents';
import type { ReportedStudy, StudyResult } from '@rholab/service/documents';
import type { Cell, Table } from '@rholab/studies';
import { writeOutputs } from '../output';
import { printWarnings } from '../report';
import type { ReportFlags } from '../report';
import { formatNumber, formatSeconds, print, printFigure, printJson, table } from '../terminal';

export async function reportStudy(
  study: ReportedStudy,
  result: StudyResult,
  flags: ReportFlags,
  facts: string[][] = [],
): Promise<void> {
  const { id, title, definition } = study;
  const { notes, warnings, counts, seconds, figure } = result;
  const document = studyDocument(study, result);
  if (flags.json) printJson(document);
  else {
    print(title ?? definition.kind);
    printFigure(figure ?? figureOf(result));
    for (const each of result.tables) print(`${formatTable(each)}\n`);
    if (notes.length > 0) print(`${notes.join('\n')}\n`);
    const runs = Object.entries(counts).filter(([, count]) => count > 0);
    print(
      table([
        ['runs', runs.map(([how, count]) => `${count} ${how}`).join(', ') || 'none'],
        ['time', formatSeconds(seconds)],
        ...facts,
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
