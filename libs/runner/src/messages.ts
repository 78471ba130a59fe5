import type { InputErrorDetails, Problem, Result } from '@rholab/core';

/** How a problem would be solved. */
export interface PlanSummary {
  readonly method: string;
  readonly methodVersion: number;
  readonly options: Record<string, unknown>;
  readonly seed: number;
}

export type Request =
  | { readonly kind: 'plan'; readonly problem: Problem }
  | { readonly kind: 'solve'; readonly problem: Problem; readonly threads: number };

export type Reply =
  | { readonly kind: 'progress'; readonly fraction: number }
  | { readonly kind: 'done'; readonly value: Result | PlanSummary }
  | { readonly kind: 'refused'; readonly message: string; readonly details: InputErrorDetails }
  | { readonly kind: 'failed'; readonly message: string };
