import { existsSync, fsyncSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';

interface NodeFileSystem {
  NODEFS: { stream_ops: { fsync?: (stream: { nfd?: number }) => number } };
}

/** Opens the PostgreSQL in a folder, and creates it first if need be. The caller holds the lock. */
export async function openEngine(home: string): Promise<PGlite> {
  const folder = join(home, 'database');
  if (!existsSync(folder)) {
    // A half-made database would never open, so it gets its name only when it is whole.
    const draft = `${folder}.part`;
    rmSync(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    renameSync(draft, folder);
  }
  // As it comes, PGlite never syncs: it starts with -F, and its file system has no fsync.
  const startParams = [
    ...PGlite.defaultStartParams.filter((flag) => flag !== '-F'),
    '-c',
    'wal_sync_method=fsync',
  ];
  const engine = await PGlite.create(folder, { startParams });
  (engine.Module as unknown as NodeFileSystem).NODEFS.stream_ops.fsync = ({ nfd }) => {
    if (nfd !== undefined) fsyncSync(nfd);
    return 0;
  };
  return engine;
}
