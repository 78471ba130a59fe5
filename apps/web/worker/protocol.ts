// What a page may ask of the Web Worker.
import type { Dataset, Location, Path, Problem, Result, Verdict, Warning } from '@rholab/core';
import type { Schema } from '@rholab/formats/schema';
import type { Summary } from '@rholab/studies';

/** Uploaded files, by name. */
export type Files = ReadonlyMap<string, Uint8Array>;

export interface Refusal {
  /** The whole report, and its cause with the hint alone. */
  readonly report: string;
  readonly message: string;
  readonly path?: Path;
  readonly location?: Location;
}

export type Suitability = { readonly id: string; readonly title: string } & (
  { readonly seconds: number; readonly memory: string } | { readonly refusal: string }
);

export interface Checked {
  readonly refusal?: Refusal;
  readonly plan?: {
    readonly problem: Problem;
    readonly method: string;
    readonly reason?: string;
    readonly warnings: readonly Warning[];
  };
  readonly methods: readonly Suitability[];
}

export interface Schemas {
  readonly problem: Schema;
  /** For each model, the schema of a whole problem under each method. */
  readonly models: Record<string, { parameters: Schema; options: Record<string, Schema> }>;
  readonly studies: Record<string, Schema>;
}

/** A result as /download gives it. */
export interface Archived extends Omit<Result, keyof Dataset | 'digest' | 'methodVersion'> {
  readonly coords: Dataset<number[]>['coords'];
  readonly data: Dataset<(number | null)[]>['data'];
  readonly id: string;
  readonly title: string | null;
  readonly provenance: { readonly digest: string; readonly methodVersion: number };
}

export interface Recalled {
  readonly problem: Problem;
  readonly archived: Archived;
}

export interface Verification extends Verdict {
  readonly digest: string;
  readonly seconds: number;
  readonly methodVersion: number;
  /** The adapter, if one solved it. */
  readonly gpu?: string;
}

export interface Jobs {
  schemas(input: null): Promise<Schemas>;
  check(input: { text: string; files: Files }): Promise<Checked>;
  /** The table in some files, as a study's `data`. */
  columns(input: Files): Promise<unknown>;
  verify(input: Recalled & { onGpu?: boolean }): Promise<Verification>;
  diff(input: readonly [Recalled, Recalled]): Promise<Summary>;
}

export type Message = { progress: number } | { value: unknown } | { error: string };
