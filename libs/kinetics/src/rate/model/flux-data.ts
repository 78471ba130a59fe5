import { InputError } from '@rholab/core';
import type { Scope } from '@rholab/core';
import type { Tensor } from '@rholab/open-system/model/tensor';
import type { FluxDataSource } from './schema';

/** A flux correlation function that is given, in the time unit. */
export interface FluxData {
  readonly kind: 'data';
  readonly t: Float64Array;
  readonly value: Float64Array;
  readonly stderr?: Float64Array;
}

export function readFluxData(source: FluxDataSource, scope: Scope<Tensor>): FluxData {
  const refuse = (message: string, hint: string, ...keys: (string | number)[]): never => {
    throw new InputError(message, { path: ['parameters', 'fluxData', ...keys], hint });
  };
  const read = (key: keyof FluxDataSource): Float64Array => {
    const list = source[key] ?? [];
    if (list.length !== source.t.length)
      refuse(
        `"${key}" has ${list.length} entries, but "t" has ${source.t.length}.`,
        'Give lists of one length.',
        key,
      );
    return Float64Array.from(list, (entry, k) =>
      scope.real(entry, ['parameters', 'fluxData', key, k]),
    );
  };
  const [t, value, stderr] = [read('t'), read('value'), source.stderr && read('stderr')];
  if (t[0] < 0)
    refuse(`The time ${t[0]} is negative.`, 'The flux is even in t, so give only t ≥ 0.', 't', 0);
  const late = t.findIndex((time, k) => k > 0 && time <= t[k - 1]);
  if (late > 0)
    refuse(
      `The time ${t[late]} does not rise above ${t[late - 1]}.`,
      'Sort the points, and give each time once.',
      't',
      late,
    );
  if (!(value[0] > 0))
    refuse(
      `The flux starts at ${value[0]}.`,
      'A flux correlation function is largest, and positive, at t = 0.',
      'value',
      0,
    );
  const exact = stderr?.findIndex((each) => !(each > 0)) ?? -1;
  if (exact >= 0)
    refuse(
      `Found ${stderr?.[exact]}.`,
      'Give more than 0. Without "stderr", the option noise stands for it.',
      'stderr',
      exact,
    );
  return { kind: 'data', t, value, stderr };
}
