import { energyRatio, InputError, scalars } from '@rholab/core';
import type {
  Bindings,
  ComplexValue,
  Compound,
  EnergyUnit,
  Expression,
  Path,
  Scope,
} from '@rholab/core';
import { expm1, log1p } from '@rholab/numerics';
import type { Complex, Real } from '@rholab/numerics';
import type { DensitySource } from './schema';

const MAX_MODES = 1_000_000;

/** One term of a density, with its numbers evaluated. `ohmic-modes` and `huang-rhys` have become `modes`. */
export type DensityPart = Readonly<
  { path: Path } & (
    | { kind: 'drude'; lambda: number; gamma: number }
    | { kind: 'ohmic'; alpha: number; s: number; cutoff: number }
    | { kind: 'brownian'; lambda: number; gamma: number; omega0: number }
    | { kind: 'modes'; omega: Float64Array; g: Float64Array }
    | { kind: 'table'; omega: Float64Array; value: Float64Array }
    | { kind: 'formula'; value: Real }
    | { kind: 'exponentials'; c: readonly Complex[]; rate: readonly Complex[] }
  )
>;

export type PartOf<Kind extends DensityPart['kind']> = Extract<DensityPart, { kind: Kind }>;

/** The checked terms of a density, with sums flattened. */
export function readParts<V extends Compound>(
  source: DensitySource,
  path: Path,
  scope: Scope<V>,
  bindings?: Bindings,
  energy?: EnergyUnit,
): DensityPart[] {
  const refuse = (message: string, hint: string, ...keys: Path): never => {
    throw new InputError(message, { path: [...path, ...keys], hint });
  };
  const real = (value: Expression, ...keys: Path): number =>
    scope.real(value, [...path, ...keys], bindings);
  const positive = (value: Expression, ...keys: Path): number => {
    const number = real(value, ...keys);
    return number > 0 ? number : refuse(`Found ${number}.`, 'Give more than 0.', ...keys);
  };
  const notNegative = (value: Expression, ...keys: Path): number => {
    const number = real(value, ...keys);
    return number >= 0 ? number : refuse(`Found ${number}.`, 'Give at least 0.', ...keys);
  };
  const constant = (value: ComplexValue, ...keys: Path): Complex => {
    const number = scope.scalar(value, [...path, ...keys], bindings);
    if (scalars.isConstant(number)) return { re: number.re, im: number.im };
    return refuse('This number must not depend on t.', 'Use a constant here.', ...keys);
  };
  const matched = (lists: Record<string, readonly unknown[]>): void => {
    const [[first, a], [second, b]] = Object.entries(lists);
    if (a.length === b.length) return;
    const message = `"${second}" has ${b.length} entries, but "${first}" has ${a.length}.`;
    refuse(message, 'Give lists of one length.', second);
  };

  const { kind } = source;
  switch (kind) {
    case 'sum':
      return source.terms.flatMap((term, k) =>
        readParts(term, [...path, 'terms', k], scope, bindings, energy),
      );
    case 'drude':
    case 'brownian': {
      const lambda = notNegative(source.lambda, 'lambda');
      const gamma = positive(source.gamma, 'gamma');
      if (kind === 'drude') return [{ kind, path, lambda, gamma }];
      return [{ kind, path, lambda, gamma, omega0: positive(source.omega0, 'omega0') }];
    }
    case 'ohmic': {
      const alpha = notNegative(source.alpha, 'alpha');
      const s = positive(source.s ?? 1, 's');
      if (s > 100) refuse(`Found ${s}.`, 'Give at most 100.', 's');
      return [{ kind, path, alpha, s, cutoff: positive(source.cutoff, 'cutoff') }];
    }
    case 'modes': {
      matched({ omega: source.omega, g: source.g });
      const omega = Float64Array.from(source.omega, (value, k) => positive(value, 'omega', k));
      const g = Float64Array.from(source.g, (value, k) => real(value, 'g', k));
      return [{ kind, path, omega, g }];
    }
    case 'huang-rhys': {
      matched({ omega: source.omega, factor: source.factor });
      const omega = Float64Array.from(source.omega, (value, k) => positive(value, 'omega', k));
      const g = omega.map((x, k) => x * Math.sqrt(notNegative(source.factor[k], 'factor', k)));
      return [{ kind: 'modes', path, omega, g }];
    }
    case 'ohmic-modes': {
      const xi = notNegative(source.xi, 'xi');
      const cutoff = positive(source.cutoff, 'cutoff');
      const highest = positive(source.omegaMax ?? 4 * cutoff, 'omegaMax');
      const count = scope.integer(real(source.modes, 'modes'), [...path, 'modes'], 1, MAX_MODES);
      const share = -expm1(-highest / cutoff) / count;
      const omega = Float64Array.from({ length: count }, (_, k) =>
        k === count - 1 ? highest : -cutoff * log1p(-(k + 1) * share),
      );
      const g = omega.map((frequency) => Math.sqrt((xi * cutoff * share * frequency) / 2));
      return [{ kind: 'modes', path, omega, g }];
    }
    case 'table': {
      matched({ omega: source.omega, value: source.value });
      const omega = Float64Array.from(source.omega, (value, k) => notNegative(value, 'omega', k));
      const fault = omega.findIndex((frequency, k) => k > 0 && frequency <= omega[k - 1]);
      if (fault > 0) {
        const message = `The frequency ${omega[fault]} does not rise above ${omega[fault - 1]}.`;
        refuse(message, 'Sort the points, and give each frequency once.', 'omega', fault);
      }
      const { convention = 'standard' } = source;
      const value = omega.map(
        (x, k) =>
          notNegative(source.value[k], 'value', k) *
          (convention === 'standard' ? 1 : convention === 'no-pi' ? Math.PI : Math.PI * x * x),
      );
      if (source.unit && !energy)
        refuse(
          'The problem has no units to convert to.',
          'Add "units", or leave this out.',
          'unit',
        );
      const ratio = source.unit && energy ? energyRatio(source.unit, energy) : 1;
      const converted = (values: Float64Array): Float64Array => values.map((x) => ratio * x);
      return [{ kind, path, omega: converted(omega), value: converted(value) }];
    }
    case 'formula':
      return [
        { kind, path, value: scope.formula('omega', source.value, [...path, 'value'], bindings) },
      ];
    case 'exponentials': {
      matched({ c: source.c, rate: source.rate });
      const rate = source.rate.map((value, k) => constant(value, 'rate', k));
      const fault = rate.findIndex(({ re, im }) => re < 0 || (re === 0 && im === 0));
      if (fault >= 0)
        refuse('This term does not decay.', 'Give the rate a positive real part.', 'rate', fault);
      return [{ kind, path, c: source.c.map((value, k) => constant(value, 'c', k)), rate }];
    }
  }
}
