import type { Complex, Real } from '@rholab/numerics';
import { InputError } from '../errors';
import type { Node } from './parse';
import { isConstant } from './scalar';
import type { Scalar } from './scalar';

/** A value that is not a number, such as an operator. */
export interface Compound {
  readonly kind: 'compound';
}

/** The running indices of sums and repetitions. */
export type Bindings = ReadonlyMap<string, number>;

/** Those, and the variable of a formula. */
export type Locals = ReadonlyMap<string, Real>;

export function asScalar(value: Scalar | Compound): Scalar {
  if (value.kind === 'scalar') return value;
  throw new InputError('A number is needed here, but this is an operator or a state.', {
    hint: 'Scalar functions take numbers. The exponential of an operator is expm(X).',
  });
}

export function asComplex(value: Scalar | Compound): Complex {
  const number = asScalar(value);
  if (isConstant(number)) return { re: number.re, im: number.im };
  throw new InputError('This number must not depend on t.', { hint: 'Use a constant here.' });
}

export function asRealSignal(value: Scalar | Compound): Real {
  const { re, im } = asScalar(value);
  if (im === 0) return re;
  throw new InputError('A real number is needed here, but this is complex.', {
    hint: 'Look for an i, or the root of a negative number.',
  });
}

export function asReal(value: Scalar | Compound): number {
  asRealSignal(value);
  return asComplex(value).re;
}

export function asInteger(value: Scalar | Compound, least = -Infinity, most = Infinity): number {
  const number = asReal(value);
  const whole = Math.round(number);
  const isWhole =
    Math.abs(number - whole) <= 1e-12 * Math.abs(whole) && Number.isSafeInteger(whole);
  if (isWhole && whole >= least && whole <= most) return whole + 0;
  const range = `${least > -Infinity ? ` from ${least}` : ''}${most < Infinity ? ` to ${most}` : ''}`;
  throw new InputError(
    `${number} is ${isWhole ? 'out of range' : 'not a whole number that can be counted to'}.`,
    {
      hint: `Give a whole number${range}.`,
    },
  );
}

/** Runs a task, and places any unplaced error at a position in the expression. */
export function placed<T>(offset: number, task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw error instanceof InputError && !error.details.path ? error.at({ offset }) : error;
  }
}

/** The arguments of a function. They are evaluated on demand, so some may be bare names. */
export class Call<V extends Compound> {
  constructor(
    readonly args: readonly Node[],
    private readonly bindings: Locals,
    private readonly evaluate: (node: Node, bindings: Locals) => Scalar | V,
  ) {}

  /** Argument k, passed through a conversion such as `asReal`. */
  get<T>(k: number, convert: (value: Scalar | V) => T, bindings?: Bindings): T {
    const all = bindings ? new Map([...this.bindings, ...bindings]) : this.bindings;
    return placed(this.args[k].at, () => convert(this.evaluate(this.args[k], all)));
  }

  integer(k: number, least?: number, most?: number): number {
    return this.get(k, (value) => asInteger(value, least, most));
  }

  /** Argument k as a name such as `q` or `s[3]`, passed through a look-up. */
  name<T>(k: number, lookUp: (name: string) => T): T {
    const node = this.args[k];
    return placed(node.at, () => {
      if (node.kind !== 'name')
        throw new InputError('A name is needed here.', { hint: 'Write it bare, as in sz(q).' });
      const index = node.index && asInteger(this.evaluate(node.index, this.bindings));
      return lookUp(index === undefined ? node.name : `${node.name}[${index}]`);
    });
  }
}
