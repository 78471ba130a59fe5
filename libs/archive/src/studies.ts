import { canonicalJson, digestOf, hashText, InputError, quote } from '@rholab/core';
import type { Dataset } from '@rholab/core';
import { inStatements, toChunks, toDataset } from './arrays';
import type { Layout } from './arrays';
import type { Database } from './database';
import type { Prisma } from './generated/client';
import type { Provenance } from './provenance';
import type { RunStatus } from './records';

/** What was asked for. The archive does not look inside the definition. */
export interface StudySubmission {
  readonly id: string;
  readonly title: string | null;
  readonly definition: { readonly kind: string };
  readonly source: string | null;
  readonly overrides: readonly string[];
  readonly provenance: Provenance;
  readonly createdAt: Date;
}

/** How a study ended. `report` is the JSON of all that is not an array. */
export interface StudyOutcome {
  readonly summary: { readonly dataset: Dataset; readonly report: string } | null;
  readonly error: string | null;
  readonly runIds: readonly string[];
}

export interface ListedStudy {
  readonly id: string;
  readonly kind: string;
  readonly title: string | null;
  readonly status: RunStatus;
  readonly error: string | null;
  readonly createdAt: Date;
  readonly finishedAt: Date | null;
  readonly runs: number;
}

export interface StoredStudy extends StudySubmission, StudyOutcome {
  readonly status: RunStatus;
}

/** The studies of an archive. */
export class Studies {
  constructor(private readonly database: Database) {}

  /** Records that a study has begun. Its runs are saved one by one, as they finish. */
  async begin(study: StudySubmission): Promise<void> {
    await this.prisma.study.createMany({ data: rowOf(study) });
  }

  /** Stores the outcome. It takes the place of every unfinished attempt at the same study. */
  async finish(study: StudySubmission, { summary, error, runIds }: StudyOutcome): Promise<void> {
    const row = rowOf(study);
    const stored = summary && toChunks(summary.dataset);
    await this.prisma.$transaction(async (tx) => {
      await tx.study.deleteMany({ where: { hash: row.hash, status: 'RUNNING' } });
      await tx.study.createMany({
        data: {
          ...row,
          status: error === null ? 'SUCCEEDED' : 'FAILED',
          error,
          finishedAt: new Date(),
          report: summary?.report,
          digest: summary && digestOf(summary.dataset),
          layout: stored?.layout as Prisma.InputJsonValue | undefined,
        },
      });
      const chunks = stored?.chunks.map((bytes, index) => ({ studyId: study.id, index, bytes }));
      for (const data of inStatements(chunks ?? [])) await tx.studyChunk.createMany({ data });
      await tx.$executeRaw`
        INSERT INTO "StudyRun" ("studyId", "runId")
        SELECT ${study.id}, id FROM "Run" WHERE id = ANY(${runIds}::text[])`;
    });
  }

  /** Newest first. */
  async list(limit?: number): Promise<ListedStudy[]> {
    const rows = await this.prisma.study.findMany({
      orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
      take: limit,
      select: {
        ...{ id: true, kind: true, title: true, status: true, error: true },
        ...{ createdAt: true, finishedAt: true, _count: { select: { runs: true } } },
      },
    });
    return rows.map(({ _count, ...study }) => ({ ...study, runs: _count.runs }));
  }

  /** The id of the study that starts with `prefix`, if any does. No other study or run may share it. */
  async identify(prefix: string): Promise<string | null> {
    const start = prefix.toLowerCase();
    if (!/^[0-9a-f-]+$/.test(start)) return null;
    const query = { where: { id: { startsWith: start } }, select: { id: true }, take: 3 } as const;
    const studies = await this.prisma.study.findMany(query);
    if (studies.length === 0) return null;
    const ids = [...studies, ...(await this.prisma.run.findMany(query))].map(({ id }) => id);
    if (ids.length === 1) return ids[0];
    throw new InputError(`Several runs or studies start with ${quote(prefix)}.`, {
      hint: `Give more of the id: ${ids.join(', ')}`,
    });
  }

  /** A whole study, with its numbers checked against their digest. */
  async read(id: string): Promise<StoredStudy> {
    const row = await this.prisma.study.findUniqueOrThrow({
      where: { id },
      include: { chunks: { orderBy: { index: 'asc' } }, runs: { select: { runId: true } } },
    });
    const { title, status, source, overrides, error, createdAt, report, digest } = row;
    const chunks = row.chunks.map(({ bytes }) => bytes);
    const layout = row.layout as unknown as Layout;
    return {
      ...{ id, title, status, source, overrides, error, createdAt },
      definition: JSON.parse(row.definition) as StoredStudy['definition'],
      provenance: row.provenance as unknown as Provenance,
      runIds: row.runs.map(({ runId }) => runId),
      summary:
        report !== null && digest !== null
          ? { report, dataset: toDataset(layout, chunks, digest, `study ${id}`) }
          : null,
    };
  }

  private get prisma(): Database['prisma'] {
    return this.database.prisma;
  }
}

function rowOf({ overrides, provenance, ...study }: StudySubmission): Prisma.StudyCreateManyInput {
  const { id, title, source, createdAt } = study;
  const definition = canonicalJson(study.definition);
  return {
    ...{ id, title, source, createdAt, definition },
    kind: study.definition.kind,
    status: 'RUNNING',
    hash: hashText(definition),
    overrides: [...overrides],
    provenance: { ...provenance },
  };
}
