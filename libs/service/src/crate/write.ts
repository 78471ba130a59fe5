import type { FinishedRun, Holdings, Kind, StoredStudy } from '@rholab/archive';
import { digestOf } from '@rholab/core';
import { filesOf, METADATA } from './layout';
import { describeCrate } from './metadata';
import { checkSize, pack } from './zip';
import type { Files } from './zip';

const TOO_LARGE = 'Export fewer at a time. `rholab copy` moves a whole archive.';

export function writeCrate(holdings: Holdings): Promise<Uint8Array> {
  const files: Files = new Map();
  let bytes = 0;
  const encode = (text: string): Uint8Array => {
    const content = Buffer.from(text);
    checkSize((bytes += content.length), files.size + 1, TOO_LARGE);
    return content;
  };
  const add = (kind: Kind, id: string, input: unknown, output: unknown): void => {
    const paths = filesOf(kind, id);
    files.set(paths.input, encode(JSON.stringify(input, null, 1)));
    files.set(paths.output, encode(JSON.stringify(output, asLists)));
  };
  for (const study of holdings.studies)
    add('study', study.id, study.definition, studyRecord(study));
  for (const run of holdings.runs) add('run', run.id, run.problem, runRecord(run));
  const metadata = encode(JSON.stringify(describeCrate(holdings, files), null, 1));
  return pack(new Map([[METADATA, metadata], ...files]));
}

/** JSON has no infinity, so that is spelt out. NaN becomes null. */
function asLists(_: string, value: unknown): unknown {
  if (!(value instanceof Float64Array)) return value;
  return Array.from(value, (number) => (Math.abs(number) === Infinity ? String(number) : number));
}

function runRecord({ problem: _, result, ...run }: FinishedRun): unknown {
  return { ...run, ...result };
}

function studyRecord({ definition: _, summary, ...study }: StoredStudy): unknown {
  if (!summary) return study;
  const { dataset, report } = summary;
  return { ...study, report: JSON.parse(report) as unknown, digest: digestOf(dataset), ...dataset };
}
