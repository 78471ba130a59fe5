import type { Claim } from '@rholab/archive/queue';
import type { RunLimits, SolverPool } from '@rholab/runner';
import type { Facilities } from '@rholab/service';

/** One attempt at a run or a study, and what a worker lends to it. */
export interface Job {
  readonly claim: Claim;
  readonly facilities: Facilities;
  readonly pool: SolverPool;
  readonly limits: RunLimits;
  /** Aborts when the work is cancelled or given to another worker, or when this one stops. */
  readonly signal: AbortSignal;
  readonly progress: (fraction: number) => void;
}

/** The error with which the work ended, if any. Undefined if it was no longer this worker's to end. */
export type Ending = { error: string | null } | undefined;
