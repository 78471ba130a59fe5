// A study plans ordinary runs, and summarises them. It knows no process, clock or database.
import type { Dataset, InputError, Problem, Registry, Result, Warning } from '@rholab/core';
import type { Figure } from '@rholab/plot';
import type * as z from 'zod';

/** How a run ended: with a result, or with an error. */
export interface Run {
  /** Null if it was not archived. */
  readonly id: string | null;
  readonly result: Result | null;
  readonly error: string | null;
  /** Present if the problem was refused, and so never started. */
  readonly refusal?: InputError;
  /** True if it was given up at its time limit. */
  readonly outOfTime?: boolean;
}

export interface RunControls {
  /** Times the run this often, with nothing beside it. The times are `diagnostics.timings`. */
  readonly timings?: number;
  /** Gives the run up after this many seconds. */
  readonly timeLimit?: number;
}

/** Whatever solves a study's runs. Runs that are asked for together may be solved together. */
export interface Executor {
  /** A run that fails or is refused resolves too. It rejects only if the study cannot go on. */
  run(problem: Problem, controls?: RunControls): Promise<Run>;
  /** An archived run that has a result, by the start of its id. */
  recall(id: string): Promise<{ id: string; problem: Problem; result: Result }>;
}

/** What a study is lent. */
export interface Lab {
  readonly registry: Registry;
  readonly executor: Executor;
  /** Reports the finished share of the work. A study that cannot know it need not call this. */
  progress(fraction: number): void;
}

/** Numbers are rounded when they are shown. Null and NaN are shown as a dash. */
export type Cell = string | number | null;

export interface Table {
  readonly title?: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Significant digits; 3 if left out. */
  readonly digits?: number;
}

/** What a study found: labelled arrays for programs, and tables, sentences and a figure for people. */
export interface Summary extends Dataset {
  /** Plain data, which joins the arrays in JSON. */
  readonly findings: Record<string, unknown>;
  readonly tables: readonly Table[];
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
  /** If left out, each variable is drawn. */
  readonly figure?: Figure;
  /** Set if the study missed its aim. It is still shown and archived, but counts as failed. */
  readonly failure?: string;
}

/** One kind of study. A refusal's path starts with `settings` if the fault is in the settings. */
export interface StudyKind<Settings = unknown> {
  readonly id: string;
  /** A strict object, each key with a description. It must accept its own output. */
  readonly settings: z.ZodType<Settings>;
  /** Refuses whatever can be refused without a run. Says in a few words what would be done. */
  check(problem: Problem, settings: Settings, registry: Registry): string;
  run(problem: Problem, settings: Settings, lab: Lab): Promise<Summary>;
}
