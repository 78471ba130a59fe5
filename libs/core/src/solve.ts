import { MEBIBYTE, Workspace } from '@rholab/numerics';
import type { Threads } from '@rholab/numerics';
import type { Accelerator, Context, Registry } from './declarations';
import { digestOf } from './digest';
import { EnsembleDriver } from './ensemble/driver';
import type { EnsembleHost } from './ensemble/driver';
import { quote } from './errors';
import type { Warning } from './errors';
import { Planner } from './plan';
import type { Plan } from './plan';
import type { Problem } from './problem/problem';
import { mapArrays } from './result';
import type { Result } from './result';

/** A run that is forecast to take this long repays starting threads. */
const LONG_RUN_SECONDS = 0.1;

/** What the caller lends a solve. None of it changes the numbers. */
export interface Host extends EnsembleHost {
  readonly threads?: Threads;
  onProgress?(fraction: number): void;
}

/** The one path from a problem to numbers. It is synchronous, and touches no file or database. */
export function solveWith(registry: Registry, problem: Problem, host: Host = {}): Result {
  const started = performance.now();
  const named = registry
    .find(({ model }) => model.id === problem.model)
    ?.methods.find(({ id }) => id === problem.method);
  for (const task of named?.tasks ?? []) host.threads?.prepare?.(task);
  return solvePlan(new Planner(registry, problem).plan(), host, { started });
}

/** `started` is the `performance.now()` from which the run's seconds count. */
export function solvePlan(
  plan: Plan,
  host: Host,
  { started, gpu }: { started: number; gpu?: Accelerator },
): Result {
  const { method, system, options, seed, reason } = plan;
  const warnings = new Map<string, Warning>();
  const context: Context = {
    seed,
    gpu,
    progress: (fraction) => host.onProgress?.(fraction),
    warn: (warning) => void warnings.set(warning.message, warning),
    average: (ensemble) => ensembles.average(ensemble),
  };
  const ensembles = new EnsembleDriver(
    `${plan.model} ${method.id} ${method.version}`,
    host,
    context,
  );
  for (const warning of plan.warnings) context.warn(warning);
  const solution = Workspace.run(options.memoryLimit * MEBIBYTE, host.threads, () => {
    if (plan.seconds >= LONG_RUN_SECONDS) Workspace.current.expectLongRun();
    return method.solve(system, options, context);
  });
  for (const [name, { re, im }] of Object.entries(solution.data)) {
    if (solution.sparse?.includes(name)) continue;
    if (re.every(Number.isFinite) && (im?.every(Number.isFinite) ?? true)) continue;
    context.warn({
      code: 'not-finite',
      message: `Some values of ${quote(name)} are undefined or infinite.`,
    });
  }
  // Adding 0 turns −0 into 0, as the digest and the archive do.
  const dataset = mapArrays(solution, (values) =>
    values.map((v) => (Number.isFinite(v) ? v + 0 : NaN)),
  );
  const checkpoint = ensembles.finalCheckpoint();
  return {
    ...dataset,
    model: plan.model,
    method: method.id,
    methodVersion: method.version,
    options,
    seed,
    digest: digestOf(dataset),
    ...(checkpoint && { checkpoint }),
    diagnostics: {
      ...solution.statistics,
      ...(reason && { choice: reason }),
      equation: method.equation(system, options),
      errorEstimate: solution.errorEstimate,
      warnings: [...warnings.values()],
      seconds: (performance.now() - started) / 1000,
    },
  };
}
