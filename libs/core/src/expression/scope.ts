import { CapacityError, signal } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import { InputError, quote } from '../errors';
import type { Path } from '../errors';
import { LIMITS } from '../limits';
import type { ComplexValue, Expression } from '../problem/schema';
import { suggest } from '../suggest';
import { asInteger, asReal, asRealSignal, asScalar, Call, placed } from './call';
import type { Bindings, Compound, Locals } from './call';
import { parseExpression } from './parse';
import type { Node, Operand } from './parse';
import { isNegative, over, plus, raise, scalar, SCALAR_FUNCTIONS, times } from './scalar';
import type { Scalar } from './scalar';

/** The arithmetic of a model's own values. It throws an `InputError` where they do not fit. */
export interface Algebra<V extends Compound> {
  /** Σ factor · value, plus a number. */
  sum(terms: readonly (readonly [factor: number, value: V])[], number: Scalar): V;
  scale(factor: Scalar, value: V): V;
  multiply(a: V, b: V): Scalar | V;
  power(value: V, exponent: number): V;
}

export interface FunctionDefinition<V extends Compound> {
  /** How it is called, such as `proj(part, i, j)`. */
  readonly usage: string;
  readonly arity: readonly [least: number, most: number];
  evaluate(call: Call<V>): Scalar | V;
}

const NONE: Bindings = new Map();
const MAX_DEPTH = 400;

/** The names and functions that expressions may use. Expressions are data, and never run as code. */
export class Scope<V extends Compound = never> {
  /** How often the root of a negative number has been used. A caller may compare before and after. */
  negativeRoots = 0;
  private readonly names = new Map<string, () => Scalar | V>();
  private readonly functions = new Map<string, FunctionDefinition<V>>();
  private readonly trees = new Map<string, Node>();
  private readonly pending: string[] = [];
  private operations = 0;
  private depth = 0;

  /** `time` is what `t` stands for. */
  constructor(
    private readonly algebra?: Algebra<V>,
    time: Real = signal.VARIABLE,
  ) {
    this.defineValue('i', scalar(0, 1));
    this.defineValue('pi', scalar(Math.PI));
    this.defineValue('t', scalar(time));
    for (const [name, f] of Object.entries(SCALAR_FUNCTIONS)) {
      this.defineFunction(`${name}(x)`, (call) => {
        const x = call.get(0, asScalar);
        if (name === 'sqrt' && isNegative(x)) this.negativeRoots++;
        return f(x);
      });
    }
    const step = (x: Real): Real => signal.apply('step', x);
    this.defineFunction('step(x)', (call) => scalar(step(call.get(0, asRealSignal))));
    this.defineFunction('window(t0, t1)', (call) => {
      const [on, off] = [0, 1].map((k) => step(signal.subtract(time, call.get(k, asRealSignal))));
      return scalar(signal.subtract(on, off));
    });
    this.defineFunction('mod(x, period)', (call) => {
      const [x, period] = [0, 1].map((k) => call.get(k, asRealSignal));
      return scalar(
        signal.subtract(
          x,
          signal.multiply(period, signal.apply('floor', signal.divide(x, period))),
        ),
      );
    });
    this.defineFunction('sum(k, from, to, term)', (call) => {
      const index = call.name(0, (name) => this.checkIndex(name));
      const [from, to] = [call.integer(1), call.integer(2)];
      this.spend(to - from);
      const terms: [number, Scalar | V][] = [];
      for (let k = from; k <= to; k++)
        terms.push([1, call.get(3, (v) => v, new Map([[index, k]]))]);
      return this.add(terms);
    });
  }

  defineValue(name: string, value: Scalar | V): void {
    this.names.set(name, () => value);
  }

  /** A user's name, computed on first use, so that definitions may come in any order. */
  define(name: string, path: Path, compute: () => Scalar | V): void {
    if (this.names.has(name)) {
      throw new InputError(`The name "${name}" is already taken.`, {
        path,
        inKey: true,
        hint: 'Choose another.',
      });
    }
    let known: { value: Scalar | V; roots: number } | undefined;
    this.names.set(name, () => {
      const before = this.negativeRoots;
      if (!known) {
        if (this.pending.includes(name)) {
          const cycle = [...this.pending.slice(this.pending.indexOf(name)), name].join(' → ');
          throw new InputError(`A definition depends on itself: ${cycle}.`, {
            hint: 'Give one of them a value.',
          });
        }
        this.pending.push(name);
        try {
          known = { value: compute(), roots: Math.sign(this.negativeRoots - before) };
        } finally {
          this.pending.pop();
        }
      }
      this.negativeRoots = before + known.roots;
      return known.value;
    });
  }

  /** Defines each entry of a `constants` map. */
  defineConstants(constants: Record<string, ComplexValue>, path: Path): void {
    for (const [name, value] of Object.entries(constants)) {
      this.define(name, [...path, name], () => this.scalar(value, [...path, name]));
    }
  }

  /** `usage` is like `proj(part, i, j)`. Unless `arity` says otherwise, it gives the number of arguments. */
  defineFunction(
    usage: string,
    evaluate: FunctionDefinition<V>['evaluate'],
    arity?: FunctionDefinition<V>['arity'],
  ): void {
    const count = usage.split(',').length;
    this.functions.set(usage.slice(0, usage.indexOf('(')), {
      usage,
      evaluate,
      arity: arity ?? [count, count],
    });
  }

  hasFunction(name: string): boolean {
    return this.functions.has(name);
  }

  /** Computes every definition, so that a fault in an unused one is found too. */
  checkDefinitions(): void {
    for (const compute of this.names.values()) compute();
  }

  /** Refuses a running index that would hide a built-in name. */
  checkIndex(name: string): string {
    if (name !== 't' && name !== 'pi' && name !== 'i') return name;
    throw new InputError(`The name "${name}" cannot be an index.`, { hint: 'Use k, j or m.' });
  }

  /** The value of the expression at `path`, passed through a conversion such as `asReal`. */
  get<T>(
    source: Expression,
    path: Path,
    convert: (value: Scalar | V) => T,
    bindings: Locals = NONE,
  ): T {
    try {
      const value =
        typeof source === 'number' ? scalar(source) : this.evaluate(this.tree(source), bindings);
      return convert(value.kind === 'scalar' ? checkFinite(value) : value);
    } catch (error) {
      const refusal =
        error instanceof CapacityError
          ? new InputError(error.message, { hint: 'Use fewer levels.' })
          : error;
      throw refusal instanceof InputError ? refusal.at({ path }) : refusal;
    }
  }

  real(source: Expression, path: Path, bindings?: Bindings): number {
    return this.get(source, path, asReal, bindings);
  }

  integer(source: Expression, path: Path, least?: number, most?: number): number {
    return this.get(source, path, (value) => asInteger(value, least, most));
  }

  scalar(source: ComplexValue, path: Path, bindings?: Bindings): Scalar {
    if (!Array.isArray(source)) return this.get(source, path, asScalar, bindings);
    const [re, im] = source.map((part, k) => this.get(part, [...path, k], asRealSignal, bindings));
    return scalar(re, im);
  }

  /** The expression at `path` as a real function of `name`, which is not negative. It must not hold t. */
  formula(name: string, source: Expression, path: Path, bindings = NONE): Real {
    // A node of its own tells this variable from the time.
    const variable = signal.apply('abs', signal.VARIABLE);
    const convert = (value: Scalar | V): Real => {
      const formula = asRealSignal(value);
      const parts = new Set([formula]);
      for (const part of parts)
        if (typeof part !== 'number' && part !== variable) parts.add(part.a).add(part.b);
      if (!parts.has(signal.VARIABLE)) return formula;
      throw new InputError('This formula must not depend on t.', {
        hint: `Its variable is ${name}. For a range, write step(${name} - a)*step(b - ${name}).`,
      });
    };
    return this.get(source, path, convert, new Map([...bindings, [name, variable]]));
  }

  /** Counts work against the limit for one problem. */
  spend(operations: number): void {
    this.operations += Math.max(0, operations);
    if (this.operations > LIMITS.operations) {
      throw new InputError(`The expressions take more than ${LIMITS.operations} operations.`, {
        hint: 'Shorten the sums and repetitions.',
      });
    }
  }

  private tree(text: string): Node {
    let tree = this.trees.get(text);
    if (!tree) this.trees.set(text, (tree = parseExpression(text)));
    return tree;
  }

  private evaluate(node: Node, bindings: Locals): Scalar | V {
    this.depth++;
    try {
      return placed(node.at, () => {
        this.spend(1);
        if (this.depth > MAX_DEPTH) {
          throw new InputError(`Definitions are nested more than ${MAX_DEPTH} deep.`, {
            hint: 'Shorten the chain.',
          });
        }
        return this.evaluateNode(node, bindings);
      });
    } finally {
      this.depth--;
    }
  }

  private evaluateNode(node: Node, bindings: Locals): Scalar | V {
    switch (node.kind) {
      case 'number':
        return checkFinite(scalar(node.value));
      case 'name':
        return this.lookUp(node.name, node.index !== undefined, bindings);
      case 'call':
        return this.call(node.name, node.args, bindings);
      case 'sum':
        return this.add(
          node.operands.map((term) => [term.inverted ? -1 : 1, this.evaluate(term.node, bindings)]),
        );
      case 'product':
        return this.multiply(node.operands, bindings);
      case 'power': {
        const base = this.evaluate(node.base, bindings);
        const exponent = this.evaluate(node.exponent, bindings);
        const { at } = node.exponent;
        if (base.kind !== 'scalar')
          return this.compounds.power(
            base,
            placed(at, () => asInteger(exponent, 0, 1e6)),
          );
        const result = raise(
          base,
          placed(at, () => asScalar(exponent)),
        );
        if (isNegative(base) && result.im !== 0) this.negativeRoots++;
        return result;
      }
    }
  }

  private get compounds(): Algebra<V> {
    return this.algebra as Algebra<V>;
  }

  private lookUp(name: string, indexed: boolean, bindings: Locals): Scalar | V {
    if (indexed) {
      throw new InputError(`${quote(name)} cannot be indexed here.`, {
        hint: 'An index picks a part, as in sz(s[0]).',
      });
    }
    const index = bindings.get(name);
    if (index !== undefined) return scalar(index);
    const compute = this.names.get(name);
    if (compute) return compute();
    const usage = this.functions.get(name)?.usage;
    const hint = usage
      ? `It is a function: write ${usage}.`
      : suggest(name, [...bindings.keys(), ...this.names.keys()], 'known names');
    throw new InputError(`Unknown name ${quote(name)}.`, { hint });
  }

  private call(name: string, args: readonly Node[], bindings: Locals): Scalar | V {
    const definition = this.functions.get(name);
    if (!definition) {
      const hint = this.names.has(name)
        ? `A product needs a *: ${name}*(…).`
        : suggest(name, this.functions.keys(), 'functions');
      throw new InputError(`Unknown function ${quote(name)}.`, { hint });
    }
    const [least, most] = definition.arity;
    if (args.length < least || args.length > most) {
      const wanted = least === most ? least : `${least} to ${most}`;
      throw new InputError(
        `${name} takes ${wanted} argument${most === 1 ? '' : 's'}, not ${args.length}.`,
        {
          hint: `Write ${definition.usage}.`,
        },
      );
    }
    return definition.evaluate(new Call(args, bindings, (node, all) => this.evaluate(node, all)));
  }

  private add(terms: readonly (readonly [number, Scalar | V])[]): Scalar | V {
    let number = scalar(0);
    const others: [number, V][] = [];
    for (const [sign, value] of terms) {
      if (value.kind === 'scalar') number = plus(number, times(scalar(sign), value));
      else others.push([sign, value]);
    }
    return others.length === 0 ? number : this.compounds.sum(others, checkFinite(number));
  }

  private multiply(operands: readonly Operand[], bindings: Locals): Scalar | V {
    let number = scalar(1);
    let product: V | undefined;
    for (const { node, inverted } of operands) {
      const factor = this.evaluate(node, bindings);
      placed(node.at, () => {
        if (inverted) return void (number = over(number, asScalar(factor)));
        const value =
          product && factor.kind !== 'scalar' ? this.compounds.multiply(product, factor) : factor;
        if (value.kind !== 'scalar') return void (product = value);
        number = times(number, value);
        if (value !== factor) product = undefined;
      });
    }
    return product ? this.compounds.scale(checkFinite(number), product) : number;
  }
}

/** Infinity may occur on the way, as in 1/(exp(1/T) − 1) at T = 0, but not in a result. */
function checkFinite(value: Scalar): Scalar {
  for (const part of [value.re, value.im]) {
    const [factor] = signal.splitFactor(part);
    if (!Number.isFinite(factor)) {
      throw new InputError(`This gives ${factor}, which is not a finite number.`, {
        hint: 'Look for a division by zero, the logarithm of zero, or an overflow.',
      });
    }
  }
  return value;
}
