import { findModel, InputError, quote, suggest } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import type { Study } from '@rholab/studies';
import { suiteFiles } from '../examples';
import type { ProblemFlags } from '../load';
import type { Undertaking } from './conduct';
import { loadStudy } from './load';

/** The benchmarks in examples/suite. Each takes those of the named methods that can solve it. */
export async function loadSuite(
  { method, set }: ProblemFlags,
  { methods = method && [method], ...settings }: Record<string, unknown>,
): Promise<Undertaking> {
  const particular = Object.entries({ set, reference: settings.reference, size: settings.size });
  for (const [flag, value] of particular) {
    if (value === undefined) continue;
    throw new InputError('This option needs one problem, and the suite has several.', {
      file: `--${flag}`,
      hint: 'Name a file or an example.',
    });
  }
  const named = methods as string[] | undefined;
  const known = REGISTRY.flatMap((entry) => entry.methods.map(({ id }) => id));
  const unknown = named?.find((id) => !known.includes(id));
  if (unknown !== undefined) {
    throw new InputError(`There is no method ${quote(unknown)}.`, {
      file: '--methods',
      hint: suggest(unknown, known, 'methods'),
    });
  }
  const benchmarks: Record<string, Study> = {};
  for (const [name, file] of suiteFiles()) {
    const { study } = await loadStudy('benchmark', file, {}, settings);
    const own = findModel(REGISTRY, study.problem.model).methods;
    const wanted = named?.filter((id) => own.some((each) => each.id === id));
    if (!wanted) benchmarks[name] = study;
    else if (wanted.length > 0) {
      const narrowed = loadStudy('benchmark', file, {}, { ...settings, methods: wanted });
      await narrowed.then((loaded) => (benchmarks[name] = loaded.study), skipRefusal);
    }
  }
  if (Object.keys(benchmarks).length === 0)
    throw new InputError('No problem of the suite suits these methods.', { file: '--methods' });
  const definition = { kind: 'benchmark', settings: { ...settings, methods }, benchmarks } as const;
  return {
    title: 'The benchmark suite',
    source: null,
    overrides: [],
    definition,
    locate: (error) => error,
  };
}

function skipRefusal(error: unknown): void {
  if (!(error instanceof InputError)) throw error;
}
