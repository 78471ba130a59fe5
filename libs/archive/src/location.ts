import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export interface ArchiveLocation {
  /** The folder of the embedded database, and of the inbox. */
  readonly home: string;
  /** A PostgreSQL server to use instead of the embedded one. */
  readonly url?: string;
}

export function archiveLocation(env: NodeJS.ProcessEnv = process.env): ArchiveLocation {
  return {
    home: resolve(env.RHOLAB_HOME || join(dataFolder(env), 'rholab')),
    url: env.DATABASE_URL || undefined,
  };
}

function dataFolder(env: NodeJS.ProcessEnv): string {
  if (process.platform === 'win32') return env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support');
  return env.XDG_DATA_HOME || join(homedir(), '.local', 'share');
}
