// Which keys of a problem need which others, judged before any operator is built.
import { InputError } from '@rholab/core';
import type { Path } from '@rholab/core';
import type { Parameters } from './schema';

/** For each thing that a method may have to supply, the first key that asks for it. */
export interface Needs {
  /** The evolution of ρ from `initial`. */
  readonly evolution?: Path;
  readonly steadyState?: Path;
  readonly correlations?: Path;
  /** A spectrum or the absorption. */
  readonly resolvent?: Path;
}

const first = (...paths: (Path | false | undefined)[]): Path | undefined =>
  paths.find((path) => path !== false && path !== undefined);

export const startsSteady = ({ initial, operators }: Parameters): boolean =>
  initial === 'steady' && !Object.hasOwn(operators ?? {}, 'steady');

/** For a method that does not count jumps. */
export const countingRefusal = ({ countJumps }: Parameters): string | null =>
  countJumps ? 'countJumps needs the method jumps.' : null;

export function needsOf(parameters: Parameters): Needs {
  const { times, steadyState, absorption, wigner } = parameters;
  const key = (name: keyof Parameters, asks: unknown = parameters[name]): Path | false =>
    Boolean(asks) && ['parameters', name];
  const entry = <T>(
    name: keyof Parameters,
    entries: Record<string, T> | undefined,
    asks: (source: T) => boolean = () => true,
  ): Path | false => {
    const found = Object.entries(entries ?? {}).find(([, source]) => asks(source));
    return found !== undefined && ['parameters', name, found[0]];
  };
  const correlationsFrom = (wanted: string): Path | false =>
    entry('correlations', parameters.correlations, ({ from = 'steady' }) => from === wanted);
  const values = first(
    entry('observables', parameters.observables),
    entry('measures', parameters.measures),
    entry('derived', parameters.derived),
  );
  const overTimes = first(
    key('countJumps'),
    (times !== undefined || !steadyState) && values,
    entry('states', parameters.states, ({ at }) => at !== 'steady'),
    key('wigner', wigner && !wigner.times && (times !== undefined || !steadyState)),
  );
  const needs: Needs = {
    evolution: first(overTimes, key('wigner', wigner?.times)),
    steadyState: first(
      key('steadyState'),
      entry('states', parameters.states, ({ at }) => at === 'steady'),
      correlationsFrom('steady'),
      entry('spectra', parameters.spectra),
      key('absorption', absorption && absorption.from !== 'initial'),
    ),
    correlations: first(entry('correlations', parameters.correlations)),
    resolvent: first(entry('spectra', parameters.spectra), key('absorption')),
  };
  const demand = (name: keyof Parameters, path: Path | undefined, hint: string): void => {
    if (!path || (name === 'jumps' ? parameters.jumps?.length : parameters[name] !== undefined))
      return;
    throw new InputError(`This needs the key "${name}", which is missing.`, {
      path,
      inKey: true,
      hint,
    });
  };
  demand(
    'times',
    first(overTimes, correlationsFrom('times')),
    'Add "times: { to: 10, points: 101 }", or ask for the steady state with "steadyState: true".',
  );
  const fromInitial = first(
    needs.evolution,
    correlationsFrom('times'),
    correlationsFrom('initial'),
    key('absorption', absorption?.from === 'initial'),
  );
  demand('initial', fromInitial, 'Add the state at t = 0, as in "initial: ket(0)".');
  demand('taus', needs.correlations, 'Add the delays, as in "taus: { to: 10, points: 101 }".');
  demand(
    'frequencies',
    needs.resolvent,
    'Add them, as in "frequencies: { from: -5, to: 5, points: 201 }".',
  );
  demand('jumps', first(key('countJumps')), 'Add the operators whose jumps are to be counted.');
  const { states, eigenvalues } = parameters;
  if (
    !first(
      values,
      needs.correlations,
      needs.resolvent,
      entry('states', states),
      key('wigner'),
      key('countJumps'),
    ) &&
    eigenvalues === undefined
  ) {
    throw new InputError('There is nothing to report.', {
      path: parameters.observables ? ['parameters', 'observables'] : ['parameters'],
      hint: 'Name an operator under "observables", as in "z: sz(q)".',
    });
  }
  return needs;
}
