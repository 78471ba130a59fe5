// Runs and studies in the form that is printed, written to files and downloaded.
import type { StudyOutcome, StudySubmission } from '@rholab/archive';
import type { Provenance } from '@rholab/archive/deposit';
import { digestOf } from '@rholab/core';
import type { Result } from '@rholab/core';
import { toJson } from '@rholab/formats';
import type { Document } from '@rholab/formats';
import type { Study, Summary } from '@rholab/studies';

export interface ReportedRun {
  readonly id: string | null;
  readonly title: string | null;
  readonly parentId: string | null;
  readonly startedAt: Date | null;
  readonly finishedAt: Date | null;
  readonly provenance: Provenance | null;
}

export type ReportedStudy = Omit<StudySubmission, 'id'> & { readonly id: string | null };

export interface StudyResult extends Summary {
  readonly counts: { readonly solved: number; readonly reused: number; readonly failed: number };
  readonly seconds: number;
}

type Stored = NonNullable<StudyOutcome['summary']>;

export function toStored({ coords, data, ...rest }: StudyResult): Stored {
  return { dataset: { coords, data }, report: toJson(rest) };
}

export function fromStored({ dataset, report }: Stored): StudyResult {
  return { ...(JSON.parse(report) as StudyResult), ...dataset };
}

export function runDocument(run: ReportedRun, result: Result): Document {
  const { id, title, parentId, startedAt, finishedAt, provenance } = run;
  const { model, method, methodVersion, options, seed, coords, data, diagnostics, digest } = result;
  return {
    ...{ id, title, model, method, options, seed, coords, data, diagnostics },
    provenance: { ...provenance, digest, methodVersion, parent: parentId, startedAt, finishedAt },
  };
}

export function studyDocument(study: ReportedStudy, result: StudyResult): Document {
  const { id, title, provenance, createdAt } = study;
  const { kind, problem, settings } = study.definition as Partial<Study>;
  const { coords, data, findings, notes, warnings, counts, seconds } = result;
  return {
    ...{ id, title, study: kind, model: problem?.model, settings, coords, data },
    ...{ ...findings, notes },
    diagnostics: { seconds, errorEstimate: null, warnings, runs: counts },
    provenance: { ...provenance, digest: digestOf(result), startedAt: createdAt },
  };
}
