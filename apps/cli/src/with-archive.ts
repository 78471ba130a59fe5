import { Archive, archiveLocation } from '@rholab/archive';

/** Opens the archive for the length of a task. */
export async function withArchive<T>(task: (archive: Archive) => Promise<T>): Promise<T> {
  const archive = await Archive.open(archiveLocation());
  try {
    return await task(archive);
  } finally {
    await archive.close();
  }
}
