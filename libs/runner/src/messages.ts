import type { Backend, InputErrorDetails, PartialResult, Problem, Result } from '@rholab/core';
import type { Adapter } from '@rholab/gpu';
import type { Assignment, TeamInvitation } from '@rholab/numerics';
import type { Study } from '@rholab/studies';

/** How a problem would be solved. */
export interface PlanSummary {
  readonly method: string;
  readonly methodVersion: number;
  readonly options: Record<string, unknown>;
  readonly seed: number;
}

/** What a machine has of WebGPU. */
export interface GpuFinding {
  readonly installed: boolean;
  readonly adapter: Adapter | null;
}

export type Request =
  | { readonly kind: 'gpu' }
  | { readonly kind: 'batch'; readonly problems: readonly Problem[] }
  | { readonly kind: 'study'; readonly study: Study }
  | { readonly kind: 'plan'; readonly problem: Problem; readonly backend?: Backend }
  | {
      readonly kind: 'solve';
      readonly problem: Problem;
      readonly threads: number;
      readonly backend: Backend;
      /** Marks the bulletins of this solve. */
      readonly serial: number;
      readonly resume?: string;
      readonly checkpointSeconds?: number;
      readonly wants: Record<Bulletin['kind'], boolean>;
    };

/**
 * A large message from the midst of a solve. The process's own channel would hold it back until the
 * solve ends, so it goes through a pipe, as one line of base 64.
 */
export type Bulletin = { readonly serial: number } & (
  | { readonly kind: 'partial'; readonly value: PartialResult }
  | { readonly kind: 'checkpoint'; readonly value: string }
);

export const BULLETIN_PIPE = 4;

/** What a helper thread is asked to do. */
export type Errand =
  | { readonly kind: 'team'; readonly invitation: TeamInvitation }
  | { readonly kind: 'task'; readonly assignment: Assignment }
  | { readonly kind: 'load'; readonly task: string };

export type Reply =
  | { readonly kind: 'progress'; readonly fraction: number }
  | { readonly kind: 'done'; readonly value: Result | PlanSummary | GpuFinding | Reply[] | string }
  | { readonly kind: 'refused'; readonly message: string; readonly details: InputErrorDetails }
  | { readonly kind: 'failed'; readonly message: string };
