import type { Dataset } from '@rholab/core';

/** What an export holds: labelled arrays, and the facts that say where they come from. */
export interface Document extends Dataset {
  /** Null for a run that was not archived. */
  readonly id: string | null;
  readonly title: string | null;
  readonly [fact: string]: unknown;
}
