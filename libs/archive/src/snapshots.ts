// The checkpoints and partial results of ensembles. Neither is a part of a run's result, and neither
// is imported, so every checkpoint here was made by a solver of this archive.
import { mapArrays } from '@rholab/core';
import type { Dataset, PartialResult } from '@rholab/core';
import { CHUNK, fromBase64, inStatements, toBase64 } from './arrays';
import type { Database } from './database';
import type { Prisma } from './generated/client';

export type SnapshotKind = 'checkpoint' | 'partial';

const PIECE_BYTES = 8 * CHUNK;

export async function insertSnapshots(
  tx: Prisma.TransactionClient,
  snapshots: readonly { runId: string; kind: SnapshotKind; text: string }[],
): Promise<void> {
  const rows = snapshots.flatMap(({ runId, kind, text }) => {
    const whole = Buffer.from(text);
    return Array.from({ length: Math.ceil(whole.length / PIECE_BYTES) }, (_, index) => {
      const bytes = whole.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES);
      return { runId, kind, index, bytes };
    });
  });
  for (const data of inStatements(rows)) await tx.snapshot.createMany({ data });
}

async function read(
  { prisma }: Database,
  runId: string,
  kind: SnapshotKind,
): Promise<string | undefined> {
  const rows = await prisma.snapshot.findMany({
    where: { runId, kind },
    orderBy: { index: 'asc' },
  });
  return rows.length > 0 ? Buffer.concat(rows.map(({ bytes }) => bytes)).toString() : undefined;
}

export const readCheckpoint = (database: Database, runId: string): Promise<string | undefined> =>
  read(database, runId, 'checkpoint');

export const partialText = (partial: PartialResult): string =>
  JSON.stringify({ ...partial, ...mapArrays(partial, toBase64) });

export async function readPartial(
  database: Database,
  runId: string,
): Promise<PartialResult | null> {
  const text = await read(database, runId, 'partial');
  if (text === undefined) return null;
  const stored = JSON.parse(text) as Omit<PartialResult, keyof Dataset> & Dataset<string>;
  return { ...stored, ...mapArrays(stored, fromBase64) };
}
