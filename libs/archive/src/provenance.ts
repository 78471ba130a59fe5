import { arch, cpus, hostname, platform, userInfo } from 'node:os';
import type { Backend, Result } from '@rholab/core';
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

/** The provenance of a run here. One that failed on a GPU has no result to name its adapter. */
export function provenanceOf(
  result: Pick<Result, 'gpu'> | null,
  threads: number,
  asked?: Backend,
): Provenance {
  const device = result?.gpu ?? (asked === 'gpu' ? 'unknown' : undefined);
  return {
    ...localProvenance(threads),
    ...(device && { backend: 'gpu', precision: 'f32', device }),
  };
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no entry in the system's list.
    return 'unknown';
  }
}
