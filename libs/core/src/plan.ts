import { MEBIBYTE } from '@rholab/numerics';
import * as z from 'zod';
import { CLOSED_FORM, closedForm } from './closed-form';
import type { Method, RegisteredModel, Registry } from './declarations';
import { InputError, quote } from './errors';
import type { Warning } from './errors';
import { LIMITS } from './limits';
import type { Problem } from './problem/problem';
import { numeric, validate } from './problem/schema';
import { suggest } from './suggest';

export const AUTO = 'auto';
export const DEFAULT_SEED = 1;

/** The options that every method takes. */
export const COMMON_OPTIONS = {
  memoryLimit: numeric(z.number().min(1).max(4096))
    .default(4096)
    .describe('The memory that the run may use, in MiB. A larger run is refused before it starts.'),
};

export type ResolvedOptions = Record<string, unknown> & { memoryLimit: number };

export interface Forecast {
  readonly method: Method;
  readonly options: ResolvedOptions;
  readonly bytes: number;
  readonly seconds: number;
}

/** A checked problem, with the method that will solve it. */
export interface Plan extends Forecast {
  readonly model: string;
  readonly system: unknown;
  readonly seed: number;
  /** Why `auto` chose the method. */
  readonly reason?: string;
  readonly warnings: readonly Warning[];
}

export function findModel(registry: Registry, id: string): RegisteredModel {
  const entry = registry.find(({ model }) => model.id === id);
  if (entry) return entry;
  const hint = suggest(
    id,
    registry.map(({ model }) => model.id),
    'models',
  );
  throw new InputError(`Unknown model ${quote(id)}.`, { path: ['model'], hint });
}

export function findMethod({ model, methods }: RegisteredModel, id: string): Method {
  const method = methods.find((candidate) => candidate.id === id);
  if (method) return method;
  if (id === CLOSED_FORM) return closedForm(model);
  const hint = suggest(id, [AUTO, ...methods.map((candidate) => candidate.id)], 'methods');
  throw new InputError(`The model ${model.id} has no method ${quote(id)}.`, {
    path: ['method'],
    hint,
  });
}

/** Building a schema costs more than a small run does. */
const optionSchemas = new WeakMap<Method, z.ZodObject>();

/** A method's own options, and the common ones. */
export function optionsOf(method: Method): z.ZodObject {
  const schema = optionSchemas.get(method) ?? method.options.extend(COMMON_OPTIONS);
  optionSchemas.set(method, schema);
  return schema;
}

function optionOf({ options }: Method, key: string): z.ZodType | undefined {
  const shapes: Record<string, z.ZodType>[] = [COMMON_OPTIONS, options.shape];
  return shapes.find((shape) => Object.hasOwn(shape, key))?.[key];
}

/** Decides how a problem is to be solved, or refuses it, before anything large is allocated. */
export class Planner {
  readonly entry: RegisteredModel;
  readonly system: unknown;
  private readonly given: Record<string, unknown>;
  private warnings: readonly Warning[] | undefined;

  constructor(
    registry: Registry,
    private readonly problem: Problem,
  ) {
    this.entry = findModel(registry, problem.model);
    const { model } = this.entry;
    this.system = model.build(validate(model.parameters, problem.parameters, ['parameters']));
    this.given = problem.options ?? {};
  }

  plan(): Plan {
    const id = this.problem.method ?? AUTO;
    if (id === AUTO) return this.choose();
    const forecast = this.forecast(findMethod(this.entry, id), this.given);
    if (typeof forecast !== 'string') return this.complete(forecast);
    const path = [this.problem.method ? 'method' : 'parameters'];
    throw new InputError(`The method ${id} cannot solve this problem: ${forecast}`, {
      path,
      hint: this.alternatives(),
    });
  }

  /** Every method's forecast, or why it does not suit. Each gets those given options that it knows. */
  survey(): Map<Method, Forecast | string> {
    return new Map(
      this.entry.methods.map((method) => [method, this.forecast(method, this.optionsFor(method))]),
    );
  }

  /** A method's forecast with these options, or why it does not suit. */
  forecast(method: Method, given: Record<string, unknown>): Forecast | string {
    const size = this.size(method, given);
    const excess = memoryExcess(this.system, size);
    if (excess) return excess;
    this.check();
    const refusal = method.refusal(this.system, size.options);
    if (refusal) return refusal;
    const seconds = method.seconds(this.system, size.options);
    if (seconds <= LIMITS.seconds) return { ...size, seconds };
    return `it would take about ${(seconds / LIMITS.seconds).toPrecision(2)} years. Check the units and the span of the times.`;
  }

  /** Those of the given options that a method knows, less any whose value only other methods take. */
  optionsFor(method: Method): Record<string, unknown> {
    const takes = (taker: Method, key: string): boolean => {
      const schema = optionOf(taker, key);
      return schema !== undefined && z.safeParse(schema, this.given[key]).success;
    };
    const isMeant = (key: string): boolean =>
      takes(method, key) || !this.entry.methods.some((other) => takes(other, key));
    return Object.fromEntries(
      Object.entries(this.given).filter(([key]) => optionOf(method, key) && isMeant(key)),
    );
  }

  /** Refuses a given option that no method knows. */
  checkOptions(): void {
    const known = new Set(
      this.entry.methods.flatMap((method) => Object.keys(optionsOf(method).shape)),
    );
    const unknown = Object.keys(this.given).find((key) => !known.has(key));
    if (unknown === undefined) return;
    throw new InputError(`Unknown key ${quote(unknown)}.`, {
      path: ['options', unknown],
      inKey: true,
      hint: suggest(unknown, known, 'options'),
    });
  }

  private choose(): Plan {
    const { model, methods } = this.entry;
    const keys = Object.keys(this.given);
    const takers = methods.filter(
      (method) => Object.keys(this.optionsFor(method)).length === keys.length,
    );
    if (takers.length === 0) this.refuseOptions(keys);
    this.requireFit(takers);
    this.check();
    const refusals: string[] = [];
    for (const { method: id, reason, options, warning } of model.candidates(
      this.system,
      this.given,
    )) {
      const method = takers.find((taker) => taker.id === id);
      const forecast = method && this.forecast(method, { ...options, ...this.given });
      if (typeof forecast === 'object') return this.complete(forecast, reason, warning);
      if (forecast) refusals.push(`${id}: ${forecast}`);
    }
    const why =
      refusals[0] ??
      `the options ${keys.join(', ')} belong to ${takers.map(({ id }) => id).join(', ')}.`;
    throw new InputError(`No method can be chosen for this problem; ${why}`, {
      path: ['parameters'],
      hint: this.alternatives(),
    });
  }

  /** Refuses a problem that is too large for every method that `auto` may take. */
  private requireFit(takers: readonly Method[]): void {
    const onItsOwn = takers.filter(({ onRequest }) => !onRequest);
    const automatic = onItsOwn.length > 0 ? onItsOwn : takers;
    const fits = (method: Method): boolean =>
      !memoryExcess(this.system, this.size(method, this.given));
    if (automatic.some(fits)) return;
    const leanest = automatic
      .map((method) => this.size(method, this.given))
      .reduce((best, next) => (next.bytes < best.bytes ? next : best));
    const fitting = takers.filter(fits).map(({ id }) => id);
    throw new InputError(
      `The problem is too large: even with ${leanest.method.id}, ${memoryExcess(this.system, leanest)}`,
      {
        path: ['parameters'],
        hint: `Make the system or the output smaller${fitting.length > 0 ? `, or name a method that needs less: ${fitting.join(', ')}` : ''}.`,
      },
    );
  }

  private refuseOptions(keys: readonly string[]): never {
    this.checkOptions();
    throw new InputError(`No one method takes all of the options ${keys.join(', ')}.`, {
      path: ['options'],
      hint: `\`rholab methods ${this.problem.model}\` lists each method's options.`,
    });
  }

  private size(method: Method, given: Record<string, unknown>): Omit<Forecast, 'seconds'> {
    const options = validate(optionsOf(method), given, ['options']) as ResolvedOptions;
    return { method, options, bytes: method.memory(this.system, options) };
  }

  private check(): readonly Warning[] {
    return (this.warnings ??= this.entry.model.check(this.system));
  }

  private complete(forecast: Forecast, reason?: string, warning?: Warning): Plan {
    const { model, seed = DEFAULT_SEED } = this.problem;
    const warnings = [...this.check(), ...(warning ? [warning] : [])];
    return { ...forecast, model, seed, reason, warnings, system: this.system };
  }

  private alternatives(): string {
    for (const slow of [false, true]) {
      const suitable = this.entry.methods
        .filter(({ slowToPlan = false }) => slowToPlan === slow)
        .filter((method) => typeof this.forecast(method, this.optionsFor(method)) !== 'string');
      if (suitable.length > 0)
        return `These methods suit it: ${suitable.map(({ id }) => id).join(', ')}.`;
    }
    return 'No method suits it: make the problem smaller or shorter.';
  }
}

function memoryExcess(
  system: unknown,
  { method, bytes, options }: Omit<Forecast, 'seconds'>,
): string | null {
  if (bytes <= options.memoryLimit * MEBIBYTE) return null;
  const excess = `it needs about ${formatBytes(bytes)} of memory, and the limit is ${formatBytes(options.memoryLimit * MEBIBYTE)}.`;
  return method.sizeAdvice ? `${excess} ${method.sizeAdvice(system, options)}` : excess;
}

export function formatBytes(bytes: number): string {
  const units = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  let [value, unit] = [bytes / 1024, 0];
  for (; value >= 1000 && unit < units.length - 1; unit++) value /= 1024;
  return `${value < 1000 ? Number(value.toPrecision(3)) : value.toPrecision(2)} ${units[unit]}`;
}
