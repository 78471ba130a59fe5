// Measures and derived values: expressions whose inputs are known only once the problem is solved.
import { asScalar, InputError, scalars } from '@rholab/core';
import type { Call, Scalar, Scope } from '@rholab/core';
import { signal } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import { requireConstant } from './functions';
import { isHermitian } from './hermiticity';
import type { Observable } from './observables';
import type { OperatorReader } from './reader';
import type { Parameters } from './schema';
import type { Part } from './space';
import { asState } from './state';
import type { State } from './state';
import type { Tensor } from './tensor';

/** A function of the density matrix. */
export type Measure =
  | { readonly kind: 'entropy' | 'purity' | 'concurrence'; readonly parts: readonly Part[] }
  | { readonly kind: 'fidelity'; readonly state: State };

/** A number that formulas read. Whoever evaluates them sets `value` first. */
export interface Input {
  readonly source:
    'time' | Measure | { readonly observable: Observable; readonly part: 're' | 'im' };
  value: number;
}

export interface Formula {
  readonly name: string;
  /** The indices of the observables that it reads. */
  readonly dims: readonly string[];
  readonly value: Scalar;
  readonly inputs: readonly Input[];
}

export const isReal = ({ operators }: Observable): boolean =>
  operators.every(({ terms }) => terms.every(({ matrix }) => isHermitian(matrix)));

/** `readerAt` gives a reader in which t stands for the given signal. */
export function readFormulas(
  parameters: Parameters,
  observables: readonly Observable[],
  readerAt: (time: Real) => OperatorReader,
): Formula[] {
  if (!parameters.measures && !parameters.derived) return [];
  const inputs = new Map<string, Input>();
  const define = (source: Input['source']): Real => {
    const input = { source, value: 0 };
    const real = signal.input(String(inputs.size), () => input.value);
    inputs.set(signal.keyOf(real), input);
    return real;
  };
  const reader = readerAt(define('time'));
  const { scope } = reader;
  // Constants are computed now, before a variable of the same name can hide one from the others.
  scope.checkDefinitions();
  defineMeasures(scope, reader, (measure) => scalars.scalar(define(measure)));
  const formulas: Formula[] = [];
  const share = (name: string, value: Scalar): void => {
    if (name !== 'i' && name !== 'pi') scope.defineValue(name, value);
  };
  const read = (key: 'measures' | 'derived'): void => {
    for (const [name, source] of Object.entries(parameters[key] ?? {})) {
      const path = ['parameters', key, name];
      const value = scope.get(source, path, asScalar);
      const used = inputsOf(value, inputs);
      formulas.push({ name, value, inputs: used, dims: scope.get(0, path, () => dimsOf(used)) });
    }
  };
  read('measures');
  for (const { name, value } of formulas) share(name, value);
  for (const observable of observables) {
    const part = (which: 're' | 'im'): Real => define({ observable, part: which });
    share(observable.name, scalars.scalar(part('re'), isReal(observable) ? 0 : part('im')));
  }
  read('derived');
  return formulas;
}

function defineMeasures(
  scope: Scope<Tensor>,
  { space }: OperatorReader,
  define: (measure: Measure) => Scalar,
): void {
  const partsOf = (call: Call<Tensor>): Part[] =>
    distinct(call.args.map((_, k) => call.name(k, (name) => space.part(name))));
  for (const kind of ['entropy', 'purity'] as const) {
    scope.defineFunction(
      `${kind}(parts…)`,
      (call) => define({ kind, parts: call.args.length > 0 ? partsOf(call) : space.parts }),
      [0, space.parts.length],
    );
  }
  scope.defineFunction('concurrence(q1, q2)', (call) => {
    const parts = partsOf(call);
    const odd = parts.find(({ levels }) => levels !== 2);
    if (!odd) return define({ kind: 'concurrence', parts });
    throw new InputError(
      `Concurrence needs two qubits, but ${odd.name} has ${odd.levels} levels.`,
      {
        hint: `For a pure state, entropy(${odd.name}) measures entanglement.`,
      },
    );
  });
  scope.defineFunction('fidelity(state)', (call) =>
    call.get(0, (value) => {
      if (value.kind !== 'scalar') requireConstant(value);
      return define({ kind: 'fidelity', state: asState(value, space) });
    }),
  );
}

export function distinct(parts: Part[]): Part[] {
  const twice = parts.find((part, k) => parts.indexOf(part) < k);
  if (!twice) return parts;
  throw new InputError(`The part ${twice.name} is named twice.`, { hint: 'Name it once.' });
}

function inputsOf({ re, im }: Scalar, inputs: ReadonlyMap<string, Input>): Input[] {
  const seen = new Set<string>();
  for (const pending = [re, im]; pending.length > 0;) {
    const next = pending.pop();
    if (typeof next !== 'object' || seen.has(next.key)) continue;
    seen.add(next.key);
    pending.push(next.a, next.b);
  }
  return [...inputs].filter(([key]) => seen.has(key)).map(([, input]) => input);
}

function dimsOf(inputs: readonly Input[]): readonly string[] {
  const [first, ...others] = inputs.flatMap(({ source }) =>
    typeof source === 'object' && 'observable' in source && source.observable.dims.length > 0
      ? [source.observable]
      : [],
  );
  const odd = others.find(({ dims }) => dims.join() !== first.dims.join());
  if (!odd) return first?.dims ?? [];
  throw new InputError(`${first.name} and ${odd.name} run over different indices.`, {
    hint: 'Give both the same "for".',
  });
}
