// What a model and a method declare. Help text, schemas, the catalogue and studies derive from it.
import type * as z from 'zod';
import type { Average, Ensemble } from './ensemble/driver';
import type { Warning } from './errors';
import type { Dataset } from './result';

export interface Citation {
  /** The BibTeX key. */
  readonly key: string;
  readonly authors: readonly string[];
  readonly title: string;
  readonly year: number;
  /** The journal, or a book's publisher. */
  readonly source: string;
  readonly volume?: number;
  readonly page?: string;
}

export interface Equation {
  readonly name: string;
  /** False for a theory that approximates the model. Its error is then no numerical error. */
  readonly exact: boolean;
}

/** Where to compute. `auto` takes a GPU where that is safe, and else the CPU. */
export const BACKENDS = ['cpu', 'auto', 'gpu'] as const;
export type Backend = (typeof BACKENDS)[number];

/** A GPU, as a synchronous method sees it. */
export interface Accelerator {
  /**
   * The outcome of work on the device. To get it, the method is left by an exception, which it must
   * let pass, and is run again from its start. `prepare` is called only once, inside the workspace.
   * The work that it returns runs after that workspace has ended.
   */
  offload<T>(prepare: () => (device: GPUDevice) => Promise<T>): T;
}

/** What a method with a GPU kernel declares. Its `solve` must then use `context.gpu`, if there is one. */
export interface GpuSupport<System, Options> {
  /** True if solves that run at the same time share dispatches. A study then starts many at once. */
  readonly batched?: boolean;
  /** Why the kernel cannot take a problem that suits the method, or null. */
  refusal(system: System, options: Options): string | null;
  /** The relative accuracy that the options ask for. `auto` stays on the CPU if f32 cannot give it. */
  tolerance(system: System, options: Options): number;
}

/** What a running method may use besides `Workspace.current`, which holds its memory and threads. */
export interface Context {
  readonly seed: number;
  /** Present if the run is to use the method's GPU kernel. */
  readonly gpu?: Accelerator;
  /** Reports the finished share of the work. It is cheap, and may be called at every step. */
  progress(fraction: number): void;
  /** Adds a warning to the result. Repeats are dropped. */
  warn(warning: Warning): void;
  /** Draws and averages independent samples, on all threads. */
  average<Setup>(ensemble: Ensemble<Setup>): Average;
}

export interface Solution extends Dataset {
  readonly errorEstimate: number | null;
  /** The variables in which a missing value is meant, and draws no warning. */
  readonly sparse?: readonly string[];
  /** Plain data, which joins the diagnostics. */
  readonly statistics?: Record<string, unknown>;
}

/** One algorithm for a model whose built form is `System`. */
export interface Method<System = unknown, Options = Record<string, unknown>> {
  /** Unique within the model. */
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** Rises whenever the method's numbers change, by as little as a bit. */
  readonly version: number;
  readonly citations: readonly Citation[];
  /** A strict object, each key with a description. */
  readonly options: z.ZodObject;
  /**
   * For each option that controls accuracy, its next tighter value; undefined where the option has
   * no effect or no room. The result is that of the run with these options.
   */
  readonly tighten: Record<string, Tightener<Options>>;
  /**
   * The options that must follow when a study has changed the option `name` from `before`, as a count of
   * steps follows the step. `given` are the problem's options after the change.
   */
  follow?(name: string, before: unknown, given: Record<string, unknown>): Record<string, unknown>;
  /**
   * The options that repeat what a run with these statistics chose for itself, such as a basis. A fit
   * takes its differences with them, so that no choice changes between two neighbouring runs.
   */
  pin?(options: Options, statistics: Record<string, unknown>): Record<string, unknown>;
  /** True if `auto` never takes it, as for a stochastic method. It is then only suggested. */
  readonly onRequest?: boolean;
  /** True if its forecast may take seconds. A refusal's hint then names it only if no other method suits. */
  readonly slowToPlan?: boolean;
  /** The names of the tasks that it gives to other threads, which then start while it is planned. */
  readonly tasks?: readonly string[];
  readonly gpu?: GpuSupport<System, Options>;
  equation(system: System, options: Options): Equation;
  /** Peak bytes. This is asked first, so it must build nothing large. */
  memory(system: System, options: Options): number;
  /** For a run that does not fit in memory: a sentence on what is large, and what to change. */
  sizeAdvice?(system: System, options: Options): string;
  /** Why the method does not suit, or null if it does. */
  refusal(system: System, options: Options): string | null;
  /** Rough seconds on one core, from the problem alone: `auto` depends on it. */
  seconds(system: System, options: Options): number;
  solve(system: System, options: Options, context: Context): Solution;
}

export type Tightener<Options> = {
  tighten(options: Options, statistics: Record<string, unknown>): unknown;
}['tighten'];

export interface Candidate {
  readonly method: string;
  readonly reason: string;
  /** Options that it takes unless the user gives others. */
  readonly options?: Record<string, unknown>;
  /** Added to the result if this candidate is taken. */
  readonly warning?: Warning;
}

/** A solution in closed form, for the problems that it recognises. */
export interface ExactSolution<System = unknown> {
  /** A noun phrase, such as "the damped oscillator". */
  readonly name: string;
  /** Rises whenever its numbers change. */
  readonly version: number;
  /** Peak bytes. This is asked first, so it must build nothing large. */
  memory(system: System): number;
  /** How to solve the problem. Null unless that gives everything it asks for, exactly. */
  recognise(system: System): ((context: Context) => Solution) | null;
}

/** Where a part's truncation stands in the parameters, as a dotted path, and what it is. */
export interface Truncation {
  readonly path: string;
  readonly levels: number;
}

/** How a problem reports its density matrix, as a variable whose last two dims are row and column. */
export interface StateReport {
  readonly variable: string;
  /** The keys to merge into the parameters; none if the problem reports it already. */
  readonly parameters: Record<string, unknown>;
  /** The count of its entries, over all times. */
  readonly size: number;
}

export interface Model<System = unknown, Parameters = unknown> {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** Its equations in TeX, by name, the main one first. */
  readonly equations?: Record<string, string>;
  readonly parameters: z.ZodType<Parameters>;
  /** Checks sizes, and defers whatever is large to `check`. */
  build(parameters: Parameters): System;
  /** Builds and checks the rest, once some method is known to fit in memory. */
  check(system: System): readonly Warning[];
  /** What `auto` should try, best first. `options` are the user's, unchecked. */
  candidates(system: System, options: Record<string, unknown>): readonly Candidate[];

  // The rest serves studies, which do without whatever a model leaves out.

  /** The method `closed-form` takes the first of these that recognises a problem. */
  readonly exactSolutions?: readonly ExactSolution<System>[];
  /** Options that choose the equation, and not how well it is solved. */
  readonly equationOptions?: readonly string[];
  /** The id of a method that solves its equation for this problem to rounding, with no setting. */
  denseMethod?(system: System): string | null;
  /** Throws an `InputError` if there is no such part. */
  truncation?(system: System, part: string): Truncation;
  stateReport?(system: System): StateReport | null;
}

export interface RegisteredModel {
  readonly model: Model;
  readonly methods: readonly Method[];
}

export type Registry = readonly RegisteredModel[];

/** Pairs a model with methods for its kind of system. */
export function register<System, Parameters>(
  model: Model<System, Parameters>,
  methods: readonly Method<System, never>[],
): RegisteredModel {
  return { model, methods: methods };
}
