import { canonicalJson, digestOf, hashText } from '@rholab/core';
import type { Dataset } from '@rholab/core';
import { inStatements, toChunks, toDataset } from './arrays';
import type { Layout } from './arrays';
import type { Database } from './database';
import type { Prisma } from './generated/client';
import type { Provenance } from './provenance';
import type { Remarks, RunStatus } from './records';
import type { Transaction } from './rows';

/** What was asked for. The archive does not look inside the definition. */
export interface StudySubmission {
  readonly id: string;
  readonly title: string | null;
  readonly definition: { readonly kind: string };
  readonly source: string | null;
  readonly overrides: readonly string[];
  readonly provenance: Provenance;
  readonly createdAt: Date;
  /** The name of the token that asked for it. */
  readonly owner?: string | null;
}

/** How a study ended. `report` is the JSON of all that is not an array. */
export interface StudyOutcome {
  readonly summary: { readonly dataset: Dataset; readonly report: string } | null;
  readonly error: string | null;
  readonly runIds: readonly string[];
}

export interface ListedStudy extends Remarks {
  readonly id: string;
  readonly kind: string;
  readonly title: string | null;
  readonly status: RunStatus;
  readonly error: string | null;
  readonly createdAt: Date;
  readonly finishedAt: Date | null;
  readonly runs: number;
  readonly owner: string | null;
  readonly progress: number;
  readonly digest: string | null;
}

export interface StudyFilter {
  readonly ids?: readonly string[];
  readonly kind?: string | null;
  readonly status?: RunStatus | null;
  readonly tags?: readonly string[] | null;
  /** A part of its title. */
  readonly text?: string | null;
}

export interface StoredStudy extends StudySubmission, StudyOutcome, Remarks {
  readonly status: RunStatus;
  readonly finishedAt: Date | null;
  /** Whether it may take archived runs. */
  readonly reuse?: boolean;
}

export interface StudyDetails extends Pick<
  StudySubmission,
  'id' | 'definition' | 'source' | 'overrides' | 'provenance'
> {
  readonly report: string | null;
  readonly layout: Layout | null;
}

/** The studies of an archive. */
export class Studies {
  constructor(private readonly database: Database) {}

  /** Records that a study has begun. Its runs are saved one by one, as they finish. */
  async begin(study: StudySubmission): Promise<void> {
    await this.prisma.study.createMany({ data: studyRow(study) });
  }

  /** Stores the outcome. It takes the place of every command's unfinished attempt at the same study. */
  async finish(study: StudySubmission, outcome: StudyOutcome): Promise<void> {
    const { id, hash } = studyRow(study);
    await this.prisma.$transaction(async (tx) => {
      await tx.study.deleteMany({ where: { hash, status: 'RUNNING', attempts: 0, NOT: { id } } });
      await insertStudy(tx, study, outcome);
    });
  }

  /** Ends a study that a worker holds. False if its claim no longer stands. */
  finishClaimed(
    { id, attempts }: { id: string; attempts: number },
    outcome: StudyOutcome,
    provenance: Provenance,
  ): Promise<boolean> {
    return this.prisma.$transaction((tx) =>
      writeOutcome(tx, { id, attempts, status: 'RUNNING' }, outcome, {
        provenance: { ...provenance },
      }),
    );
  }

  /** Newest first. `after` is the id of the study before the page. */
  async list(filter: StudyFilter, limit?: number, after?: string | null): Promise<ListedStudy[]> {
    const rows = await this.prisma.study.findMany({
      where: conditions(filter),
      orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
      take: limit,
      ...(after && { cursor: { id: after }, skip: 1 }),
      select: {
        ...{ id: true, kind: true, title: true, status: true, error: true, digest: true },
        ...{ tags: true, note: true, owner: true, progress: true },
        ...{ createdAt: true, finishedAt: true, _count: { select: { runs: true } } },
      },
    });
    return rows.map(({ _count, ...study }) => ({ ...study, runs: _count.runs }));
  }

  count(filter: StudyFilter): Promise<number> {
    return this.prisma.study.count({ where: conditions(filter) });
  }

  /** The methods that a study's runs used. */
  methodsOf(id: string): Promise<{ model: string; method: string }[]> {
    return this.prisma.$queryRaw`
      SELECT DISTINCT r."modelId" AS model, r.method FROM "Run" r JOIN "StudyRun" link ON link."runId" = r.id
      WHERE link."studyId" = ${id} ORDER BY model, method`;
  }

  /** All of some studies but their arrays, in no order. */
  async details(ids: readonly string[]): Promise<StudyDetails[]> {
    const rows = await this.prisma.study.findMany({ where: { id: { in: [...ids] } } });
    return rows.map(({ id, definition, source, overrides, provenance, report, layout }) => ({
      ...{ id, source, overrides, report },
      definition: JSON.parse(definition) as StudyDetails['definition'],
      provenance: provenance as unknown as Provenance,
      layout: layout as unknown as Layout | null,
    }));
  }

  /** For each file's text, the newest study that was made from it unchanged, preferring one that succeeded. */
  latestOf(sources: readonly string[]): Promise<{ source: string; id: string }[]> {
    return this.prisma.$queryRaw`
      SELECT DISTINCT ON (source) source, id FROM "Study" WHERE source = ANY(${sources}::text[]) AND overrides = '{}'
      ORDER BY source, status = 'SUCCEEDED' DESC, "createdAt" DESC`;
  }

  /** The studies that made or reused each of some runs. */
  linksOf(runIds: readonly string[]): Promise<{ runId: string; studyId: string }[]> {
    return this.prisma.studyRun.findMany({ where: { runId: { in: [...runIds] } } });
  }

  /** A whole study, with its numbers checked against their digest. */
  async read(id: string): Promise<StoredStudy> {
    const row = await this.prisma.study.findUniqueOrThrow({
      where: { id },
      include: { chunks: { orderBy: { index: 'asc' } }, runs: { select: { runId: true } } },
    });
    const { title, status, source, overrides, error, createdAt, report, digest } = row;
    const { finishedAt, tags, note, owner, reuse } = row;
    const chunks = row.chunks.map(({ bytes }) => bytes);
    const layout = row.layout as unknown as Layout;
    return {
      ...{
        id,
        title,
        status,
        source,
        overrides,
        error,
        createdAt,
        finishedAt,
        tags,
        note,
        owner,
        reuse,
      },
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

export function studyRow({
  overrides,
  provenance,
  ...study
}: StudySubmission): Prisma.StudyCreateManyInput {
  const { id, title, source, createdAt, owner } = study;
  const definition = canonicalJson(study.definition);
  return {
    ...{ id, title, source, createdAt, definition, owner },
    kind: study.definition.kind,
    status: 'RUNNING',
    hash: hashText(definition),
    overrides: [...overrides],
    provenance: { ...provenance },
  };
}

function conditions({ ids, kind, status, tags, text }: StudyFilter): Prisma.StudyWhereInput {
  return {
    id: ids && { in: [...ids] },
    kind: kind ?? undefined,
    status: status ?? undefined,
    tags: tags?.length ? { hasEvery: [...tags] } : undefined,
    title: text ? { contains: text.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' } : undefined,
  };
}

/** Stores a study that has ended, whether or not its beginning is on record. */
export async function insertStudy(
  tx: Transaction,
  study: StudySubmission & Partial<Remarks & Pick<StoredStudy, 'finishedAt'>>,
  outcome: StudyOutcome,
): Promise<void> {
  const { id, tags = [], note, finishedAt } = study;
  const data = { ...studyRow(study), tags: [...tags], note };
  await tx.study.createMany({ data, skipDuplicates: true });
  await writeOutcome(tx, { id, digest: null }, outcome, finishedAt ? { finishedAt } : {});
}

async function writeOutcome(
  tx: Transaction,
  where: Prisma.StudyWhereInput & { id: string },
  { summary, error, runIds }: StudyOutcome,
  more: Prisma.StudyUpdateManyMutationInput,
): Promise<boolean> {
  const stored = summary && toChunks(summary.dataset);
  const { count } = await tx.study.updateMany({
    where,
    data: {
      status: error === null ? 'SUCCEEDED' : 'FAILED',
      error,
      progress: 1,
      finishedAt: new Date(),
      report: summary?.report,
      digest: summary && digestOf(summary.dataset),
      layout: stored?.layout as Prisma.InputJsonValue | undefined,
      ...more,
    },
  });
  if (count === 0) return false;
  const chunks = stored?.chunks.map((bytes, index) => ({ studyId: where.id, index, bytes }));
  for (const data of inStatements(chunks ?? [])) await tx.studyChunk.createMany({ data });
  await tx.$executeRaw`
    INSERT INTO "StudyRun" ("studyId", "runId")
    SELECT ${where.id}, id FROM "Run" WHERE id = ANY(${runIds}::text[]) ON CONFLICT DO NOTHING`;
  return true;
}
