import { arch, cpus, hostname, platform, userInfo } from 'node:os';
import { currentBuild } from '@rholab/installation';
import type { Build } from '@rholab/installation';

export interface Provenance extends Build {
  readonly backend: string;
  readonly precision: string;
  readonly device: string;
  readonly threads: number;
  readonly runtime: string;
  readonly platform: string;
  readonly user: string;
  readonly host: string;
}

let machine: Omit<Provenance, 'threads'> | undefined;

/** The provenance of a run on this machine's processor. */
export function localProvenance(threads: number): Provenance {
  machine ??= {
    ...currentBuild(),
    backend: 'cpu',
    precision: 'f64',
    device: cpus()[0]?.model.trim() ?? 'unknown',
    runtime: `node ${process.versions.node}`,
    platform: `${platform()} ${arch()}`,
    user: userName(),
    host: hostname(),
  };
  return { ...machine, threads };
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no entry in the system's list.
    return 'unknown';
  }
}
