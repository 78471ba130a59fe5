// What is asked of a server about a run or a study, and how that becomes the archive's own records.
import type { ListedStudy, RunSummary } from '@rholab/archive';
import { digestOf, mapArrays } from '@rholab/core';
import type { Coord, Dataset, PartialResult, Variable } from '@rholab/core';

const WORK = 'id title status error progress tags note owner createdAt finishedAt';
export const PROVENANCE =
  'provenance { version commit backend precision device threads runtime platform user host }';
export const RUN = `${WORK} ${PROVENANCE} model method methodVersion options seed backend fork startedAt
  parameterSet { hash } parent { id } comparison { verdict maxDifference } result { digest diagnostics }`;
export const STUDY = `${WORK} kind runs: runCount summary { digest }`;
export const PARTIAL = `partial { samples largestStderr coords { name values unit labels }
  variables { name dims re im stderr unit } }`;

type Numbers = (number | null)[];
export type RemotePartial = Omit<PartialResult, keyof Dataset> & {
  coords: (Coord<Numbers> & { name: string })[];
  variables: (Variable<Numbers> & { name: string })[];
};
export type RemoteRun = Omit<RunSummary, 'parameterSet'> & {
  parameterSet: { hash: string };
  parent: { id: string } | null;
  result: Pick<RunSummary, 'digest' | 'diagnostics'> | null;
};
export type RemoteStudy = ListedStudy & { summary: { digest: string } | null };

const toDate = <T extends Date | null>(date: T): T => date && (new Date(date) as T);

export function toRun({ parameterSet, parent, result, ...run }: RemoteRun): RunSummary {
  return {
    ...{ ...run, parameterSet: parameterSet.hash, parentId: parent?.id ?? null },
    ...(result ?? { digest: null, diagnostics: null }),
    createdAt: toDate(run.createdAt),
    startedAt: toDate(run.startedAt),
    finishedAt: toDate(run.finishedAt),
  };
}

export function toStudy({ summary, ...study }: RemoteStudy): ListedStudy {
  const [createdAt, finishedAt] = [toDate(study.createdAt), toDate(study.finishedAt)];
  return { ...study, createdAt, finishedAt, digest: summary?.digest ?? null };
}

export function toPartial({ coords, variables, ...counts }: RemotePartial): PartialResult {
  const data = variables.map(
    (each) =>
      [each.name, { ...each, im: each.im ?? undefined, stderr: each.stderr ?? undefined }] as const,
  );
  const json = {
    coords: Object.fromEntries(coords.map((each) => [each.name, each])),
    data: Object.fromEntries(data),
  };
  return {
    ...counts,
    ...mapArrays(json, (list) => Float64Array.from(list, (value) => value ?? NaN)),
  };
}

/** JSON writes an infinity as null, so only numbers without a gap can be held to their digest. */
export function toDataset(json: Dataset<(number | null)[]>, digest: string): Dataset {
  let hasGaps = false;
  const dataset = mapArrays(json, (list) => {
    hasGaps ||= list.includes(null);
    return Float64Array.from(list, (value) => value ?? NaN);
  });
  if (hasGaps || digestOf(dataset) === digest) return dataset;
  throw new Error('The numbers from the server do not match their digest.');
}
